import { formatBytes } from '../../../shared/format'
import { MAX_ENTRY_BYTES } from '../limits'
import { describePlace, type Batch, type RawBatch } from './batch'
import { END, NEWLINE, SPACE, type ByteWindow } from './byte-window'
import { CLOSE_ARRAY, COMMA, loadValue, OPEN_OBJECT, skipValue, ValueScanner } from './value-scanner'

const TOO_LARGE = `it is larger than the limit of ${formatBytes(MAX_ENTRY_BYTES)}`

/** The boundary between two HAR entries. Used only to resynchronise after damaged input. */
const NEXT_HAR_ENTRY =
  /\}\s{0,200},\s{0,200}(?=\{\s{0,200}"(?:startedDateTime|pageref|request|cache|connection|serverIPAddress|time"\s?:\s?[\d.]+,\s*"(?!opcode|type|data)\w+|_(?:initiator|connectionId|fromCache|priority|id))")/
const RECOVERY_STEP = 1024 * 1024
const RECOVERY_OVERLAP = 1024
/** Each recovery may scan a whole entry's worth of bytes in vain. */
const MAX_RECOVERIES = 100

/** Cuts the entries of one file into batches, without parsing them. */
export class EntrySplitter {
  /** Entries met so far, whether or not they could be read. */
  count = 0
  readonly #window: ByteWindow
  readonly #file: string
  #spans: RawBatch['spans'] = []
  #recoveries = 0
  readonly #mayGuess: boolean
  /** What stood between the first two HAR entries, with the next one's first key. */
  #separator: Buffer | undefined

  constructor(window: ByteWindow, file: string, mayGuess: boolean = false) {
    this.#mayGuess = mayGuess
    this.#window = window
    this.#file = file
  }

  /** Cuts values up to and including a `]`, if `inArray`, or else to the end. False if the file breaks off. */
  async *values(inArray: boolean): AsyncGenerator<Batch, boolean> {
    const window = this.#window
    for (;;) {
      const next = this.#cutWholeValues()
      yield* this.#flush()
      if (next === END) {
        if (!(await window.refill())) return !inArray
      } else if (next === CLOSE_ARRAY) {
        window.position++
        if (inArray) return true
      } else if (!(yield* this.#cutAcrossRefills())) return false
    }
  }

  /** Cuts one value from each line that is not blank. */
  async *lines(): AsyncGenerator<Batch> {
    const window = this.#window
    for (;;) {
      while (window.skipSpace() !== END) {
        const end = window.bytes.indexOf(NEWLINE, window.position)
        if (end < 0 || end - window.position > MAX_ENTRY_BYTES) break
        this.#add(end, 0)
      }
      yield* this.#flush()
      if (window.unread > MAX_ENTRY_BYTES) {
        yield this.#skip(TOO_LARGE)
        await this.#skipLine()
      } else if (!(await window.refill(MAX_ENTRY_BYTES))) break
    }
    if (window.unread > 0) this.#add(window.bytes.length, 0)
    yield* this.#flush()
  }

  /** The quick path: takes the values that lie wholly in the window, and gives the byte at which it stopped. */
  #cutWholeValues(): number {
    const window = this.#window
    for (;;) {
      const next = window.skipSpace()
      if (next === END || next === CLOSE_ARRAY) return next
      if (next === COMMA) {
        window.position++
        continue
      }
      const guess = this.#separator ? window.bytes.indexOf(this.#separator, window.position) : END
      if (guess !== END && guess - window.position < MAX_ENTRY_BYTES) {
        this.#add(guess + 1, 0)
        continue
      }
      const scanner = new ValueScanner()
      const end = scanner.scan(window.bytes, window.position)
      const length = end - window.position
      if (length <= 0 || length > MAX_ENTRY_BYTES || !mayFollowValue(byteAfter(window.bytes, end)))
        return next
      this.#add(end, scanner.lines)
      if (this.#mayGuess) this.#separator ??= separatorAt(window.bytes, end - 1)
    }
  }

  /** Takes one value that is long, last or damaged. False if nothing after it can be read. */
  async *#cutAcrossRefills(): AsyncGenerator<Batch, boolean> {
    const window = this.#window
    const end = await loadValue(window)
    if (typeof end === 'number' && end > window.position) {
      const length = end - window.position
      const following = byteAfter(await window.ahead(length + RECOVERY_OVERLAP), length)
      if (following === END || mayFollowValue(following)) {
        const { position, line } = window
        window.moveTo(position + length)
        this.#spans.push([position, position + length, line])
        this.count++
        return true
      }
    }
    if (typeof end === 'string' && this.#findNextEntry(window.unread) === END) {
      if (end === 'cut-off') return false
      yield this.#skip(TOO_LARGE)
      return skipValue(window)
    }
    yield this.#skip('it is not valid JSON: its quotes or brackets do not match')
    return ++this.#recoveries <= MAX_RECOVERIES && this.#moveToNextEntry()
  }

  #findNextEntry(within: number): number {
    const { bytes, position } = this.#window
    for (let from = position; from < position + within; from += RECOVERY_STEP) {
      const found = NEXT_HAR_ENTRY.exec(
        bytes.toString('latin1', from, from + RECOVERY_STEP + RECOVERY_OVERLAP),
      )
      if (found) return from + found.index + found[0].length
    }
    return END
  }

  async #moveToNextEntry(): Promise<boolean> {
    const window = this.#window
    for (;;) {
      const next = this.#findNextEntry(window.unread)
      window.moveTo(next === END ? Math.max(window.position, window.bytes.length - RECOVERY_OVERLAP) : next)
      if (next !== END) return true
      if (!(await window.refill())) return false
    }
  }

  async #skipLine(): Promise<void> {
    const window = this.#window
    do {
      const end = window.bytes.indexOf(NEWLINE, window.position)
      window.position = end < 0 ? window.bytes.length : end
    } while (window.unread === 0 && (await window.refill()))
  }

  #add(end: number, lines: number): void {
    const window = this.#window
    this.#spans.push([window.position, end, window.line])
    this.count++
    window.position = end
    window.line += lines
  }

  #skip(cause: string): Batch {
    const place = describePlace({ file: this.#file, entry: ++this.count, line: this.#window.line })
    return { exchanges: [], skipped: [`${place}: ${cause}`], warnings: [] }
  }

  *#flush(): Generator<Batch> {
    const spans = this.#spans
    if (spans.length === 0) return
    this.#spans = []
    yield {
      file: this.#file,
      bytes: this.#window.release(),
      spans,
      firstEntry: this.count - spans.length + 1,
    }
  }
}

function separatorAt(bytes: Buffer, start: number): Buffer | undefined {
  const found = /^\}\s*,\s*\{\s*"startedDateTime"/.exec(bytes.toString('latin1', start, start + 100))
  return found ? Buffer.from(found[0]) : undefined
}

function byteAfter(bytes: Uint8Array, end: number): number {
  for (let at = end; at < bytes.length; at++) if (bytes[at]! > SPACE) return bytes[at]!
  return END
}

function mayFollowValue(byte: number): boolean {
  return byte === COMMA || byte === CLOSE_ARRAY || byte === OPEN_OBJECT
}
