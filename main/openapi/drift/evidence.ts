// What a report may show of an exchange and its values.
import { isObject, mayHoldInexactNumber, parseExact, stringifyExact } from '../../../shared/exact-json'
import { urlOf, type Exchange } from '../../../shared/exchange'
import { isJson } from '../../../shared/json-text'
import { isKeyShaped, MASK, Masker, maskParameter, maskValue } from '../../../shared/secrets'
import { PersonalMasker } from '../../../shared/secrets/personal/personal-masker'
import type { DriftEvidence } from '../../../shared/review'
import { valueAt } from '../document/nodes'
import type { Observation } from './observation'

const LONGEST_VALUE = 300
/** In characters of bodies. Each exchange counts for a little more, for its headers. */
const MAX_HELD = 32_000_000
const HEADERS_SIZE = 4000

export interface Sample {
  seq: number
  exchange: Exchange
  /** The same, where that is quicker to mask. */
  withoutBodies?: Exchange
  /** Unmasked. It only tells which values are personal. */
  original?: Exchange
}

export type KeptEvidence = () => DriftEvidence

/**
 * Masking evidence is slow, and of an update's rounds only the last is reported. So it is put off until it is
 * asked for, as long as the exchanges that this holds on to take little memory.
 */
export class EvidenceKeeper {
  readonly #held = new WeakSet<Sample>()
  #size = 0

  keep(sample: Sample, observation: Observation): KeptEvidence {
    if (!this.#held.has(sample)) {
      const { request, response } = sample.original ?? sample.exchange
      this.#size += HEADERS_SIZE + (request.body?.text?.length ?? 0) + (response.body?.text?.length ?? 0)
      if (this.#size > MAX_HELD) return constant(evidenceOf(sample, observation))
      this.#held.add(sample)
    }
    return () => evidenceOf(sample, observation)
  }
}

/** A closure made here has no exchange in its scope. */
function constant(evidence: DriftEvidence): KeptEvidence {
  return () => evidence
}

function evidenceOf(sample: Sample, observation: Observation): DriftEvidence {
  const { seq } = sample
  const { request, response } = sample.withoutBodies ?? sample.exchange
  const masker = maskerFor(sample)
  const name =
    observation.mismatch?.path.findLast((key) => typeof key === 'string') ??
    observation.place?.split(' ').at(-1)
  const json =
    observation.value === undefined
      ? undefined
      : stringifyExact(masker.maskValue(maskedValue(observation, exactValue(observation)), name))
  const value = json && json.length > LONGEST_VALUE ? `${json.slice(0, LONGEST_VALUE)}…` : json
  return {
    seq,
    method: request.method,
    url: maskedUrlOf(sample),
    status: response.status,
    value,
  }
}

const urls = new WeakMap<Sample, string>()

/** One exchange is often the evidence of dozens of findings. */
function maskedUrlOf(sample: Sample): string {
  if (!urls.has(sample)) {
    const { request, docs } = sample.withoutBodies ?? sample.exchange
    const bare = {
      request: { ...request, headers: [], body: undefined },
      response: { status: 0, headers: [] },
    }
    urls.set(sample, urlOf(maskerFor(sample).mask({ ...bare, docs }).request))
  }
  return urls.get(sample)!
}

/** A field is inferred from its values alone, but it takes the whole exchange to tell that `name` is a person's. */
export function withMadeUpPeople(value: unknown, name: string | undefined, sample: Sample): unknown {
  const mayHoldText = typeof value === 'string' || (typeof value === 'object' && value !== null)
  return mayHoldText ? maskerFor(sample).maskValue(value, name) : value
}

const maskers = new WeakMap<Exchange, Masker>()

/** Reports end up in pull requests, so the people that an exchange names are made up too. */
function maskerFor(sample: Sample): Masker {
  const exchange = sample.original ?? sample.exchange
  if (!maskers.has(exchange)) {
    const personal = new PersonalMasker()
    personal.learn(exchange)
    maskers.set(exchange, new Masker({ personal }))
  }
  return maskers.get(exchange)!
}

/** Checking reads numbers as doubles, but evidence shows every digit. */
function exactValue({ value, body, mismatch }: Observation): unknown {
  const text = body?.text ?? ''
  return mismatch && mayHoldInexactNumber(text) && isJson(text)
    ? valueAt(parseExact(text), mismatch.path)
    : value
}

export function maskedValue({ mismatch, place = '', body, isSecret }: Observation, value: unknown): unknown {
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
  return Object.fromEntries(
    Object.entries(value).map(([key, inner]) => [isKeyShaped(key) ? MASK : key, withoutContent(inner)]),
  )
}
