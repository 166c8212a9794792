import { createHash } from 'node:crypto'
import { isObject, mayHoldInexactNumber, parseExact, stringifyExact } from '../../../shared/exact-json'
import { urlOf, type Exchange } from '../../../shared/exchange'
import { isJson } from '../../../shared/json-text'
import { maskExchange, maskParameter, maskValue } from '../../../shared/masking'
import type { DriftEvidence, DriftFinding } from '../../../shared/review'
import { valueAt } from '../document/nodes'
import { parameterNamesIn, templateKey } from '../document/operations'
import { sizeOf } from '../schemas/constraints'
import { typeOfValue, valueKey } from '../schemas/variant'
import type { Observation } from './observation'

export const MAX_FINDINGS = 20_000
const MAX_SAMPLES = 5
const MAX_VALUES = 100
const LONGEST_VALUE = 300

export interface Sample {
  seq: number
  exchange: Exchange
}

/** A finding, with all that is needed to accept it into the description. */
export interface Finding {
  id: string
  operation: string
  observation: Observation
  count: number
  lastSeq: number
  evidence: DriftEvidence[]
  /** Of the evidence, where a whole response or body is to be described. */
  exchanges: Exchange[]
  /** Some of the values at fault, masked. */
  values: Set<unknown>
  /** So `values` do not show what a rule would have to allow. */
  hasSecrets: boolean
}

/** Gathers equal observations into findings. Its size does not grow with the traffic. */
export class Findings {
  readonly byKey = new Map<string, Finding>()

  /** Without room, it adds only to the findings that are there already. Says whether it could. */
  add(operation: string, observation: Observation, sample: Sample, hasRoom: boolean): boolean {
    const key = keyOf(operation, observation)
    const finding = this.byKey.get(key) ?? (hasRoom ? this.#create(key, operation, observation) : undefined)
    if (!finding) return false
    keepValue(finding, observation)
    if (finding.lastSeq === sample.seq) return true
    finding.lastSeq = sample.seq
    finding.count++
    if (finding.evidence.length >= MAX_SAMPLES) return true
    finding.evidence.push(evidenceOf(sample, observation))
    if (observation.kind === 'undocumented-status' || observation.kind === 'undocumented-media-type')
      finding.exchanges.push(sample.exchange)
    return true
  }

  /** For a finding whose exchanges were counted elsewhere. */
  addCounted(operation: string, count: number, samples: readonly Sample[], observation: Observation): void {
    const finding = this.#create(keyOf(operation, observation), operation, observation)
    finding.count = count
    finding.evidence = samples.slice(0, MAX_SAMPLES).map((sample) => evidenceOf(sample, observation))
  }

  #create(key: string, operation: string, observation: Observation): Finding {
    const id = createHash('sha256').update(key).digest('hex').slice(0, 12)
    const finding: Finding = {
      id,
      operation,
      observation: { ...observation, body: undefined },
      count: 0,
      lastSeq: -1,
      evidence: [],
      exchanges: [],
      values: new Set(),
      hasSecrets: false,
    }
    this.byKey.set(key, finding)
    return finding
  }

  /** Takes over the findings for another host. */
  absorb(other: Findings): void {
    for (const [key, finding] of other.byKey) {
      const own = this.byKey.get(key)
      const joined = own && {
        ...own,
        count: own.count + finding.count,
        evidence: [...own.evidence, ...finding.evidence].slice(0, MAX_SAMPLES),
        exchanges: [...own.exchanges, ...finding.exchanges],
        hasSecrets: own.hasSecrets || finding.hasSecrets,
        values: new Set([...own.values, ...finding.values]),
      }
      this.byKey.set(key, joined ?? finding)
    }
  }
}

/** Accepting needs the value that is furthest past a limit, or else values of every type, however late they come. */
function keepValue(finding: Finding, observation: Observation): void {
  const { value, mismatch } = observation
  if (value === undefined) return
  const kept = [...finding.values]
  const side = /^(?:min|max)/.exec(mismatch?.keyword ?? '')?.[0]
  if (side) {
    if (kept.some((each) => (sizeOf(each) - sizeOf(value)) * (side === 'max' ? 1 : -1) >= 0)) return
    finding.values.clear()
  } else if (kept.length >= MAX_VALUES && kept.some((each) => typeOfValue(each) === typeOfValue(value)))
    return
  const masked = maskedValue(observation, value)
  finding.values.add(masked)
  finding.hasSecrets ||= valueKey(masked) !== valueKey(value)
}

/** The names of path parameters, and what the schema says now, may change without making it another finding. */
function keyOf(operation: string, { kind, place, field, mismatch }: Observation): string {
  const type = mismatch?.keyword === 'type' ? typeOfValue(mismatch.value) : ''
  const where = place?.startsWith('path parameter ')
    ? `path ${parameterNamesIn(operation).indexOf(place.split(' ')[2]!)}`
    : place
  return [kind, templateKey(operation), where, field, mismatch?.keyword, type].join('\n')
}

export function publicFinding({ id, operation, observation, count, evidence }: Finding): DriftFinding {
  const { kind, place, field, message, specPath } = observation
  return { id, kind, operation, place, field, message, count, evidence, specPath }
}

function evidenceOf({ seq, exchange }: Sample, observation: Observation): DriftEvidence {
  const { request, response, docs } = exchange
  const bare = { request: { ...request, headers: [], body: undefined }, response: { status: 0, headers: [] } }
  const json =
    observation.value === undefined
      ? undefined
      : stringifyExact(maskedValue(observation, exactValue(observation)))
  const value = json && json.length > LONGEST_VALUE ? `${json.slice(0, LONGEST_VALUE)}…` : json
  return {
    seq,
    method: request.method,
    url: urlOf(maskExchange({ ...bare, docs }).request),
    status: response.status,
    value,
  }
}

/** Checking reads numbers as doubles, but evidence shows every digit. */
function exactValue({ value, body, mismatch }: Observation): unknown {
  const text = body?.text ?? ''
  return mismatch && mayHoldInexactNumber(text) && isJson(text)
    ? valueAt(parseExact(text), mismatch.path)
    : value
}

function maskedValue({ mismatch, place = '', body, isSecret }: Observation, value: unknown): unknown {
  if (isSecret) return withoutContent(value)
  const name = String(mismatch?.path.at(-1) ?? place.split(' ').at(-1))
  if (body) return maskValue(value)
  const masked = maskValue(value, name)
  return [masked].flat().some((item) => typeof item === 'string' && maskParameter(name, item) !== item)
    ? withoutContent(masked)
    : masked
}

/** Its shape stays, for a schema to be made from. */
function withoutContent(value: unknown): unknown {
  if (Array.isArray(value)) return value.map(withoutContent)
  if (!isObject(value)) return maskValue(value, 'secret')
  return Object.fromEntries(Object.entries(value).map(([key, inner]) => [key, withoutContent(inner)]))
}
