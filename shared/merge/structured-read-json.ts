// The package's default build loads its parts in a way that bundlers cannot follow.
import {
  parseTree,
  printParseErrorCode,
  type Node as JsonNode,
  type ParseError,
} from 'jsonc-parser/lib/esm/main.js'
import { nestsTooDeep, tooDeep } from '../json-text'
import { syntaxErrorAt, placeInBrackets, refuseRepeatedKeys } from './structured-read-parts'
import { NO_ENTRIES, numberNode, type Node, type Source } from './structured-tree'

/** Comments and trailing commas are allowed, as in many settings files. */
export function readJson(source: Source): Node {
  if (nestsTooDeep(source.text)) throw tooDeep()
  const errors: ParseError[] = []
  const root = parseTree(source.text, errors, { allowTrailingComma: true })
  if (errors[0]) {
    const cause = printParseErrorCode(errors[0].error).replace(/\B[A-Z]/g, ' $&')
    throw syntaxErrorAt(source, errors[0].offset, cause.toLowerCase())
  }
  return nodeOf(root!, source)
}

function nodeOf({ type, offset, length, value, children = [] }: JsonNode, source: Source): Node {
  const place = { source, start: offset, end: offset + length, isBlock: false }
  if (type === 'number') return { ...numberNode(value, source.text.slice(place.start, place.end)), place }
  if (type !== 'object' && type !== 'array')
    return { kind: 'scalar', scalar: value, entries: NO_ENTRIES, place }
  const found = children.map((child) => {
    const [key, item] = type === 'object' ? child.children! : [undefined, child]
    const keySpan = { start: child.offset, end: child.offset + (key?.length ?? 0) }
    return { key: key?.value ?? '', keySpan, node: nodeOf(item!, source) }
  })
  const entries = placeInBrackets(source, place, found)
  if (type === 'object') refuseRepeatedKeys(entries)
  return { kind: type === 'object' ? 'map' : 'list', entries, place }
}
