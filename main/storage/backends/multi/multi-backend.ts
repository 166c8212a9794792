import { toWharfError, WharfError } from '../../../../shared/errors'
import type { Entry } from '../../../../shared/storage'
import type {
  Backend,
  BackendFeatures,
  Cancellable,
  Chunks,
  ListOptions,
  OpenFile,
  Properties,
  ReadOptions,
  RemoveOptions,
  WriteOptions,
} from '../../backend'
import { isFolderKey } from '../../keys'
import { hasSameContent, hasSameSizeAndTime, type StoredFile } from '../../same-content'
import type { Storage } from '../../storage'
import { writeToAll } from './multi-write'
import { MultiError, MemberFailures, type WriteMode } from './member-failures'

export interface MultiOptions {
  /** `all` unless given. */
  mode?: WriteMode
  /** Hears of each member's failure that did not fail the whole operation. */
  onFailure(error: WharfError): void
}

/** Changes go to every member. Reads and listings come from the first that can be reached. */
export class MultiBackend implements Backend {
  readonly features: BackendFeatures
  readonly #members: readonly Storage[]
  readonly #mode: WriteMode
  readonly #onFailure: MultiOptions['onFailure']

  /** Closing it closes the members. */
  constructor(members: readonly Storage[], { mode = 'all', onFailure }: MultiOptions) {
    if (members.length === 0) throw new WharfError('usage', 'A multi-writer needs at least one storage.')
    if (new Set(members.map((member) => member.address())).size < members.length) {
      throw new WharfError('bad-input', 'two of its locations are the same place')
    }
    this.#members = members
    this.#mode = mode
    this.#onFailure = onFailure
    this.features = commonFeatures(members)
  }

  address(key: string): string {
    return this.#members[0]!.address(key)
  }

  addresses(key: string): string[] {
    return this.#members.flatMap((member) => member.addresses(key))
  }

  stat(key: string, options: Cancellable): Promise<Entry | undefined> {
    const isExact = isFolderKey(key) || this.features.folders === 'real'
    return this.#fromFirst((member) => (isExact ? member.find(key, options) : member.findFile(key, options)))
  }

  async *list(options: ListOptions & { prefix: string }): AsyncGenerator<Entry[]> {
    const { first, rest } = await this.#fromFirst(async (member) => {
      const batches = member.batches(options)
      return { first: await batches.next(), rest: batches }
    })
    if (!first.done) yield first.value
    yield* rest
  }

  read(key: string, options: ReadOptions): Promise<OpenFile> {
    return this.#fromFirst((member) => member.open(key, options))
  }

  write(key: string, content: Chunks, options: WriteOptions): Promise<Entry> {
    const onLeftOver = ({ kind, message }: WharfError): void =>
      this.#onFailure(new WharfError(kind, `A failed write could not be taken back. ${message}`))
    const write = { ...options, mayUndo: this.#mode !== 'best-effort', onLeftOver }
    return this.#tallied((tally) => writeToAll(tally, key, content, write))
  }

  async remove(key: string, { signal, ifVersion }: RemoveOptions): Promise<void> {
    if (ifVersion !== undefined) await this.#checkAgree(key, { signal })
    await this.#onAll((member) => member.remove(key, { signal }))
  }

  async mkdir(key: string, options: Cancellable): Promise<void> {
    await this.#onAll((member) => member.mkdir(key, options))
  }

  async rmdir(key: string, options: Cancellable): Promise<void> {
    await this.#onAll((member) => member.rmdir(key, options))
  }

  async setProperties(key: string, properties: Properties, options: Cancellable): Promise<Entry> {
    if (this.features.metadata === 'none')
      throw new WharfError('unsupported', 'not all of its locations keep metadata')
    const [first] = await this.#onAll((member) => member.setProperties(key, properties, options))
    return first!.stat(key, options)
  }

  async flush(): Promise<void> {
    await this.#onAll((member) => member.flush())
  }

  async close(): Promise<void> {
    await this.#onAll((member) => member.close())
  }

  /** The caller has seen, and perhaps moved, only one member's file. Another may hold a newer one. */
  async #checkAgree(key: string, options: Cancellable): Promise<void> {
    const files: StoredFile[] = []
    for (const storage of this.#members) {
      // One that cannot be reached fails the removal too, and is reported then.
      const entry = await storage.findFile(key, options).catch(() => undefined)
      if (entry) files.push({ storage, entry })
    }
    const [first, ...others] = files
    for (const other of others) {
      if (hasSameSizeAndTime(first!, other) || (await hasSameContent(first!, other, options))) continue
      const [a, b] = [first!, other].map(({ storage }) => storage.locationOf(key))
      throw new WharfError('conflict', `it was not removed, because ${a} and ${b} differ`)
    }
  }

  /** Gives the members on which it succeeded. */
  #onAll(work: (member: Storage) => Promise<unknown>): Promise<Storage[]> {
    return this.#tallied(async (tally) => {
      await tally.onEach(work)
      tally.throwIfLost()
      return tally.standing
    })
  }

  async #tallied<Result>(work: (tally: MemberFailures) => Promise<Result>): Promise<Result> {
    const tally = new MemberFailures(this.#members, this.#mode)
    const result = await work(tally)
    for (const failure of tally.failures.values()) this.#onFailure(failure)
    return result
  }

  async #fromFirst<Result>(work: (member: Storage) => Promise<Result>): Promise<Result> {
    const failures: WharfError[] = []
    for (const member of this.#members) {
      try {
        const result = await work(member)
        for (const failure of failures) this.#onFailure(failure)
        return result
      } catch (thrown) {
        const error = toWharfError(thrown)
        if (error.kind !== 'unavailable' && error.kind !== 'denied') throw memberReason(error)
        failures.push(error)
      }
    }
    throw new MultiError(failures, this.#members.length)
  }
}

/** An error such as "not found" is reported for the multi-writer's location, not for a member's. */
function memberReason(error: WharfError): unknown {
  return error.cause instanceof WharfError ? error.cause : error
}

function commonFeatures(members: readonly Storage[]): BackendFeatures {
  const all = members.map(({ features }) => features)
  const precisions = all.flatMap(({ timePrecisionMs }) => timePrecisionMs ?? [])
  const keptIn = (place: BackendFeatures['metadata']): boolean =>
    all.some(({ metadata }) => metadata === place)
  return {
    folders: all.every(({ folders }) => folders === 'real') ? 'real' : 'implied',
    conditionalWrites: false,
    metadata: keptIn('none') ? 'none' : keptIn('sidecar') ? 'sidecar' : 'native',
    timePrecisionMs: precisions.length === all.length ? Math.max(...precisions) : undefined,
    listsWrittenTimes: all.every(({ listsWrittenTimes }) => listsWrittenTimes),
    hashes: [],
  }
}
