// The ways in which a body can be shown.
import { mediaTypeOf, type Body } from '../../../shared/exchange'
import { isJson } from '../../../shared/json-text'
import { graphqlOutline, graphqlOutlineOfJson } from './code/graphql'
import { jsonOutline } from './code/json'
import { textOutline, type Outline } from './code/outline'
import { xmlOutline } from './code/xml'

export interface View {
  name: 'GraphQL' | 'JSON' | 'XML' | 'Form' | 'Image' | 'Events' | 'Text' | 'Hex'
  /** For the views that show lines of text. */
  outline?(): Outline
}

/** A longer body, like one that was cut off, is taken for JSON if it starts so. Parsing it would stall the window. */
const LONGEST_CHECKED = 1_000_000
const STARTS_AS_JSON = /^\s*(?:\{\s*["}]|\[\s*(?:[[{"\]]|(?:-?[\d.eE+]+|true|false|null)\s*[,\]]))/

/** The best first. An empty or unknown body has none. */
export function viewsOf({ text, encoding, truncated }: Body, contentType: string): View[] {
  if (!text) return []
  const mediaType = mediaTypeOf(contentType)
  const hex: View = { name: 'Hex' }
  const plain: View[] = encoding
    ? [hex]
    : [{ name: 'Text', outline: () => textOutline(text, mediaType === 'text/html' ? 'html' : 'text') }, hex]
  const isXml = !encoding && (mediaType.endsWith('xml') ? /^\s*</ : /^\s*<\?xml\s/).test(text)
  const xml: View[] = isXml ? [{ name: 'XML', outline: () => xmlOutline(text) }] : []
  if (/^image\/[\w.+-]+$/.test(mediaType)) return [{ name: 'Image' }, ...xml, ...plain]
  if (mediaType === 'multipart/form-data') return [{ name: 'Form' }, ...plain]
  if (encoding || isXml) return [...xml, ...plain]
  if (mediaType === 'text/event-stream') return [{ name: 'Events' }, ...plain]
  const goesByStart =
    truncated || text.length > LONGEST_CHECKED || /(?:ndjson|jsonl|jsonlines)$/.test(mediaType)
  if (goesByStart ? STARTS_AS_JSON.test(text) : isJson(text.replace(/^\ufeff/, ''))) {
    const graphql = graphqlOutlineOfJson(text)
    const json: View = { name: 'JSON', outline: () => jsonOutline(text) }
    return graphql ? [{ name: 'GraphQL', outline: () => graphql }, json, ...plain] : [json, ...plain]
  }
  if (mediaType === 'application/graphql')
    return [{ name: 'GraphQL', outline: () => graphqlOutline(text) }, ...plain]
  return mediaType === 'application/x-www-form-urlencoded' ? [{ name: 'Form' }, ...plain] : plain
}
