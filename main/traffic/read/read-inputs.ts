import type { FileOutcome, TrafficFormat } from '../../../shared/traffic-files'
import { joinErrors, toWharfError, WharfError } from '../../../shared/errors'
import type { Exchange } from '../../../shared/exchange'
import { mayHaveAttachments } from '../har/attachments'
import type { PostmanFiles } from '../postman/postman-files'
import { batchesOf } from '../recordings/recording'
import type { Batch } from './batch'
import { ByteWindow } from './byte-window'
import { splitDocument } from './split-document'
import { detectFormat, NotTraffic, type Detected } from './detect-format'
import { asUtf8 } from './encoding'
import { InputFinder, type Input, type InputFile } from './input-files'
import { Overlap } from './overlap'
import { parseInParts } from './parse-batch'
import type { ReadOptions } from './read-options'
import { DuplicateFinder } from './duplicate-finder'
import { unpack } from './unpack'
import type { OpenZip } from './zip'

/** Reads recordings, collections and IR records, in batches. The format is found from the content. */
export async function* readExchanges(
  inputs: readonly Input[],
  options: ReadOptions = {},
): AsyncGenerator<Exchange[]> {
  const warned = new Set<string>()
  const overlap = options.skipOverlap ? new Overlap() : undefined
  for await (const batch of readBatches(inputs, options)) {
    for await (const { exchanges: all, skipped, warnings } of parseInParts(batch)) {
      const exchanges = overlap?.newAmong(all, batch.fileNumber) ?? all
      options.signal?.throwIfAborted()
      for (const message of skipped) options.onSkip?.(message)
      for (const message of warnings) {
        if (!warned.has(message)) options.onWarning?.(message)
        warned.add(message)
      }
      if (exchanges.length > 0) yield exchanges
    }
  }
}

/** Like `readExchanges`, one record at a time. */
export async function* readRecords(
  inputs: Input | readonly Input[],
  options: ReadOptions = {},
): AsyncGenerator<Exchange> {
  for await (const exchanges of readExchanges([inputs].flat(), options)) yield* exchanges
}

/** The first half of `readExchanges`, for callers that run `parseInParts` on other threads. */
export async function* readBatches(
  inputs: readonly Input[],
  options: ReadOptions = {},
): AsyncGenerator<Batch> {
  const finder = new InputFinder(options)
  try {
    const names = inputs.map((input) => (typeof input === 'string' ? input : input.name))
    yield* new InputReader(options).read(await finder.filesOfAll(inputs), names.join(', '))
  } finally {
    await finder.close()
  }
}

export function noEntriesWarning(file: string): string {
  return `${file} holds no entries.`
}

const ZIP_START = '504b0304'
const START_BYTES = 200

/** A file of such a name was meant as traffic, so it is worth a warning when it is not. */
const TRAFFIC_NAME = /\.(?:har|ndjson|jsonl|chlsj|saz|mitm|postman_collection\.json)(?:\.gz|\.zst)?$/i

class InputReader {
  readonly #repeats = new DuplicateFinder()
  #postman: PostmanFiles | undefined
  #bytesDone = 0
  #bytesTotal: number | undefined
  #batches = 0
  #filesEnded = 0
  #hasSeveralFiles = false
  #hasTraffic = false
  /** What to throw if no file turns out to hold traffic. */
  readonly #faults: WharfError[] = []

  constructor(private readonly options: ReadOptions) {}

  async *read(files: InputFile[], subject: string): AsyncGenerator<Batch> {
    this.#hasSeveralFiles = files.length > 1
    if (files.every(({ size }) => size !== undefined))
      this.#bytesTotal = files.reduce((sum, { size }) => sum + size!, 0)
    for (const [index, file] of files.entries()) {
      const bytesBefore = this.#bytesDone
      try {
        yield* this.#numbered(this.#readOrReport(file, false))
      } catch (thrown) {
        if (this.options.signal?.aborted) throw thrown
        throw joinErrors([thrown, ...(await this.#faultsOf(files.slice(index + 1)))])
      }
      if (file.size !== undefined) this.#bytesDone = bytesBefore + file.size
    }
    yield* this.#numbered(this.#postman?.read((outcome) => this.#report(outcome)) ?? [])
    if (this.#hasTraffic) return
    throw this.#faults.length > 0
      ? joinErrors(this.#faults)
      : new WharfError('bad-input', `There is no HAR file, Postman collection or IR file in ${subject}.`)
  }

  /** Looks at the start of each named file that was still to be read, so that one run names all the bad ones. */
  async #faultsOf(files: InputFile[]): Promise<WharfError[]> {
    const { signal } = this.options
    const reader = new InputReader({
      signal,
      keepGoing: true,
      keepRepeats: true,
      passOver: () => 'is traffic',
    })
    for (const file of files.filter(({ size, isFound }) => size !== undefined && !isFound))
      await reader
        .#readOrReport(file, false)
        .next()
        .catch(() => {})
    return reader.#faults
  }

  async *#readOrReport(file: InputFile, isInArchive: boolean): AsyncGenerator<Batch> {
    const { keepGoing, keepRepeats, signal, onWarning } = this.options
    const { name, isFound, obstacle } = file
    const batchesBefore = this.#batches
    try {
      if (obstacle) throw new NotTraffic(name, `was not read: ${obstacle}`)
      const earlier = keepRepeats ? undefined : await this.#repeats.earlierCopyOf(file)
      if (earlier === undefined) yield* this.#readFile(file, isInArchive)
      else
        this.#report({
          name,
          state: 'passed-over',
          reason: `${name} has been read already${earlier === name ? '' : `, as ${earlier}`}.`,
        })
    } catch (thrown) {
      signal?.throwIfAborted()
      const error = toWharfError(thrown, name)
      const isNotTraffic = error instanceof NotTraffic
      if (isNotTraffic && isFound && !TRAFFIC_NAME.test(name))
        return this.#report({ name, state: 'passed-over', reason: error.message })
      // A failed file is skipped only if it has yielded no exchanges, so that no file is half imported.
      const isUntouched = this.#batches === batchesBefore && !isInArchive
      if (!(isNotTraffic ? keepGoing || isFound : keepGoing && isUntouched)) throw error
      this.#faults.push(error)
      if (!keepGoing) onWarning?.(error.message)
      this.#report({ name, state: 'failed', reason: error.message })
    }
  }

  async *#readFile(file: InputFile, isInArchive: boolean): AsyncGenerator<Batch> {
    const { name } = file
    const { onWarning = () => {} } = this.options
    const stored = new ByteWindow(this.#watch(await file.open(), isInArchive))
    let window = stored
    try {
      if (await stored.startsWith(ZIP_START)) return yield* this.#readArchive(file, stored, isInArchive)
      window = await unpack(stored, name, onWarning, file.expansion)
      window = await asUtf8(window)
      const detected = await detectFormat(window, name)
      const start = window.bytes.toString('utf8', window.position, window.position + START_BYTES)
      if (this.#passesOver(file, detected.format, start)) return
      if (detected.format.startsWith('postman')) return await this.#addPostmanFile(window, name)
      yield* this.#readEntries(await this.#batchesIn(window, name, detected), file, detected.format)
    } finally {
      await window.close()
      await stored.close()
    }
  }

  async *#readArchive(archive: InputFile, bytes: ByteWindow, isInArchive: boolean): AsyncGenerator<Batch> {
    if (isInArchive) throw new NotTraffic(archive.name, 'is an archive inside an archive. Unpack it first')
    if (archive.isFound && !/\.(?:zip|har|saz)$/i.test(archive.name))
      throw new NotTraffic(archive.name, 'is not traffic')
    const { withZip } = await import('./zip')
    yield* withZip(archive, bytes, (zip) => this.#readMembers(archive, zip))
  }

  async *#readMembers(archive: InputFile, { names, files, read }: OpenZip): AsyncGenerator<Batch> {
    const { name } = archive
    const { isFiddlerArchive, readFiddlerArchive } = await import('../recordings/fiddler')
    if (isFiddlerArchive(names)) {
      if (this.#passesOver(archive, 'fiddler')) return
      const sessions = readFiddlerArchive(names, read, name, this.options.onWarning ?? (() => {}))
      return yield* this.#readEntries(batchesOf(sessions, name), archive, 'fiddler')
    }
    this.#hasSeveralFiles = true
    for (const member of files) yield* this.#readOrReport(member, true)
  }

  async #batchesIn(
    window: ByteWindow,
    name: string,
    detected: Detected,
  ): Promise<AsyncGenerator<Batch, number>> {
    if ('layout' in detected) return splitDocument(window, name, detected.layout, this.options)
    if (detected.format === 'vcr')
      return batchesOf((await import('../recordings/vcr')).readCassette(window, name), name)
    const { readFlows } = await import('../recordings/mitmproxy')
    return batchesOf(readFlows(window, name, this.options.onWarning ?? (() => {})), name)
  }

  async *#readEntries(
    batches: AsyncGenerator<Batch, number>,
    file: InputFile,
    format: TrafficFormat,
  ): AsyncGenerator<Batch> {
    const entries = yield* this.#emit(batches, file)
    if (entries === 0) this.options.onWarning?.(noEntriesWarning(file.name))
    this.#report({ name: file.name, state: 'read', format, entries })
  }

  #passesOver({ name, isFound = false }: InputFile, format: TrafficFormat, start?: string): boolean {
    const reason = this.options.passOver?.({ name, format, isFound, start })
    if (reason) this.#report({ name, state: 'passed-over', reason: `${name} ${reason}.` })
    return Boolean(reason)
  }

  async #addPostmanFile(window: ByteWindow, name: string): Promise<void> {
    this.#postman ??= new (await import('../postman/postman-files')).PostmanFiles(this.options)
    const environment = await this.#postman.add(window, name)
    if (!environment) return
    this.options.onFile?.(environment)
    this.#faults.push(
      new WharfError(
        'bad-input',
        `${name} is a Postman environment, which holds no requests. Give it together with its collection.`,
      ),
    )
  }

  /** Tells each batch where its attached bodies are, and passes on the count of entries. */
  async *#emit(
    batches: AsyncGenerator<Batch, number>,
    { attachments }: InputFile,
  ): AsyncGenerator<Batch, number> {
    for (;;) {
      const { done, value: batch } = await batches.next()
      if (done) return batch
      this.options.signal?.throwIfAborted()
      this.#batches++
      if (!('bytes' in batch) || attachments === undefined) yield batch
      else if (typeof attachments === 'string')
        yield { ...batch, folder: { location: attachments, home: this.options.home } }
      // An archive is open only on this thread, and only for now.
      else if (mayHaveAttachments(batch.bytes)) yield* parseInParts(batch, attachments)
      else yield batch
    }
  }

  async *#numbered(batches: AsyncIterable<Batch> | Iterable<Batch>): AsyncGenerator<Batch> {
    for await (const batch of batches)
      yield this.#hasSeveralFiles ? { ...batch, fileNumber: this.#filesEnded } : batch
  }

  #report(outcome: FileOutcome): void {
    this.#filesEnded++
    this.#hasTraffic ||= outcome.state === 'read'
    this.options.onFile?.(outcome)
  }

  /** An archive's members are no part of the total, which counts the archive itself. */
  async *#watch(chunks: AsyncIterable<Uint8Array>, isInArchive: boolean): AsyncGenerator<Uint8Array> {
    for await (const chunk of chunks) {
      this.options.signal?.throwIfAborted()
      if (!isInArchive) this.#bytesDone += chunk.length
      this.options.onProgress?.(this.#bytesDone, this.#bytesTotal)
      yield typeof chunk === 'string' ? Buffer.from(chunk) : chunk
    }
  }
}
