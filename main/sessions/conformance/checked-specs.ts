import { parseLocation } from '../../../shared/location'
import type { Database } from '../../base/database'
import { DriftCheck } from '../../openapi/drift/drift'
import { openWholeSpec } from '../../workflows/open-spec'
import { locationOfSpec } from '../spec/catch-up'
import { withFileChanges } from '../spec/session-description'
import { trafficState } from '../spec/traffic-state'
import { trafficValues } from '../store/query'
import { getSession } from '../store/sessions'
import { hashOf } from '../store/spec-versions'
import { findSpec, isEdited, partTexts } from '../store/specs'

export interface CheckedSpec {
  drift: DriftCheck
  isOwnHost(host: string | undefined): boolean
}

/**
 * Keeps one session's spec ready for checking. An edited or linked spec counts as it is written. No traffic is
 * merged into it first: reading an exchange must change nothing, and would hide what it shows.
 */
export class CheckedSpecs {
  #latest: { sessionId: string; stamp: string; spec: Promise<CheckedSpec> | CheckedSpec } | undefined

  constructor(
    readonly database: Database,
    readonly home: string,
  ) {}

  /** For a spec that is only generated and is out of date here, gives the stamp to pass to `useGenerated`. */
  async current(sessionId: string): Promise<CheckedSpec | { stamp: string }> {
    const { database, home } = this
    const stored = findSpec(database, sessionId)
    // A file in a bucket is not fetched again for each row.
    const isLocal = stored?.fileLocation && parseLocation(stored.fileLocation).kind === 'local'
    const spec = isLocal ? (await withFileChanges(stored, home)).spec : stored
    const written = spec && isEdited(spec) ? { text: spec.text, parts: partTexts(spec) } : undefined
    const stamp = hashOf(JSON.stringify(written ?? (await trafficState(database, sessionId))))
    if (this.#latest?.sessionId === sessionId && this.#latest.stamp === stamp) return this.#latest.spec
    if (!written) return { stamp }
    const location = locationOfSpec(getSession(database, sessionId).name, spec!.fileLocation)
    const loading = openWholeSpec({ location, ...written }, { home }).then(({ document }) =>
      this.#prepare(sessionId, document),
    )
    this.#latest = { sessionId, stamp, spec: loading }
    return loading
  }

  useGenerated(sessionId: string, stamp: string, json: string): CheckedSpec {
    const spec = this.#prepare(sessionId, JSON.parse(json))
    this.#latest = { sessionId, stamp, spec }
    return spec
  }

  /** As in a check for drift, other hosts count only if the traffic has none of the spec's servers. */
  #prepare(sessionId: string, document: object): CheckedSpec {
    const drift = new DriftCheck(document)
    const named = new Set(drift.description.allServers.map(({ host }) => host))
    const isNamed = (host: string): boolean => named.has(host.toLowerCase().replace(/:(?:80|443)$/, ''))
    let hasNamedHost: boolean | undefined
    return {
      drift,
      isOwnHost: (host) =>
        !host ||
        isNamed(host) ||
        !(hasNamedHost ??= trafficValues(this.database, sessionId).host.some(
          (each) => each !== '' && isNamed(each),
        )),
    }
  }
}
