import type { OutlineItem, SpecCheck, SpecFormat, SpecPlace, Suggestion } from '../../../shared/calls/spec'
import { WharfError } from '../../../shared/errors'
import { parseLocation } from '../../../shared/location'
import {
  describeProblem,
  isError,
  type DocumentPath,
  type PlacedProblem,
} from '../../../shared/spec-problems'
import { valueAt, type Node } from '../../openapi/document/nodes'
import { pathOfPointer, referenceOf, References } from '../../openapi/document/references'
import { specText } from '../../openapi/document/spec-text'
import { walkDocument } from '../../openapi/document/walk'
import { explainField, suggestKeys, suggestValues } from '../../openapi/editing/assist'
import { excerptOf, findOperation, outlineOf } from '../../openapi/editing/outline'
import { isWebAddress, refusalToRead, resolveAddress } from '../../openapi/read/addresses'
import { loadSpec, type LoadedSpec } from '../../openapi/read/load'
import { parseSpec } from '../../openapi/read/parse'
import { asOpenApi } from '../../openapi/read/usable'
import { validateSpec } from '../../openapi/validate/validate-spec'
import { fetchSpecText, readSpecPart } from '../../workflows/open-spec'
import { filesNamedBy, type NamedFiles } from './find-parts'
import type { EditorText } from '../store/specs'

export interface Wanted {
  path?: string[]
  operation?: { method: string; path: string }
  reference?: string
  /** The part in which `reference` is written. */
  file?: string
}

const UNSAVED = 'description'
const MOST_PROBLEMS = 500
/** Files in a bucket are not read again at every pause in typing. */
const REMOTE_FILE_MS = 15_000

/** Answers questions about one session's description, from the last text of it that could be read. */
export class SpecReader {
  readonly #home: string
  readonly #fetched = new Map<string, Promise<string>>()
  /** The hosts that the user was shown when they asked to fetch. */
  readonly #allowedOrigins = new Set<string>()
  readonly #remoteFiles = new Map<string, { text: string; readAt: number }>()
  #document: Node | undefined
  #outline: OutlineItem[] = []
  #pathOf: LoadedSpec['pathOf']
  #checked: { revision: number; location: string | null; named: NamedFiles } | undefined

  constructor(home: string) {
    this.#home = home
  }

  async check(editor: EditorText, fetchRemote = false): Promise<SpecCheck> {
    if (fetchRemote) await this.#allowFetching(editor)
    const spec = await this.#load(editor, fetchRemote)
    const problems = validateSpec(spec)
    this.#checked = { revision: editor.revision, location: editor.location, named: filesNamedBy(spec) }
    const errorCount = problems.filter(isError).length
    const shown = asOpenApi(spec)
    // While a part is broken, it keeps the place that it last had.
    if (this.#checked.named.isComplete || !this.#pathOf) this.#pathOf = spec.pathOf
    if (shown.document) [this.#document, this.#outline] = [shown.document, outlineOf(shown)]
    return {
      revision: editor.revision,
      isReadable: spec.document !== undefined,
      problems: [...problems.filter(isError), ...problems.filter((problem) => !isError(problem))]
        .slice(0, MOST_PROBLEMS)
        .map((problem) => ({ ...problem, file: problem.file === spec.location ? undefined : problem.file })),
      errorCount,
      warningCount: problems.length - errorCount,
      outline: this.#outline,
      isSplit: spec.files.slice(1).some((file) => !isWebAddress(file)),
      unfetched: webReferencesIn(spec.document ?? {}),
    }
  }

  /** Nothing in it leads out of it, so that the preview has nothing to fetch. */
  preview(path?: string[]): string | null {
    if (!this.#document) return null
    const references = new References(this.#document)
    return JSON.stringify(path ? excerptOf(this.#document, path) : this.#document, (key, value) => {
      const reference = referenceOf(value)
      if (reference === undefined)
        return key === 'externalValue' || key === '$id' || key === '$self' ? keepIfObject(value) : value
      return reference.startsWith('#') && references.target(reference)
        ? value
        : { description: `Not available: ${reference}` }
    })
  }

  /** `path` is inside the part at `file`, if one is named. From there, `#/components` would lead elsewhere. */
  suggest(path: string[], role: 'key' | 'value', file?: string): Suggestion[] {
    const whole = this.#pathInWhole(path, file)
    const found = whole ? (role === 'key' ? suggestKeys : suggestValues)(this.#document ?? {}, whole) : []
    return file === undefined ? found : found.filter(({ text }) => !text.startsWith('#/'))
  }

  explain(path: string[], file?: string): string | null {
    const whole = this.#pathInWhole(path, file)
    return (whole && explainField(this.#document ?? {}, whole)) ?? null
  }

  async locate(
    editor: EditorText,
    { path = [], operation, reference, file: from }: Wanted,
  ): Promise<SpecPlace> {
    const spec = await this.#loadReadable(editor)
    if (reference !== undefined && (from !== undefined || !reference.startsWith('#')))
      return this.#locateInFile(editor, from ?? spec.location, reference)
    const references = new References(spec.document)
    let found: DocumentPath | undefined = path
    if (reference !== undefined) found = references.target(reference)?.path
    if (operation) found = findOperation(references, operation.method, operation.path)?.path
    if (!found)
      throw new WharfError(
        'not-found',
        `${reference ?? `${operation!.method} ${operation!.path}`} is not in the description.`,
      )
    const { file, line, column } = spec.locate(found)
    return { file: file === spec.location ? undefined : file, line, column }
  }

  async otherFiles(editor: EditorText): Promise<NamedFiles> {
    const { revision, location, named } = this.#checked ?? {}
    if (named && revision === editor.revision && location === editor.location) {
      // A file that was not there may have appeared, and may name further ones.
      if (named.files.every((file) => file in editor.parts)) return named
    }
    return filesNamedBy(await this.#load(editor))
  }

  /** A problem that `text` has and the editor's text has not, if the description has other files. */
  async newProblemIfSplit(editor: EditorText, text: string): Promise<PlacedProblem | undefined> {
    const spec = await this.#load(editor)
    if (spec.files.length === 1) return undefined
    const [before, after] = [validateSpec(spec), validateSpec(await this.#load({ ...editor, text }))]
    const known = new Set(before.map(({ message }) => message))
    return after.length > before.length ? after.find(({ message }) => !known.has(message)) : undefined
  }

  /** As one file. */
  async bundled(editor: EditorText, format: SpecFormat): Promise<string> {
    return specText((await this.#loadReadable(editor, true)).document, format)
  }

  #pathInWhole(path: string[], file?: string): string[] | undefined {
    return file === undefined ? path : this.#pathOf?.({ file, path })?.map(String)
  }

  /** A fetched file may name further hosts. Those wait until the user asks again. */
  async #allowFetching(editor: EditorText): Promise<void> {
    const { document = {} } = await this.#load(editor)
    for (const url of webReferencesIn(document)) this.#allowedOrigins.add(originOf(url))
    this.#fetched.clear()
  }

  async #locateInFile(editor: EditorText, from: string, reference: string): Promise<SpecPlace> {
    const root = editor.location ?? UNSAVED
    const [address = '', pointer = ''] = reference.split('#')
    const file = address === '' ? from : resolveAddress(from, address)
    if (file === undefined || isWebAddress(file) || refusalToRead(root, file))
      throw new WharfError('unsupported', `${address} is not a file that can be opened here.`)
    const parsed = parseSpec(file === root ? editor.text : await this.#read(file, editor))
    const path = pathOfPointer(pointer)
    if (parsed.document && valueAt(parsed.document, path) === undefined)
      throw new WharfError('not-found', `${file} has nothing at #${pointer}.`)
    const { line, column } = parsed.placeOf(path)
    return { file: file === root ? undefined : file, line, column }
  }

  async #loadReadable(editor: EditorText, exactNumbers = false): Promise<LoadedSpec & { document: Node }> {
    const spec = await this.#load(editor, false, exactNumbers)
    if (!spec.document)
      throw new WharfError('bad-input', describeProblem({ ...spec.problems[0]!, file: undefined }))
    return { ...spec, document: spec.document }
  }

  #load(editor: EditorText, fetchRemote = false, exactNumbers = false): Promise<LoadedSpec> {
    const readRemote = (url: string): Promise<string> => {
      const mayFetch = fetchRemote && this.#allowedOrigins.has(originOf(url))
      if (mayFetch && !this.#fetched.has(url)) this.#fetched.set(url, fetchSpecText(url, {}))
      return this.#fetched.get(url) ?? Promise.reject(new WharfError('denied', `${url} has not been fetched`))
    }
    const hasAsked = fetchRemote || this.#fetched.size > 0
    return loadSpec(editor.location ?? UNSAVED, {
      text: editor.text,
      exactNumbers,
      read: (file) => this.#read(file, editor),
      readRemote: hasAsked ? readRemote : undefined,
    })
  }

  async #read(file: string, { location: root, parts }: EditorText): Promise<string> {
    if (root === null) throw new WharfError('not-found', 'the description is not saved in a folder yet')
    if (Object.hasOwn(parts, file)) return parts[file]!
    if (parseLocation(file).kind === 'local') return readSpecPart(file, {}, root)
    const known = this.#remoteFiles.get(file)
    if (known && Date.now() - known.readAt < REMOTE_FILE_MS) return known.text
    const text = await readSpecPart(file, { home: this.#home })
    this.#remoteFiles.set(file, { text, readAt: Date.now() })
    return text
  }
}

/** Those that could be fetched have been bundled, and are gone. */
function webReferencesIn(document: Node): string[] {
  const addresses = new Set<string>()
  walkDocument(document, (node) => {
    const address = referenceOf(node)?.split('#')[0]
    if (address && isWebAddress(address)) addresses.add(address)
  })
  return [...addresses]
}

function originOf(url: string): string {
  return url.split('/', 3).join('/')
}

/** An object under such a key is a property of that name. */
function keepIfObject(value: unknown): unknown {
  return typeof value === 'string' ? undefined : value
}
