import { isObject, stringifyExact } from '../../../shared/exact-json'
import { bodyKindOf } from '../../inference/summary/bodies'
import { escapeHtml } from '../../base/html'
import { asNode } from '../document/nodes'

/** A value as the body of a media type. For a stream, a list is its items. */
export function encodeBody(value: unknown, mediaType: string, rootName: string = 'root'): string {
  const kind = bodyKindOf(mediaType)
  // An example that is text is the body as it is sent, except in JSON, where text needs its quotes.
  if (typeof value === 'string' && kind !== 'json') return value
  const items = Array.isArray(value) ? value : [value]
  if (kind === 'events') return items.map(eventText).join('')
  if (kind === 'lines')
    return items.map((item) => `${mediaType.endsWith('seq') ? '\x1e' : ''}${stringifyExact(item)}\n`).join('')
  if (kind === 'form')
    return String(
      new URLSearchParams(
        Object.entries(asNode(value)).map(([name, item]): [string, string] => [name, plainText(item)]),
      ),
    )
  if (mediaType.endsWith('xml'))
    return `<?xml version="1.0" encoding="UTF-8"?>\n${element(rootName, Array.isArray(value) ? { item: value } : value)}\n`
  return `${stringifyExact(value, 2)}\n`
}

/** As a header or form holds it. */
export function plainText(value: unknown): string {
  if (Array.isArray(value)) return value.map(plainText).join(',')
  return isObject(value) ? stringifyExact(value) : String(value ?? '')
}

function eventText(event: unknown): string {
  const fields = isObject(event) && 'data' in event ? event : { data: event }
  const lines = Object.entries(fields).flatMap(([name, value]) =>
    plainText(value)
      .split('\n')
      .map((line) => `${name}: ${line}\n`),
  )
  return `${lines.join('')}\n`
}

function element(name: string, value: unknown): string {
  if (Array.isArray(value)) return value.map((item) => element(name, item)).join('')
  const tag = name.replace(/[^\w.-]/g, '_').replace(/^(?![A-Za-z_])/, '_')
  const inner = isObject(value)
    ? Object.entries(value)
        .map((field) => element(...field))
        .join('')
    : escapeHtml(plainText(value))
  return `<${tag}>${inner}</${tag}>`
}
