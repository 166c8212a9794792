import { isObject } from '../../../shared/exact-json'
import { cookiesOf, type ExchangeRequest, type Pair } from '../../../shared/exchange'
import { pairsToObject, typedText } from '../../inference/summary/pairs'
import { asNode, asText, setField, type Node } from '../document/nodes'
import { defaultStyleIn, type Parameter } from '../document/operations'
import { percentDecoded } from '../document/references'
import type { Schema } from '../schemas/schema-set'
import { parsedOrPlain } from '../schemas/text-values'

const DELIMITERS = new Map([
  ['spaceDelimited', ' '],
  ['pipeDelimited', '|'],
])

/** What a request gave for each parameter. It remembers which names of the query were asked for. */
export class ParameterValues {
  readonly #query: Record<string, unknown>
  readonly #claimed = new Set<string>()
  #isWholeQueryClaimed = false

  constructor(
    readonly request: ExchangeRequest,
    readonly pathValues: ReadonlyMap<string, string>,
  ) {
    this.#query = pairsToObject(request.query)
  }

  /** `undefined` if it was not sent. */
  of(parameter: Parameter, schema: Schema): unknown {
    const { name, node } = parameter
    switch (parameter.in) {
      case 'path':
        return node.style === 'label' || node.style === 'matrix'
          ? undefined
          : valueOfTexts(textsNamed([...this.pathValues], name), node, schema)
      case 'header':
        return headerValueOf(this.request.headers, name, node, schema)
      case 'cookie': {
        const texts = textsNamed(cookiesOf(this.request.headers), name)
        return valueOfTexts(node.style === 'cookie' ? texts : texts.map(percentDecoded), node, schema)
      }
      case 'query':
        return this.#queryValue(parameter, schema)
      default:
        this.#isWholeQueryClaimed = true
        return undefined
    }
  }

  /** The names in the query that no parameter has asked for, with their values. */
  unclaimed(names: ReadonlySet<string>): [string, unknown][] {
    if (this.#isWholeQueryClaimed) return []
    const pairs = this.request.query.filter(([name]) => names.has(name) && !this.#isClaimed(name))
    return Object.entries(pairsToObject(pairs))
  }

  #isClaimed(name: string): boolean {
    return this.#claimed.has(name) || (name.endsWith(']') && this.#claimed.has(name.split('[', 1)[0]!))
  }

  #queryValue({ name, node }: Parameter, schema: Schema): unknown {
    this.#claimed.add(name)
    const nested = this.#query[name]
    if (typeof nested === 'object' && !Array.isArray(nested)) return asListIfIndexed(nested, schema)
    const texts = [...textsNamed(this.request.query, name), ...textsNamed(this.request.query, `${name}[]`)]
    if (texts.length > 0) return valueOfTexts(texts, node, schema)
    if (Array.isArray(nested)) return nested
    // The fields of an exploded object stand in the query by themselves.
    const object = schema.variants.find(({ type }) => type === 'object')
    if (!object || node.content || node.style === 'deepObject' || node.explode === false) return undefined
    if (object.properties.size === 0) this.#isWholeQueryClaimed = true
    for (const field of object.properties.keys()) this.#claimed.add(field)
    const fields = Object.entries(this.#query).filter(([field]) => object.properties.has(field))
    return fields.length > 0 || this.#isWholeQueryClaimed ? Object.fromEntries(fields) : undefined
  }
}

/** Each copy of a repeated header counts by itself, unless the schema wants a list. */
export function headerValueOf(headers: readonly Pair[], name: string, node: Node, schema: Schema): unknown {
  const texts = headers
    .filter(([other]) => other.toLowerCase() === name.toLowerCase())
    .map(([, text]) => text)
  const wantsList = schema.variants.some(({ type }) => type === 'array')
  return valueOfTexts(wantsList ? texts : texts.slice(0, 1), node, schema)
}

/** A form whose `encoding` joins a list, as in `ids=1,2`, with that list apart again. */
export function splitFormFields(form: unknown, encodings: Node, { variants }: Schema): Node {
  const fields = { ...asNode(form) }
  for (const [name, encoding] of Object.entries(encodings)) {
    const [text, schema] = [fields[name], variants[0]?.properties.get(name)]
    if (isObject(text) && schema) setField(fields, name, asListIfIndexed(text, schema))
    else if (typeof text === 'string' && schema)
      setField(fields, name, valueOfTexts([text], { ...asNode(encoding), in: 'query' }, schema))
  }
  return fields
}

/** `rows[4]=a` may be a map or a list with gaps, and only the schema can tell. */
function asListIfIndexed(value: unknown, { variants }: Schema): unknown {
  const isIndexed = isObject(value) && Object.keys(value).every((key) => /^\d+$/.test(key))
  return isIndexed && variants.every(({ type }) => type === 'array') ? Object.values(value) : value
}

function valueOfTexts(texts: string[], node: Node, schema: Schema): unknown {
  const [text] = texts
  if (text === undefined) return undefined
  if (node.content) return parsedOrPlain(text)
  const types = new Set(schema.variants.map(({ type }) => type))
  // Read as a number, `1.10` would no longer be the text that was sent.
  const read = (each: string): unknown => (String(typedText(each)) === each ? typedText(each) : each)
  if (texts.length > 1) return texts.map(read)
  const style = asText(node.style) ?? defaultStyleIn(node.in)
  const isJoined = style === 'simple' || !(node.explode ?? style === 'form')
  if (!isJoined || types.has('string') || !(types.has('array') || types.has('object'))) return read(text)
  const items = text.split(DELIMITERS.get(style) ?? ',').map((item) => item.trim())
  if (types.has('array')) return items.map(read)
  const flat = node.explode ? items.flatMap((item) => item.split('=')) : items
  return Object.fromEntries(
    flat.flatMap((key, index) => (index % 2 === 0 ? [[key, read(flat[index + 1] ?? '')]] : [])),
  )
}

function textsNamed(pairs: readonly Pair[], name: string): string[] {
  return pairs.filter(([other]) => other === name).map(([, text]) => text)
}
