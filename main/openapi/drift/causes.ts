// A cause is one thing to change in a description. A field that a shared component lacks is one cause, with a
// finding in each operation that uses the component.
import type { Exchange } from '../../../shared/exchange'
import { maskSecretValues } from '../../../shared/secrets'
import type { Node } from '../document/nodes'
import { templateKey } from '../document/operations'
import { sizeOf } from '../schemas/constraints'
import { typeOfValue, valueKey } from '../schemas/variant'
import { maskedValue, withMadeUpPeople, type Sample } from './evidence'
import type { Observation } from './observation'
import { partName } from './part-names'

const MAX_EXCHANGES = 10
const MAX_VALUES = 100
const MAX_SEQS = 200

/** With all that is needed to make the description agree. */
export interface Cause {
  id: string
  /** The part that is missing or contradicted, as `partName` calls it. */
  subject: string
  observation: Observation
  /** By their keys. */
  findings: Set<string>
  count: number
  lastSeq: number
  /** The numbers of the first of its exchanges. */
  seqs: number[]
  /** Some of them, where a whole response, body or parameter is to be described. */
  exchanges: Exchange[]
  /** Some of the values at fault, masked. */
  values: Set<unknown>
  /** So `values` do not show what a rule would have to allow. */
  hasSecrets: boolean
}

/** Whether the description lacks something, as against saying otherwise. */
export function isAddition({ observation }: Cause): boolean {
  const { kind, mismatch } = observation
  // A key that is a secret cannot be listed, so only opening the object would admit it.
  if (mismatch?.keyword === 'additionalProperties') return fieldNameOf(observation) === mismatch.path.at(-1)
  return kind.startsWith('undocumented')
}

export function causeKeyOf(operation: string, observation: Observation): string {
  const { kind, specPath, mismatch, name } = observation
  if (kind === 'undocumented-operation') return `cause\n${templateKey(operation)}`
  const place = specPath.map((key, index) => (index === 1 ? templateKey(String(key)) : key))
  const type = mismatch?.keyword === 'type' ? typeOfValue(mismatch.value) : ''
  return ['cause', kind, ...place, mismatch?.keyword, fieldNameOf(observation) ?? name, type].join('\n')
}

export function createCause(id: string, document: Node, operation: string, observation: Observation): Cause {
  return {
    id,
    subject: subjectOf(document, operation, observation),
    observation,
    findings: new Set(),
    count: 0,
    lastSeq: -1,
    seqs: [],
    exchanges: [],
    values: new Set(),
    hasSecrets: false,
  }
}

export function addToCause(cause: Cause, observation: Observation, sample: Sample): void {
  const { seq } = sample
  keepValue(cause, observation, sample)
  if (cause.lastSeq === seq) return
  cause.lastSeq = seq
  if (cause.count++ < MAX_SEQS) cause.seqs.push(seq)
  const isWhole = !observation.mismatch && observation.kind !== 'missing-required'
  if (isWhole && cause.exchanges.length < MAX_EXCHANGES) cause.exchanges.push(sample.exchange)
}

export function joinCauses(own: Cause, other: Cause): Cause {
  return {
    ...own,
    count: own.count + other.count,
    seqs: [...own.seqs, ...other.seqs],
    findings: new Set([...own.findings, ...other.findings]),
    exchanges: [...own.exchanges, ...other.exchanges],
    hasSecrets: own.hasSecrets || other.hasSecrets,
    values: new Set([...own.values, ...other.values]),
  }
}

/** Of a field that is undocumented or missing. */
function fieldNameOf({ kind, mismatch }: Observation): string | undefined {
  return mismatch && kind !== 'invalid-value' ? maskSecretValues(String(mismatch.path.at(-1))) : undefined
}

function subjectOf(document: Node, operation: string, observation: Observation): string {
  const { kind, specPath, name = '' } = observation
  const inside = (...keys: string[]): string => partName(document, [...specPath, ...keys])
  const field = fieldNameOf(observation)
  if (field !== undefined) return inside('properties', field)
  if (kind === 'undocumented-operation') return operation
  if (kind === 'undocumented-status') return inside(name)
  if (kind === 'undocumented-media-type') return inside('content', name)
  return kind === 'undocumented-parameter' ? `${inside()} ?${name}` : inside()
}

/** A fix needs the value that is furthest past a limit, or else values of every type, however late they come. */
function keepValue(cause: Cause, observation: Observation, sample: Sample): void {
  const { value, mismatch } = observation
  if (value === undefined) return
  const kept = [...cause.values]
  const side = /^(?:min|max)/.exec(mismatch?.keyword ?? '')?.[0]
  if (side) {
    if (kept.some((each) => (sizeOf(each) - sizeOf(value)) * (side === 'max' ? 1 : -1) >= 0)) return
    cause.values.clear()
  } else if (kept.length >= MAX_VALUES && kept.some((each) => typeOfValue(each) === typeOfValue(value))) {
    // An enum has to gain every value.
    if (!['enum', 'const'].includes(mismatch?.keyword ?? '') || kept.length >= 100 * MAX_VALUES) return
  }
  const masked = maskedValue(observation, value)
  const isForInference = observation.kind === 'undocumented-field' || mismatch?.keyword === 'type'
  const name = mismatch?.path.findLast((key) => typeof key === 'string')
  cause.values.add(isForInference ? withMadeUpPeople(masked, name, sample) : masked)
  cause.hasSecrets ||= valueKey(masked) !== valueKey(value)
}
