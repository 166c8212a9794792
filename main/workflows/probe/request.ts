// A recorded request in a form whose parts can be changed one by one.
import { readMultipart } from '../../../shared/bodies/multipart'
import { ExactNumber, isObject, parseExact, stringifyExact, type JsonValue } from '../../../shared/exact-json'
import { mediaTypeOf, type ExchangeRequest } from '../../../shared/exchange'
import { inputName, ITEM, parseInput } from '../../../shared/proofs'
import { bodyKindOf } from '../../inference/summary/bodies'
import { setField } from '../../openapi/document/nodes'
import { formBody, type FormField } from '../../traffic/bodies'

export type Scalar = string | number | ExactNumber

export interface EditableRequest {
  method: string
  path: string
  query: FormField[]
  headers: FormField[]
  contentType?: string
  /** At most one of these three. */
  json?: JsonValue
  form?: FormField[]
  opaque?: ExchangeRequest['body']
}

/** One value of an input. An input in an array has several. */
export interface Occurrence {
  /** Its `inputName`. */
  input: string
  /** The name of the parameter or field, which for an item is that of its array. */
  name: string
  value: JsonValue
  set(value: JsonValue): void
  remove(): void
}

export function editable({
  method,
  path,
  query,
  headers,
  contentType,
  body,
}: ExchangeRequest): EditableRequest {
  const fields = (pairs: Iterable<readonly [string, string]>): FormField[] =>
    Array.from(pairs, ([name, value]) => ({ name, value }))
  const request = { method, path, contentType, query: fields(query), headers: fields(headers) }
  if (!body?.text) return request
  const kind = bodyKindOf(mediaTypeOf(contentType))
  if (kind === 'form' && !body.encoding) return { ...request, form: fields(new URLSearchParams(body.text)) }
  if (kind === 'multipart') {
    // Each character stands for a byte, so that files stay whole.
    const text = Buffer.from(body.text, body.encoding ?? 'utf8').toString('latin1')
    const parts = readMultipart(text, contentType!)
    const form = parts.map(({ name = '', start, end, ...head }) => ({
      ...head,
      name,
      value: text.slice(start, end),
    }))
    return { ...request, form }
  }
  const json = kind === 'json' && !body.encoding ? parseJson(body.text) : undefined
  return json === undefined ? { ...request, opaque: body } : { ...request, json }
}

export function parseJson(text: string | undefined): JsonValue | undefined {
  try {
    return text ? parseExact(text) : undefined
  } catch {
    return undefined
  }
}

export function finished({
  method,
  path,
  query,
  headers,
  contentType,
  json,
  form,
  opaque,
}: EditableRequest): ExchangeRequest {
  const pairs = (fields: FormField[]): [string, string][] => fields.map(({ name, value }) => [name, value])
  const request = { method, path, contentType, query: pairs(query), headers: pairs(headers) }
  if (!form) return { ...request, body: json === undefined ? opaque : { text: stringifyExact(json) } }
  const { body } = formBody(form, contentType)
  if (bodyKindOf(mediaTypeOf(contentType)) === 'form') return { ...request, body }
  return {
    ...request,
    body: { text: Buffer.from(body.text!, 'latin1').toString('base64'), encoding: 'base64' },
  }
}

/** Parents come before what is inside them. */
export function occurrencesIn(request: EditableRequest): Occurrence[] {
  const all = [...inFields(request.query, 'query'), ...inFields(request.headers, 'header')]
  const { json, form, opaque } = request
  if (json === undefined && !form && !opaque) return all
  const remove = (): void => void (request.json = request.form = request.opaque = undefined)
  all.push({ input: 'body', name: '', value: json ?? {}, set: (value) => (request.json = value), remove })
  addInside(all, json, [], '')
  return [...all, ...inFields(form ?? [], 'body')]
}

/** `filter[state]` and `ids[]` belong to the inputs `filter` and `ids`. */
function inFields(fields: FormField[], place: 'query' | 'header' | 'body'): Occurrence[] {
  return fields.map((field) => ({
    input: inputName({ in: place, keys: [field.name.replace(/(?<=.)\[.*\]$/, '')] }),
    name: /([^[\]]*[^[\]\d][^[\]]*)[[\]\d]*$/.exec(field.name.slice(0, 200))?.[1] ?? field.name,
    value: field.value,
    set: (value) => (field.value = String(value)),
    remove: () => void (fields.includes(field) && fields.splice(fields.indexOf(field), 1)),
  }))
}

function addInside(
  all: Occurrence[],
  holder: JsonValue | undefined,
  keys: string[],
  holderName: string,
): void {
  if (!Array.isArray(holder) && !isObject(holder)) return
  for (const [key, value] of Object.entries(holder)) {
    const isItem = Array.isArray(holder)
    const [inner, name] = [[...keys, isItem ? ITEM : key], isItem ? holderName : key]
    all.push({
      input: inputName({ in: 'body', keys: inner }),
      name,
      value,
      set: (changed) => setField(holder, key, changed),
      remove: () => void (isItem ? (holder.length = 0) : delete holder[key]),
    })
    addInside(all, value, inner, name)
  }
}

export function occurrencesOf(request: EditableRequest, input: string): Occurrence[] {
  return occurrencesIn(request).filter((each) => each.input === input)
}

/** The field or body that holds an input. A parameter and a whole body have none. */
export function holderOf(input: string): string | undefined {
  const { in: place, keys } = parseInput(input)
  return place === 'body' && keys.length > 0 ? inputName({ in: place, keys: keys.slice(0, -1) }) : undefined
}

export function isScalar(value: unknown): value is Scalar {
  return typeof value === 'string' || typeof value === 'number' || value instanceof ExactNumber
}

/** All values at `keys`, where `ITEM` stands for each item of an array. */
export function valuesAt(root: unknown, keys: readonly string[]): unknown[] {
  return keys.reduce<unknown[]>(
    (found, key) =>
      found.flatMap((each) => {
        if (key === ITEM && Array.isArray(each)) return each
        return isObject(each) && Object.hasOwn(each, key) ? [each[key]] : []
      }),
    [root],
  )
}
