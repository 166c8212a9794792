import { WharfError } from '../../shared/errors'
import type { TrafficFormat } from '../../shared/traffic-files'
import { noEntriesWarning } from '../traffic/read/read-inputs'
import type { ReadOptions } from '../traffic/read/read-options'
import { isOwnHar, type RecordFormat } from '../traffic/write/encoders'
import { isSameLocation } from '../storage/same-location'
import { overwriteError } from './write-output'

type FileToRead = Parameters<NonNullable<ReadOptions['passOver']>>[0]

/**
 * Keeps `convert` and `merge` from destroying an input. A file may be rewritten in place in its own format,
 * and a second run over a folder replaces what the first wrote there.
 */
export class InPlaceGuard {
  /** The output's name as an input, once it is being read. */
  #inPlace: string | undefined
  #hasLoss = false
  readonly #format: TrafficFormat

  constructor(
    private readonly output: string,
    format: RecordFormat,
  ) {
    this.#format = format === 'har' ? 'har' : 'ir'
  }

  /** Whether a file is the output of an earlier run, and so must not be read. */
  isEarlierOutput({ name, format, isFound, start = '' }: FileToRead): boolean {
    if (!isSameLocation(name, this.output)) return false
    if (format !== this.#format || (isFound && format === 'har' && !isOwnHar(start)))
      throw overwriteError(this.output)
    if (!isFound) this.#inPlace = name
    return isFound
  }

  /** Hears of whatever could not be read. */
  noteLoss(message: string): void {
    if (!this.#inPlace || message === noEntriesWarning(this.#inPlace)) return
    this.#hasLoss ||= message.startsWith(this.#inPlace)
  }

  /** To call when all is read, before the output is put in its place. */
  check(inputs: readonly string[]): void {
    // An archive is an input that is never itself read as traffic.
    if (!this.#inPlace && inputs.some((input) => isSameLocation(input, this.output)))
      throw overwriteError(this.output)
    if (this.#hasLoss)
      throw new WharfError(
        'bad-input',
        `${this.output} was left as it is, because what could not be read of it would be lost. Name another output.`,
      )
  }
}
