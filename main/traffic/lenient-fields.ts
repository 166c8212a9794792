// Lenient readers of parsed fields, since exporters disagree on types and leave fields out.
import { WharfError } from '../../shared/errors'
import { isObject, stringifyExact } from '../../shared/exact-json'
import { isHttpStatus } from '../../shared/exchange'

export type Fields = Record<string, unknown>

const NO_FIELDS: Fields = Object.freeze({})

export function fieldsOf(value: unknown): Fields {
  return isObject(value) ? value : NO_FIELDS
}

export function listOf(value: unknown): unknown[] {
  return Array.isArray(value) ? value : []
}

/** Any value as text; a missing one is empty. */
export function textOf(value: unknown): string {
  if (typeof value === 'string') return value
  return value === undefined || value === null ? '' : stringifyExact(value)
}

/** A string that says something. */
export function optionalText(value: unknown): string | undefined {
  return typeof value === 'string' && value !== '' ? value : undefined
}

/** A size or a duration. Exporters write -1 for one that they do not know. */
export function optionalAmount(value: unknown): number | undefined {
  const amount = typeof value === 'string' && value !== '' ? Number(value) : value
  return typeof amount === 'number' && amount >= 0 && Number.isFinite(amount) ? amount : undefined
}

export function badField(field: string, fault: string): WharfError {
  return new WharfError('bad-input', `${field} ${fault}`)
}

export function methodOf(value: unknown): string {
  if (value === undefined || value === null || value === '') throw badField('request.method', 'is missing')
  if (typeof value !== 'string' || !/^[\w!#$%&'*+.^`|~-]{1,64}$/.test(value))
    throw badField('request.method', 'is not an HTTP method')
  return value.toUpperCase()
}

/** 0 stands for anything that is not a status. */
export function statusOf(value: unknown): number {
  const status = optionalAmount(value) ?? 0
  return isHttpStatus(status) ? status : 0
}

export function describeOddStatus(status: unknown): string {
  return `The status ${textOf(status)} is outside the range of HTTP.`
}

const UTC_MILLISECONDS = /^\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d\.\d{3}Z$/

/** In UTC, to the millisecond. */
export function timestampOf(value: unknown): string | undefined {
  if (typeof value !== 'string' && typeof value !== 'number') return undefined
  if (typeof value === 'string' && UTC_MILLISECONDS.test(value)) return value
  const date = new Date(value)
  return date.getUTCFullYear() >= 0 && date.getUTCFullYear() <= 9999 ? date.toISOString() : undefined
}

/** The object without its undefined fields, or nothing if that leaves none. */
export function withoutUndefined<Value extends object>(value: Value): Value | undefined {
  const entries = Object.entries(value).filter(([, item]) => item !== undefined)
  return entries.length > 0 ? (Object.fromEntries(entries) as Value) : undefined
}
