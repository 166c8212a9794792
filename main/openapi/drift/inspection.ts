// One exchange held against a description, with each departure tied to the value that it is about.
import {
  isWithin,
  type Conformance,
  type Departure,
  type FieldSchema,
  type ValuePlace,
} from '../../../shared/conformance'
import { isHttpStatus, type Exchange } from '../../../shared/exchange'
import { asText } from '../document/nodes'
import { isViolation, MAX_REPEATS } from '../schemas/mismatch'
import type { DriftCheck } from './drift'
import { fieldSchemaAt } from './field-schema'
import type { Observation } from './observation'

export interface Inspection {
  conformance: Conformance
  schemaAt(place: ValuePlace): FieldSchema | undefined
}

/** Gives nothing if the description has no operation for the exchange. */
export function inspectExchange(drift: DriftCheck, exchange: Exchange): Inspection | undefined {
  const unchecked = new Set<string>()
  const found = drift.inspect(exchange, (what) => unchecked.add(what))
  if (!found) return undefined
  const { operation, pathValues } = found.match
  const { observations, unreadBodies, checked = [] } = found.check
  if (unreadBodies > 0) unchecked.add('a body that is empty, not kept, cut off or malformed')
  if (!isHttpStatus(exchange.response.status)) unchecked.add('an exchange without an answer')
  // What breaks a rule comes first, so that a flood of undocumented fields cannot crowd it out.
  const departures = observations
    .map(departureOf)
    .sort((a, b) => Number(b.isViolation) - Number(a.isViolation))
  return {
    conformance: {
      operation: {
        method: operation.method,
        path: operation.template,
        summary: asText(operation.node.summary),
        description: asText(operation.node.description),
        specPath: operation.path,
      },
      pathValues: [...pathValues],
      departures: departures.slice(0, MAX_REPEATS),
      hasMore: departures.length >= MAX_REPEATS,
      described: checked.flatMap(({ at }) => (at.in === 'body' ? [] : at)),
      unchecked: [...unchecked],
    },
    schemaAt(place) {
      const outer = checked.find(({ at }) => isWithin(place, at))
      return outer && fieldSchemaAt(outer, place.path.slice(outer.at.path.length))
    },
  }
}

function departureOf({ kind, at, mismatch, message, specPath }: Observation): Departure {
  const path = [...at!.path, ...(mismatch?.path ?? [])]
  const isMissing = kind === 'missing-required'
  return {
    ...at!,
    path,
    // It is told beside the object that lacks it, where "the field" would name nothing.
    message: isMissing
      ? `${path.length > 0 ? `“${path.at(-1)}”` : 'The body'} is required, but missing.`
      : message,
    isViolation: mismatch ? isViolation(mismatch) : isMissing,
    isMissing,
    specPath,
  }
}
