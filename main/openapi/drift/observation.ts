import type { ValuePlace } from '../../../shared/conformance'
import type { Body } from '../../../shared/exchange'
import type { DriftKind } from '../../../shared/review'
import { MASK, maskSecretValues } from '../../../shared/secrets'
import type { DocumentPath } from '../../../shared/spec-problems'
import { fieldText, type Mismatch } from '../schemas/mismatch'

/** One way in which one exchange departs from the description. */
export interface Observation {
  kind: DriftKind
  place?: string
  field?: string
  message: string
  /** The part of the description to change. */
  specPath: DocumentPath
  value?: unknown
  /** The value must not be shown, whatever it looks like. */
  isSecret?: boolean
  /** For a value that does not fit a schema. */
  mismatch?: Mismatch
  /** The JSON that the value is in. */
  body?: Body
  /** The status, media type or parameter that is not documented. */
  name?: string
  /** Which half of the exchange it is about. */
  side?: 'request' | 'response'
  /** The parameter, header or body that it is about. The path of `mismatch` goes on from there. */
  at?: ValuePlace
}

export function observationOf(mismatch: Mismatch, place: string): Observation {
  const { keyword, message, schemaPath, value } = mismatch
  const isUndocumented = keyword === 'properties' || keyword === 'additionalProperties'
  return {
    kind: isUndocumented
      ? 'undocumented-field'
      : keyword === 'required'
        ? 'missing-required'
        : 'invalid-value',
    place,
    // A map may have tokens for keys.
    field: maskSecretValues(fieldText(mismatch.field)) || undefined,
    message: `The ${isUndocumented || keyword === 'required' ? 'field' : 'value'} ${message}.`,
    specPath: schemaPath,
    value,
    mismatch,
  }
}

/** A masked secret, a Postman variable, an uploaded file or unstructured text says nothing about a schema. */
export function isUnknownValue(value: unknown): boolean {
  if (typeof value === 'string')
    return value.includes(MASK) || (value.includes('{{') && /\{\{[^{}]+\}\}/.test(value))
  return typeof value === 'symbol' || value === undefined
}
