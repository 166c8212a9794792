import { constructFromEvents, EVENT_ID, parseEvents, YAMLException, type Event } from 'js-yaml'
import { formatBytes } from '../../../shared/format'
import { nestsTooDeep } from '../../../shared/json-text'
import { withValuesOnOneLine } from '../../../shared/merge/loose-indentation'
import { QUOTE_THIS_VALUE, unquotedColonNear } from '../../../shared/merge/unquoted-colon'
import type { DocumentPath, PlacedProblem, TextRange } from '../../../shared/spec-problems'
import { copyOf } from '../document/nodes'
import type { DocumentFormat } from '../generate/text'
import { checkAliases } from './aliases'
import { readJson } from './json'
import { MAX_SPEC_BYTES, MAX_SPEC_DEPTH } from './limits'
import { SourceMap } from './source-map'
import { EXACT_SPEC_SCHEMA, SPEC_SCHEMA } from './yaml-schema'

export interface ParseOptions {
  /** Reads a number that a double would change as an `ExactNumber`, for documents that are written again. */
  exactNumbers?: boolean
}

export interface ParsedSpec {
  /** A tree of JSON values that shares no parts; `undefined` if the text cannot be read. */
  document: unknown
  /** By content, whatever the file is called. */
  format: DocumentFormat
  /** Of syntax and limits only. */
  problems: PlacedProblem[]
  placeOf(path: DocumentPath): TextRange
}

/** Common copy-and-paste errors, which the parser reports only later or with an unhelpful message. */
const PASTE_ERRORS: [RegExp, string][] = [
  [/^```/m, 'the ``` around it is Markdown; take it out'],
  [/^\/[/*]/m, 'JSON has no comments, and those of YAML start with #'],
  [/^ *(?:- +)?(?:[\w$-]+:)?\u00a0/m, 'this line has a no-break space where a plain one belongs'],
]

/** Reads the text of one YAML or JSON file. What is wrong with the text is returned, never thrown. */
export function parseSpec(source: string, options: ParseOptions = {}): ParsedSpec {
  const text = source.replace(/^\uFEFF+/, '')
  const format = /^(?:[\s[]*\{\s*(?:["}]|$)|\s*\[\s*\[\s*\[[\s[]*(?:\]|$))/.test(text) ? 'json' : 'yaml'
  let events: Event[] | undefined
  let sourceMap: SourceMap | undefined
  const readEvents = (): Event[] => (events ??= eventsOf(text))
  const placeOf = (path: DocumentPath): TextRange =>
    (sourceMap ??= new SourceMap(text, orNone(readEvents))).rangeOf(path)
  const success = (document: unknown): ParsedSpec => ({ document, format, problems: [], placeOf })
  const failure = (offset: number, reason: string): ParsedSpec => {
    const range = new SourceMap(text, []).rangeAt(Math.min(offset, text.trimEnd().length))
    const message = `Cannot read this ${format.toUpperCase()}: ${reason}.`
    return { ...success(undefined), problems: [{ severity: 'error', message, path: [], ...range }] }
  }

  if (text.length > MAX_SPEC_BYTES) return failure(0, `it is larger than ${formatBytes(MAX_SPEC_BYTES)}`)
  // JSON that nests too deep is left to the YAML parser, which says where.
  if (format === 'json' && !nestsTooDeep(text)) {
    const json = readJson(text, options.exactNumbers ?? false)
    return 'value' in json ? success(json.value) : failure(json.offset, json.reason)
  }
  try {
    return success(readYaml(text, readEvents(), options))
  } catch (thrown) {
    if (!(thrown instanceof YAMLException)) throw thrown
    for (const [pattern, reason] of thrown.reason.includes('alias') ? [] : PASTE_ERRORS) {
      const offset = text.search(pattern)
      if (offset >= 0 && offset <= (thrown.mark?.position ?? 0)) return failure(offset, reason)
    }
    const value = unquotedColonNear(text, thrown.mark?.position ?? 0)
    if (value !== undefined) return failure(value, QUOTE_THIS_VALUE)
    return failure(thrown.mark?.position ?? 0, inPlainWords(thrown.reason))
  }
}

function eventsOf(text: string): Event[] {
  const parse = (given: string): Event[] => parseEvents(given, { maxDepth: MAX_SPEC_DEPTH })
  try {
    return parse(text)
  } catch (thrown) {
    const isLoose = thrown instanceof YAMLException && thrown.reason === 'deficient indentation'
    const joined = isLoose ? withValuesOnOneLine(text) : undefined
    const events = joined === undefined ? [] : orNone(() => parse(joined))
    if (events.length === 0) throw thrown
    // A `fast` scalar is taken as it stands, but in the original its lines may need folding.
    return events.map((event) => (event.type === EVENT_ID.SCALAR ? { ...event, fast: false } : event))
  }
}

function readYaml(text: string, events: Event[], { exactNumbers }: ParseOptions): unknown {
  const hasAliases = events.some(({ type }) => type === EVENT_ID.ALIAS)
  if (hasAliases) checkAliases(text, events)
  const schema = exactNumbers ? EXACT_SPEC_SCHEMA : SPEC_SCHEMA
  const documents = constructFromEvents(events, { source: text, schema, maxTotalMergeKeys: -1 })
  const [document = null, second] = documents.filter((each) => each !== null)
  if (second !== undefined)
    YAMLException.throwAt(text, text.lastIndexOf('\n---') + 1, 'a second document starts here')
  return hasAliases ? copyOf(document) : document
}

function inPlainWords(reason: string): string {
  if (reason.includes('maxDepth')) return `it is nested more than ${MAX_SPEC_DEPTH} levels deep`
  return reason
    .replace('duplicated mapping key', 'this key is there twice')
    .replace('missed comma between flow collection entries', 'a comma is missing')
    .replace('end of the stream within a flow collection', 'end, with a bracket still open')
    .replace(/end of the stream within a \w+ quoted scalar/, 'end, with a quote still open')
    .replace('deficient indentation', 'the indentation is wrong, or a quote or bracket above is still open')
    .replace('end of the stream or a document separator is expected', 'this does not fit the lines above')
    .replace('a mapping entry', 'a key')
}

function orNone(readEvents: () => Event[]): Event[] {
  try {
    return readEvents()
  } catch {
    return []
  }
}
