import { isUtf8 } from 'node:buffer'
import type { FileOutcome } from '../../../shared/traffic-files'
import { WharfError } from '../../../shared/errors'
import { isObject, parseExact } from '../../../shared/exact-json'
import { formatBytes, plural } from '../../../shared/format'
import { MAX_POSTMAN_BYTES } from '../limits'
import { fieldsOf, listOf, type Fields } from '../lenient-fields'
import type { ParsedBatch } from '../read/batch'
import type { ByteWindow } from '../read/byte-window'
import { NotTraffic } from '../read/detect-format'
import { decodeMixed, notUtf8Warning } from '../read/encoding'
import { checkShape, faultPosition } from '../read/parse-entry'
import type { ReadOptions } from '../read/read-options'
import { repairJson } from './body'
import { CollectionReader, type OuterScopes } from './collection'
import { scopeOf } from './variables'

const BATCH_EXCHANGES = 200
const NAMED_VARIABLES = 20

/** The Postman files of one reading. Collections wait until the end, because an environment may follow them. */
export class PostmanFiles {
  readonly #collections: { file: string; collection: Fields; text: string }[] = []
  readonly #scopes: OuterScopes = { environments: [], globals: [] }

  constructor(private readonly options: ReadOptions) {}

  /** An environment's outcome is known at once. Of several, the later wins. */
  async add(window: ByteWindow, file: string): Promise<FileOutcome | undefined> {
    const { root, text } = await this.#parse(window, file)
    const document = [root.collection, root.environment].find(isObject) ?? root
    if (Array.isArray(document.item) && (isObject(document.info) || document.item.some(isRequestOrFolder))) {
      this.#collections.push({ file, collection: document, text })
      return undefined
    }
    const { values } = document
    if (!Array.isArray(values) || !values.every((value) => 'key' in fieldsOf(value)))
      throw new NotTraffic(file, 'is JSON, but not a Postman collection (v2.0 or v2.1) or environment')
    this.#scopes[document._postman_variable_scope === 'globals' ? 'globals' : 'environments'].unshift(
      scopeOf(values),
    )
    return { name: file, state: 'read', format: 'postman-environment', entries: values.length }
  }

  *read(onFile: (outcome: FileOutcome) => void): Generator<ParsedBatch> {
    const { postman = {}, onMetadata, onWarning, onUnresolved, onCollection } = this.options
    for (const { file, collection, text } of this.#collections.splice(0)) {
      const reader = new CollectionReader(collection, file, this.#scopes, postman)
      yield* joinBatches(reader.read())
      const metadata = reader.metadata()
      if (metadata) onMetadata?.(metadata)
      if (reader.disabled > 0) onWarning?.(`${file}: left out ${plural(reader.disabled, 'disabled item')}.`)
      else if (reader.requests === 0) onWarning?.(`${file} holds no requests.`)
      for (const type of reader.unknownAuth)
        onWarning?.(`${file}: the auth type "${type}" is not known, so its requests show no credentials.`)
      const unresolved = [...reader.variableUse.unresolved]
      if (unresolved.length > 0 && onUnresolved) onUnresolved(unresolved)
      else if (unresolved.length > 0) onWarning?.(describeUnresolved(file, unresolved))
      onCollection?.({ name: file, text, variables: reader.variables() })
      onFile({ name: file, state: 'read', format: 'postman', entries: reader.requests })
    }
  }

  async #parse(window: ByteWindow, file: string): Promise<{ root: Fields; text: string }> {
    const bytes = await window.ahead(MAX_POSTMAN_BYTES + 1)
    if (bytes.length > MAX_POSTMAN_BYTES)
      throw new NotTraffic(
        file,
        `is larger than the limit of ${formatBytes(MAX_POSTMAN_BYTES)} for Postman files. Export its folders one by one`,
      )
    if (!isUtf8(bytes)) this.options.onWarning?.(notUtf8Warning(file))
    const text = (isUtf8(bytes) ? bytes.toString() : decodeMixed(bytes)).replace(/\p{Cc}$/u, '')
    try {
      checkShape(text)
      return { root: fieldsOf(parseExact(repairJson(text) ?? text)), text }
    } catch (thrown) {
      if (thrown instanceof WharfError) throw new NotTraffic(file, `was not read: ${thrown.message}`)
      // In Shift JIS, the second byte of a letter can be a backslash.
      const remedy = isUtf8(bytes) ? '' : ', and is not UTF-8. Save it as UTF-8'
      throw new NotTraffic(file, describeFault(thrown, text, window.line) + remedy)
    }
  }
}

function isRequestOrFolder(item: unknown): boolean {
  return 'request' in fieldsOf(item) || listOf(fieldsOf(item).item).length > 0
}

function describeFault(thrown: unknown, text: string, firstLine: number): string {
  const position = faultPosition(thrown, text)
  if (position === text.length) return 'is cut off'
  if (position === undefined) return 'is not valid JSON'
  return `is not valid JSON at line ${firstLine + text.slice(0, position).split('\n').length - 1}`
}

function describeUnresolved(file: string, names: string[]): string {
  const more = names.length > NAMED_VARIABLES ? ` and ${names.length - NAMED_VARIABLES} more` : ''
  const listed = names
    .slice(0, NAMED_VARIABLES)
    .map((name) => `{{${name}}}`)
    .join(', ')
  return `${file} has unresolved variables: ${listed}${more}. An environment file can give them values.`
}

function* joinBatches(batches: Iterable<ParsedBatch>): Generator<ParsedBatch> {
  let joined: ParsedBatch = { exchanges: [], skipped: [], warnings: [] }
  for (const { exchanges, skipped } of batches) {
    joined.exchanges = joined.exchanges.concat(exchanges)
    joined.skipped.push(...skipped)
    if (joined.exchanges.length < BATCH_EXCHANGES) continue
    yield joined
    joined = { exchanges: [], skipped: [], warnings: [] }
  }
  yield joined
}
