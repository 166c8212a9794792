// Several machines that sync with one store at once, all in memory, so that a schedule takes milliseconds.
import { AsyncLocalStorage } from 'node:async_hooks'
import { setImmediate as nextTurn } from 'node:timers/promises'
import Sqlite from 'libsql'
import { WharfError } from '../../../shared/errors'
import type { Entry } from '../../../shared/storage'
import type { Strategy, SyncReport } from '../../../shared/sync'
import { openDatabase, type Database } from '../../base/database'
import type {
  BackendFeatures,
  Chunks,
  CopyOptions,
  RemoveOptions,
  Source,
  WriteOptions,
} from '../../storage/backend'
import { MemoryBackend } from '../../storage/backends/memory/memory-backend'
import { fileInTheWay, notAFile } from '../../storage/errors'
import { parentKey } from '../../storage/keys'
import { NO_RETRY } from '../../storage/retry'
import { Storage } from '../../storage/storage'
import { tempFolder } from '../../testing/temp'
import { RootWatch } from '../apply/root-watch'
import { planAndApply } from '../passes'
import { pathOfKey } from '../paths'
import { Reporter } from '../reporter'
import { BaselineStore } from '../state/baseline-store'
import { newRunId } from '../trash/layout'

/** As on a disk, folders stay when they are emptied, and share no name with a file. */
export class MemoryDisk extends MemoryBackend {
  override readonly features: BackendFeatures = { ...new MemoryBackend().features, folders: 'real' }

  override async write(key: string, content: Chunks, options: WriteOptions) {
    await this.#makeRoom(key)
    return super.write(key, content, options)
  }

  override async copy(source: Source, key: string, options: CopyOptions) {
    await this.#makeRoom(key)
    return super.copy(source, key, options)
  }

  override async move(source: Source, key: string, options: CopyOptions) {
    await this.#makeRoom(key)
    return super.move(source, key, options)
  }

  override async mkdir(key: string) {
    if (key === '') return
    if (await this.stat(key.slice(0, -1))) throw fileInTheWay()
    await this.mkdir(parentKey(key))
    await super.mkdir(key)
  }

  async #makeRoom(key: string) {
    if (await this.stat(`${key}/`)) throw notAFile()
    await this.mkdir(parentKey(key))
  }
}

/** Like Ceph: it has no rename, and takes the condition of a deletion only to ignore it. */
export class CarelessBucket extends MemoryBackend {
  override readonly features: BackendFeatures = {
    ...new MemoryBackend().features,
    conditionalRemovals: false,
  }
  override move = undefined as never

  /**
   * The MD5s of files that a late deletion took, where their path changed yet again just before or after.
   * Tombstones do not bring those back.
   */
  readonly beyondRescue = new Set<string>()
  readonly #lastChange = new Map<string, { replaced?: string; swept?: string }>()

  override write(key: string, content: Chunks, options: WriteOptions) {
    return this.#noting(key, () => super.write(key, content, options))
  }

  override copy(source: Source, key: string, options: CopyOptions) {
    return this.#noting(key, () => super.copy(source, key, options))
  }

  override async remove(key: string, { ifVersion }: RemoveOptions = {}) {
    const taken = await this.stat(key)
    if (taken && ifVersion !== undefined && taken.version !== ifVersion) {
      const swept = taken.hashes!.md5!
      if (this.#lastChange.get(pathOfKey(key))?.replaced !== ifVersion) this.beyondRescue.add(swept)
      this.#lastChange.set(pathOfKey(key), { swept })
    }
    return super.remove(key)
  }

  async #noting(key: string, put: () => Promise<Entry>) {
    const [old, entry] = [await this.stat(key), await put()]
    const swept = this.#lastChange.get(pathOfKey(key))?.swept
    if (swept && swept !== entry.hashes!.md5) this.beyondRescue.add(swept)
    this.#lastChange.set(pathOfKey(key), { replaced: old?.version })
    return entry
  }
}

const skew = new AsyncLocalStorage<number>()

/** How far the clock of the machine that is running now is off. The store's is right. */
export const currentSkew = (): number => skew.getStore() ?? 0

export interface Call {
  machine: Machine
  method: string
}

/** Holds each call to the store until it is its turn. */
export class Scheduler {
  readonly #waiting = new Map<Call, () => void>()

  turnOf(call: Call): Promise<void> {
    return new Promise((resume) => this.#waiting.set(call, resume))
  }

  /** `choose` picks the call that goes on, from those that wait. */
  async drive<Result>(work: Promise<Result>, choose: (waiting: Call[]) => Call | Promise<Call>) {
    let isDone = false
    const done = work.finally(() => (isDone = true))
    done.catch(() => {})
    for (await nextTurn(); ; await nextTurn()) {
      if (isDone) return done
      if (this.#waiting.size === 0) continue
      const next = await choose([...this.#waiting.keys()])
      this.#waiting.get(next)!()
      this.#waiting.delete(next)
    }
  }
}

/** In memory, with the real schema. */
export function baselineDatabase(): Database {
  const real = openDatabase(tempFolder())
  const tables = real
    .prepare("SELECT sql FROM sqlite_schema WHERE tbl_name LIKE 'sync_%' AND sql NOT NULL")
    .all()
  real.close()
  const database = new Sqlite(':memory:')
  for (const { sql } of tables as { sql: string }[]) database.exec(sql)
  // Preparing a statement takes longer than all else that a run does here.
  const [prepare, prepared] = [database.prepare.bind(database), new Map()]
  database.prepare = (sql: string) => prepared.get(sql) ?? prepared.set(sql, prepare(sql)).get(sql)
  return database
}

export class Machine {
  readonly disk = new Storage(new MemoryDisk(), { retry: NO_RETRY })
  /** Until its next run, every call to the store fails, though the one that is on its way still arrives. */
  isCutOff = false

  constructor(
    readonly store: MemoryBackend,
    readonly database: Database,
    readonly skewMs = 0,
  ) {}

  /** Gives nothing if the run was cut off before it could report. */
  sync(conflict: Strategy, scheduler?: Scheduler): Promise<SyncReport | undefined> {
    this.isCutOff = false
    return skew.run(this.skewMs, async () => {
      const roots = { left: { storage: this.disk }, right: { storage: this.#reach(scheduler) } }
      const options = { mode: 'two-way', home: '', conflict, force: true, transfers: 2 } as const
      const reporter = new Reporter(newRunId(), options)
      const baseline = new BaselineStore(this.database, roots, true)
      try {
        await planAndApply({ roots, options, reporter, watch: new RootWatch(roots) }, baseline)
      } catch (thrown) {
        if (this.isCutOff) return undefined
        throw thrown
      }
      return reporter.finish()
    })
  }

  #reach(scheduler?: Scheduler): Storage {
    const { store } = this
    const refuseIfCutOff = (): void => {
      if (this.isCutOff) throw new WharfError('denied', 'cut off')
    }
    const send = async <Result>(method: string, request: () => Promise<Result>): Promise<Result> => {
      refuseIfCutOff()
      await scheduler?.turnOf({ machine: this, method })
      const result = await skew.run(0, request)
      refuseIfCutOff()
      return result
    }
    const backend = new Proxy(store, {
      get(_, name: string) {
        const member = Reflect.get(store, name)
        if (typeof member !== 'function') return member
        if (name === 'address') return member.bind(store)
        if (name !== 'list') return (...args: unknown[]) => send(name, () => member.apply(store, args))
        return async function* (...args: unknown[]) {
          const batches = member.apply(store, args)
          yield (await send<IteratorResult<unknown>>(name, () => batches.next())).value
          yield* batches
        }
      },
    })
    return new Storage(backend, { retry: NO_RETRY })
  }
}
