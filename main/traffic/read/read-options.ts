import type { CollectionSource, FileOutcome, TrafficFormat } from '../../../shared/traffic-files'
import type { ApiMetadata } from '../../../shared/exchange'
import type { PostmanOptions } from '../postman/options'

export interface ReadOptions {
  signal?: AbortSignal
  /** The data folder that holds saved connections. The user's own unless set. */
  home?: string
  postman?: PostmanOptions
  /**
   * Asked once a file's format is known. `start` is the beginning of its text. A reason, such as
   * `is the output`, has it passed over.
   */
  passOver?(file: {
    name: string
    format: TrafficFormat
    isFound: boolean
    start?: string
  }): string | undefined
  /** Read a file even if an earlier one had the same bytes. */
  keepRepeats?: boolean
  /** Leave out exchanges that an earlier file brought, as a second export from one browser tab repeats the first. */
  skipOverlap?: boolean
  /** Report a file that holds no traffic, or cannot be opened, through `onFile` and go on, instead of failing. */
  keepGoing?: boolean
  /**
   * Finds the ends of HAR entries by searching for what stood between the first two, which costs a quarter
   * of scanning. A wrong guess cannot parse, so the result is exact if nothing is skipped. If something
   * is, discard the result and read again without this.
   */
  guessBoundaries?: boolean
  /** Something was read, but perhaps not all or not as meant: a file that is cut off, a missing body. */
  onWarning?(message: string): void
  /** An entry could not be read. The message names its file, place and cause. */
  onSkip?(message: string): void
  /** In bytes of the inputs as they are stored. The total is unknown for streams. */
  onProgress?(done: number, total: number | undefined): void
  /** After each file, whether it was read or not. */
  onFile?(outcome: FileOutcome): void
  /** Postman variables that had no value. Without this, they are named in a warning. */
  onUnresolved?(names: string[]): void
  /** After the last exchange of a Postman collection, and before its `onFile`. */
  onCollection?(source: CollectionSource): void
  /** A collection or batch file says something about the API as a whole. */
  onMetadata?(metadata: ApiMetadata): void
}
