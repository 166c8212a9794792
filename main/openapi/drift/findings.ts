import { createHash } from 'node:crypto'
import type { DriftFinding } from '../../../shared/review'
import type { PersonalMasker } from '../../../shared/secrets/personal/personal-masker'
import type { Node } from '../document/nodes'
import { parameterNamesIn, templateKey } from '../document/operations'
import { typeOfValue } from '../schemas/variant'
import { addToCause, causeKeyOf, createCause, joinCauses, type Cause } from './causes'
import type { EvidenceKeeper, KeptEvidence, Sample } from './evidence'
import type { Ignored } from './ignore'
import type { Observation } from './observation'

export const MAX_FINDINGS = 20_000
const MAX_SAMPLES = 5

/** One way in which the exchanges of one operation depart from the description. */
export interface Finding {
  id: string
  /** The id of its first cause. It has several if it shows in several branches of a union. */
  cause: string
  operation: string
  observation: Observation
  count: number
  lastSeq: number
  evidence: KeptEvidence[]
}

/** Gathers equal observations into findings and causes. Its size does not grow with the traffic. */
export class Findings {
  readonly byKey = new Map<string, Finding>()
  readonly causes = new Map<string, Cause>()
  /** The keys of findings that were passed over. */
  readonly ignoredKeys = new Set<string>()

  constructor(
    readonly document: Node,
    readonly ignored: Ignored,
    readonly evidence: EvidenceKeeper,
  ) {}

  get size(): number {
    return Math.max(this.byKey.size, this.causes.size)
  }

  /** Without room, it adds only to what is there already. Says whether it could. */
  add(operation: string, observation: Observation, sample: Sample, hasRoom: boolean): boolean {
    const found = this.#find(operation, observation, hasRoom)
    if (typeof found === 'string') return found === 'ignored'
    const { finding, cause } = found
    addToCause(cause, observation, sample)
    if (finding.lastSeq === sample.seq) return true
    finding.lastSeq = sample.seq
    finding.count++
    if (finding.evidence.length < MAX_SAMPLES) finding.evidence.push(this.evidence.keep(sample, observation))
    return true
  }

  /** For a finding whose exchanges were counted elsewhere. */
  addCounted(operation: string, count: number, samples: readonly Sample[], observation: Observation): void {
    const found = this.#find(operation, observation, true)
    if (typeof found === 'string') return
    found.finding.count = found.cause.count = count
    found.cause.seqs = samples.map(({ seq }) => seq)
    found.finding.evidence = samples
      .slice(0, MAX_SAMPLES)
      .map((sample) => this.evidence.keep(sample, observation))
  }

  /** Takes over the findings for another host. */
  absorb(other: Findings): void {
    for (const [key, finding] of other.byKey) {
      const own = this.byKey.get(key)
      const evidence = [...(own?.evidence ?? []), ...finding.evidence].slice(0, MAX_SAMPLES)
      this.byKey.set(key, own ? { ...own, count: own.count + finding.count, evidence } : finding)
    }
    for (const [key, cause] of other.causes) {
      const own = this.causes.get(key)
      this.causes.set(key, own ? joinCauses(own, cause) : cause)
    }
    for (const key of other.ignoredKeys) this.ignoredKeys.add(key)
  }

  #find(
    operation: string,
    observation: Observation,
    hasRoom: boolean,
  ): { finding: Finding; cause: Cause } | 'ignored' | 'unlisted' {
    const [key, causeKey] = [keyOf(operation, observation), causeKeyOf(operation, observation)]
    let [finding, cause] = [this.byKey.get(key), this.causes.get(causeKey)]
    if (!finding || !cause) {
      const [id, kept] = [idOf(key), { ...observation, body: undefined }]
      cause ??= createCause(idOf(causeKey), this.document, operation, kept)
      if (this.ignored.hasFinding(id, observation) || this.ignored.hasCause(cause)) {
        if (!finding && this.ignoredKeys.size < MAX_FINDINGS) this.ignoredKeys.add(key)
        return 'ignored'
      }
      if (!hasRoom) return 'unlisted'
      finding ??= { id, cause: cause.id, operation, observation: kept, count: 0, lastSeq: -1, evidence: [] }
      this.byKey.set(key, finding)
      this.causes.set(causeKey, cause)
    }
    cause.findings.add(key)
    return { finding, cause }
  }
}

export function idOf(key: string): string {
  return createHash('sha256').update(key).digest('hex').slice(0, 12)
}

/** The names of path parameters, and what the schema says now, may change without making it another finding. */
function keyOf(operation: string, { kind, place, field, mismatch }: Observation): string {
  const type = mismatch?.keyword === 'type' ? typeOfValue(mismatch.value) : ''
  const where = place?.startsWith('path parameter ')
    ? `path ${parameterNamesIn(operation).indexOf(place.split(' ')[2]!)}`
    : place
  return [kind, templateKey(operation), where, field, mismatch?.keyword, type].join('\n')
}

export function publicFinding(
  { id, cause, operation, observation, count, evidence: found }: Finding,
  people: PersonalMasker,
): DriftFinding {
  // An exchange may name someone whom only another shows to be a person.
  const evidence = found
    .map((make) => make())
    .map((each) => ({
      ...each,
      url: people.withoutNames(each.url),
      value: each.value && people.withoutNames(each.value),
    }))
  const { kind, place, field, message, specPath } = observation
  return { id, cause, kind, operation, place, field, message, count, evidence, specPath }
}
