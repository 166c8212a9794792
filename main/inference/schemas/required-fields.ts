// A client that always sends a field does not show that the server needs it. This weighs what else is known.
// It reads only names, kinds and counts, so a redacted summary gives the same answers.
import { sum } from '../collections'
import { Kind } from '../summary/scalars'
import { isKindField, isOwnIdField } from '../vocabulary'
import { roleOf } from './input-roles'
import { isAlwaysPresent, type ObjectType } from './types'

/** Roughly in log-odds. A field that was always sent is required if those that apply add up to more than zero. */
const WEIGHTS = {
  alwaysSent: -0.25,
  /** A request that lacked it, and no other such field, was refused as invalid. */
  refusedWithout: 4,
  /** A request that lacked it among others was. */
  refusedWithoutSeveral: 0.6,
  /** It holds the resource, or says which it is, as JSON:API's `data`, `type` and `id` do. */
  envelope: 1.5,
  essence: 1.1,
  reference: 0.2,
  extra: -0.5,
  /** People write what matters first. */
  first: 0.35,
  /** Parts of a body come in more forms than a few samples show. */
  inPart: -0.45,
  /** The path says it already, or the server makes it up. */
  known: -1,
  /** Without it nothing would be left. */
  alone: 0.15,
  /** It stayed through many requests while most fields around it came and went. */
  steady: 0.35,
  /** Beside a field such as `type`, it may be needed only for the kinds that were seen. */
  besideKind: -0.35,
  /** Switches have defaults. */
  boolean: -0.8,
  nested: -0.25,
  /** It was null, or never more than an empty list. */
  empty: -0.3,
  /** A PUT sends the whole thing, needed or not. */
  replacement: -0.55,
  /** So does a client that sends back what it was given. */
  sentBack: -0.6,
}
const MIN_STEADY_SAMPLES = 8

/** The fields that a request must have. A partial update needs only its envelope. */
export function requiredFieldsOf(type: ObjectType): Set<string> {
  const always = [...type.fields.keys()].filter((key) => isAlwaysPresent(type, key))
  if (type.side === 'partial') return new Set(always.filter((key) => isEnvelopeField(type, key)))
  const missed = always.filter((key) => type.refusedWithout?.has(key))
  const hasKind = always.some(isKindField)
  const isSentBack = always.some((key) => roleOf(key) === 'echo')
  const isRequired = (key: string, index: number): boolean => {
    const { kinds, items } = type.fields.get(key)!
    const role = roleOf(key)
    const clues: Record<keyof typeof WEIGHTS, unknown> = {
      alwaysSent: true,
      refusedWithout: missed.length === 1 && missed[0] === key,
      refusedWithoutSeveral: missed.length > 1 && type.refusedWithout!.has(key),
      envelope: isEnvelopeField(type, key),
      essence: role === 'essence',
      reference: role === 'reference',
      extra: role === 'extra' || role === 'echo',
      first: index === 0,
      inPart: !type.inPath,
      known: type.inPath && (type.inPath.has(key) || isOwnIdField(key)),
      alone: type.fields.size === 1,
      steady: type.samples >= MIN_STEADY_SAMPLES && always.length * 2 <= type.fields.size,
      besideKind: hasKind && !isKindField(key),
      boolean: kinds === Kind.boolean,
      nested: kinds & (Kind.array | Kind.object),
      empty: kinds & Kind.null || (kinds === Kind.array && !items),
      replacement: type.isReplacement,
      sentBack: isSentBack,
    }
    return (
      sum(
        Object.entries(WEIGHTS).map(([clue, weight]) => (clues[clue as keyof typeof WEIGHTS] ? weight : 0)),
      ) > 0
    )
  }
  return new Set(always.filter(isRequired))
}

function isEnvelopeField({ fields }: ObjectType, key: string): boolean {
  if (key === 'data') return fields.size === 1 && Boolean(fields.get(key)!.kinds & (Kind.object | Kind.array))
  return fields.has('attributes') && (isKindField(key) || isOwnIdField(key))
}
