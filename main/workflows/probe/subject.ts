// What a probe is about: one recorded host, its operations, and what is claimed of each.
import { WharfError } from '../../../shared/errors'
import { isLoopback } from '../../../shared/hosts'
import { pathMatcher } from '../../../shared/path-pattern'
import type { Claim } from '../../../shared/probe'
import { MASK, Masker } from '../../../shared/secrets'
import type { Target } from '../../capture/proxy/reverse'
import type { ApiModel, Operation } from '../../inference/model'
import { operationName } from '../../inference/proofs/apply-proofs'
import { modelOf } from '../generate'
import type { Selection, Traffic } from '../traffic'
import { Catalogue } from './catalogue'
import { claimsOf } from './claims'
import { isRead, readRecording, Seen, type Recorded, type Sample } from './recording'

export interface Candidate {
  /** As proofs name it. */
  name: string
  operation: Operation
  samples: readonly Sample[]
  claims: Claim[]
}

export interface Subject {
  /** Without earlier proofs, so that every guess is tested again. */
  model: ApiModel
  origin: string
  catalogue: Catalogue
  /** Reads first. */
  candidates: Candidate[]
  /** It knows the recording's secrets. */
  masker: Masker
  /** The samples had credentials for another host than the target, which are masked. */
  withholdsCredentials: boolean
}

export function readSubject(
  traffic: Traffic,
  target: Target,
  { hosts, paths, operations: ids }: Selection & { operations?: readonly string[] },
): Promise<Subject> {
  return traffic.rereadable(async (source) => {
    const summary = await source.summarise()
    const model = modelOf(summary, { corrections: source.corrections, hosts, examples: 'none' })
    const isWanted = paths && pathMatcher(paths)
    const wanted = model.operations.filter(
      ({ id, path }) =>
        (ids?.includes(id) ?? true) && (!isWanted || isWanted(model.basePath + path) || isWanted(path)),
    )
    if (wanted.length === 0) {
      const why = paths ? `No operation has a path like ${paths.join(' or ')}.` : model.warnings.join(' ')
      throw new WharfError('bad-input', `There is nothing to probe in ${traffic.name}. ${why}`.trim())
    }
    // Of several hosts, the target is taken to stand for the one that it is, or else for the busiest.
    const origins = ids ? wanted[0]!.origins : model.origins
    const origin = origins.find((each) => each === target.origin.url) ?? origins[0] ?? ''
    const recording = await readRecording(source, model, origin)
    const masker = new Masker({
      known: summary.secrets && structuredClone(summary.secrets),
      names: source.project.secrets,
    })
    const withholdsCredentials = !isSameHost(origin, target) && maskSamples(recording.values(), masker)
    const candidates = wanted
      .sort((a, b) => Number(isRead(b.method)) - Number(isRead(a.method)))
      .map((operation) => {
        const { samples = [], seen = new Seen() } = recording.get(operation) ?? {}
        return {
          name: operationName(model, operation),
          operation,
          samples,
          claims: claimsOf(model, operation, seen),
        }
      })
    return { model, origin, catalogue: new Catalogue(recording), candidates, masker, withholdsCredentials }
  })
}

/** Ports on this computer count as one host, since a recording through a proxy names the proxy's. */
function isSameHost(recorded: string, { origin }: Target): boolean {
  const hostname = recorded.replace(/^\w+:\/\/|:\d+$/g, '')
  return recorded === origin.url || (isLoopback(hostname) && isLoopback(origin.hostname))
}

/** What is masked is never sent. Says whether any request had a secret. */
function maskSamples(recording: Iterable<Recorded>, masker: Masker): boolean {
  let hadSecret = false
  for (const sample of [...recording].flatMap(({ samples }) => samples)) {
    const { request, response } = masker.mask({ request: sample.request, response: sample.response })
    hadSecret ||= masksIn(request) > masksIn(sample.request)
    Object.assign(sample, { request, response })
  }
  return hadSecret
}

function masksIn(request: Sample['request']): number {
  return JSON.stringify(request).split(MASK).length - 1
}
