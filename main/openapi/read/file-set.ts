import { toWharfError, WharfError } from '../../../shared/errors'
import { formatBytes, formatCount } from '../../../shared/format'
import { isWebAddress } from './addresses'
import { MAX_SPEC_BYTES, MAX_SPEC_FILES } from './limits'
import { parseSpec, type ParsedSpec, type ParseOptions } from './parse'

export interface ReadOptions extends ParseOptions {
  /** Gives the text of the file at a location. */
  read(location: string): Promise<string>
  /** Gives the text at a web address. Without it, such references stay as they are, with a warning. */
  readRemote?(url: string): Promise<string>
}

/** The files of one description, each read once. */
export class FileSet {
  readonly parsed = new Map<string, ParsedSpec>()
  readonly texts = new Map<string, string>()
  readonly #failures = new Map<string, WharfError>()
  readonly #options: ReadOptions
  #length = 0

  constructor(options: ReadOptions) {
    this.#options = options
  }

  canRead(location: string): boolean {
    return !isWebAddress(location) || this.#options.readRemote !== undefined
  }

  add(location: string, text: string): ParsedSpec {
    const parsed = parseSpec(text, this.#options)
    this.#length += text.length
    this.parsed.set(location, parsed)
    this.texts.set(location, text)
    return parsed
  }

  async open(location: string): Promise<ParsedSpec | WharfError> {
    const known = this.parsed.get(location) ?? this.#failures.get(location)
    if (known) return known
    if (this.parsed.size >= MAX_SPEC_FILES || this.#length > MAX_SPEC_BYTES) {
      const limits = `${formatCount(MAX_SPEC_FILES)} files or ${formatBytes(MAX_SPEC_BYTES)}`
      return new WharfError('limit', `the description has more than ${limits}`)
    }
    const { read, readRemote } = this.#options
    try {
      return this.add(location, await (isWebAddress(location) ? readRemote! : read)(location))
    } catch (thrown) {
      const error = toWharfError(thrown, location)
      if (error.kind === 'cancelled') throw error
      this.#failures.set(location, error)
      return error
    }
  }

  /** With those that could not be read, since a watcher has to notice when they appear. */
  get locations(): string[] {
    return [...this.parsed.keys(), ...this.#failures.keys()]
  }
}
