import { plural } from '../../../shared/format'
import { metadataOf } from '../docs'
import { fieldsOf } from '../lenient-fields'
import type { Batch } from './batch'
import { END, type ByteWindow } from './byte-window'
import { NotTraffic, type Layout } from './detect-format'
import { EntrySplitter } from './entry-splitter'
import type { ReadOptions } from './read-options'
import {
  CLOSE_OBJECT,
  COLON,
  COMMA,
  loadValue,
  OPEN_ARRAY,
  OPEN_OBJECT,
  QUOTE,
  skipValue,
} from './value-scanner'

type DocumentOptions = Pick<ReadOptions, 'guessBoundaries' | 'onWarning' | 'onMetadata'>

/** Keys and small values around the entries. Anything longer is passed over. */
const MAX_ENVELOPE_VALUE = 4 * 1024 * 1024

/** Walks a HAR or IR file, and yields its entries. Returns how many it met. */
export async function* splitDocument(
  window: ByteWindow,
  file: string,
  layout: Layout,
  options: DocumentOptions,
): AsyncGenerator<Batch, number> {
  const walk = new DocumentWalk(window, file, options)
  const isWhole = yield* walk.run(layout)
  const { count } = walk.cutter
  if (isWhole && !walk.foundEntries)
    throw new NotTraffic(file, 'is JSON, but holds no list of HAR entries or IR records')
  if (isWhole) return count
  const isCutOff = (await window.peek()) === END || (await loadValue(window)) === 'cut-off'
  const fault = isCutOff ? 'is cut off' : `is not valid JSON at line ${window.line},`
  if (count === 0) throw new NotTraffic(file, `${fault} before its first entry`)
  options.onWarning?.(
    `${file} ${fault} after ${plural(count, 'entry', 'entries')}. Anything after that is missing.`,
  )
  return count
}

/** Each step gives false when the file breaks off or stops being JSON. */
class DocumentWalk {
  readonly cutter: EntrySplitter
  foundEntries = false

  constructor(
    private readonly window: ByteWindow,
    private readonly file: string,
    private readonly options: DocumentOptions,
  ) {
    this.cutter = new EntrySplitter(window, file, options.guessBoundaries)
  }

  async *run(layout: Layout): AsyncGenerator<Batch, boolean> {
    this.foundEntries = layout !== 'wrapped'
    if (layout === 'sequence') return yield* this.cutter.values(false)
    if (layout === 'lines') {
      yield* this.cutter.lines()
      return true
    }
    // Files that were joined end to end hold several documents.
    for (let next = await this.window.peek(); next !== END; next = await this.window.peek()) {
      if (!(yield* next === OPEN_ARRAY ? this.#entries() : this.#object(true))) return false
    }
    return true
  }

  async *#object(isRoot: boolean): AsyncGenerator<Batch, boolean> {
    if (!(await this.#take(OPEN_OBJECT))) return false
    while (!(await this.#take(CLOSE_OBJECT))) {
      if ((await this.window.peek()) !== QUOTE) return false
      const key = await this.#smallValue()
      if (typeof key !== 'string' || !(await this.#take(COLON)) || !(yield* this.#member(key, isRoot)))
        return false
      await this.#take(COMMA)
    }
    return true
  }

  async *#member(key: string, isRoot: boolean): AsyncGenerator<Batch, boolean> {
    const next = await this.window.peek()
    if (key === 'log' && isRoot && next === OPEN_OBJECT) return yield* this.#object(false)
    if ((key === 'entries' || key === 'records') && next === OPEN_ARRAY) return yield* this.#entries()
    if (key !== 'metadata' && key !== 'version') return skipValue(this.window)
    const value = await this.#smallValue()
    if (!this.foundEntries && typeof value === 'string' && /^ir\.(?!v1$)/.test(value))
      throw new NotTraffic(this.file, `is IR version "${value}". Wharf reads "ir.v1"`)
    const metadata = metadataOf(fieldsOf(value))
    if (metadata) this.options.onMetadata?.(metadata)
    return value !== undefined
  }

  #entries(): AsyncGenerator<Batch, boolean> {
    this.foundEntries = true
    this.window.position++
    return this.cutter.values(true)
  }

  async #take(byte: number): Promise<boolean> {
    if ((await this.window.peek()) !== byte) return false
    this.window.position++
    return true
  }

  /** Undefined if it is cut off or not JSON. */
  async #smallValue(): Promise<unknown> {
    const { window } = this
    const end = await loadValue(window)
    if (end === 'cut-off') return undefined
    if (end === 'too-large' || end - window.position > MAX_ENVELOPE_VALUE)
      return (await skipValue(window)) ? null : undefined
    try {
      const value: unknown = JSON.parse(window.bytes.toString('utf8', window.position, end))
      window.moveTo(end)
      return value
    } catch {
      return undefined
    }
  }
}
