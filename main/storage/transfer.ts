import { isErrorOfKind, toWharfError, WharfError, type ErrorKind } from '../../shared/errors'
import type { Entry, TransferProgress } from '../../shared/storage'
import type { Cancellable } from './backend'
import { errorAt, fileInTheWay } from './errors'
import { asFolderKey, isUnsafeKey } from './keys'
import { CaseCollisions } from './case-collisions'
import { checkIsNotTemporary, type Place } from './locations'
import { forEachParallel } from './parallel'
import { hasSameSizeAndTime } from './same-content'
import { isOtherThanFile } from './skipped'
import type { Storage } from './storage'

const PARALLEL_FILES = 8
/** Kinds of error that concern the whole server or disk rather than one file. */
const FATAL_ERROR_KINDS = new Set<ErrorKind>(['unavailable', 'denied', 'no-space'])
const MAX_FAULTS_IN_A_ROW = 8

export interface TransferRequest extends Cancellable {
  move?: boolean
  /** Leaves files that are already at the destination, and reports them as skipped. */
  keepExisting?: boolean
  /** After an interruption: counts a file of the same size and time at the destination as copied. */
  resume?: boolean
  /** Leaves, as skipped, a file at the destination that was changed after this time. */
  keepNewerThan?: number
  onProgress?(progress: Readonly<TransferProgress>): void
  onSkip(message: string): void
  /** Hears of a file in a folder that failed while the rest go on. */
  onFailure(error: WharfError): void
}

/** Copies or moves a file, or a folder with all in it, so that it becomes `target`. Folders are merged. */
export async function transfer(
  source: Place,
  target: Place,
  request: TransferRequest,
): Promise<TransferProgress> {
  const run = new Transfer(request)
  const entry = await source.storage.stat(source.key, request)
  if (entry.kind === 'folder') await run.folder(entry, source, target)
  else if (entry.kind === 'file' || isRename(entry, source, target, request))
    await run.file(entry, source, target)
  else
    throw errorAt(
      source.storage.locationOf(source.key),
      new WharfError('unsupported', `${entry.reason}, and cannot be copied`),
    )
  await target.storage.flush()
  return run.progress
}

/** How much a transfer of `source` has to do. */
export async function measure({ storage, key }: Place, { signal }: Cancellable): Promise<TransferProgress> {
  const top = await storage.stat(key, { signal })
  if (top.kind !== 'folder') return { files: 1, bytes: top.size }
  const total = { files: 0, bytes: 0 }
  // What cannot be read is reported by the transfer itself.
  for await (const entry of storage.entries({
    prefix: top.key,
    recursive: true,
    signal,
    onUnreadable() {},
  })) {
    if (entry.kind !== 'file') continue
    total.files++
    total.bytes += entry.size
  }
  return total
}

class Transfer {
  readonly progress: TransferProgress = { files: 0, bytes: 0 }
  readonly #request: TransferRequest
  #faultsInARow = 0

  constructor(request: TransferRequest) {
    this.#request = request
  }

  async folder(top: Entry, source: Place, target: Place): Promise<void> {
    const { move, signal, onFailure } = this.#request
    const [from, to] = [source.storage.sub(source.key), target.storage.sub(target.key)]
    if (isInside(to, '', from, move)) {
      throw errorAt(from.location, new WharfError('bad-input', 'a folder cannot be put inside itself'))
    }
    checkIsNotTemporary(target.storage, target.key)
    const existing = await target.storage.find(target.key, { signal })
    if (existing && existing.kind !== 'folder' && to.features.folders === 'real') {
      throw errorAt(target.storage.locationOf(target.key), fileInTheWay())
    }
    const canRename = move && !existing && source.key !== '' && target.key !== ''
    if (
      canRename &&
      (await source.storage.renameFolder(source.key, target.key, { to: target.storage, signal }))
    )
      return

    const folders: string[] = []
    const collisions = new CaseCollisions(to)
    // Files whose names differ from earlier ones only in case are copied last, when a collision can be detected.
    const twinsOf = new Map<Entry, readonly string[]>()
    const entries = withEmptyFolders(
      { ...top, key: '' },
      from.entries({ recursive: true, signal, onUnreadable: (_, error) => onFailure(error) }),
      folders,
      from.features.folders === 'implied',
    )
    const send = async (entry: Entry): Promise<void> => {
      const refuse = (cause: string): WharfError =>
        errorAt(from.locationOf(entry.key), new WharfError('conflict', cause))
      // As when `a/` is emptied into its parent and holds another `a`.
      if (!isUnsafeKey(entry.key) && isInside(to, entry.key, from, move)) {
        throw refuse('it would land inside the folder that it comes from')
      }
      const replaced = await collisions.replacedBy(entry.key, twinsOf.get(entry) ?? [], { signal })
      if (replaced !== undefined) {
        throw refuse(`the destination cannot tell its name from that of ${from.locationOf(replaced)}`)
      }
      if (entry.kind === 'folder') await to.mkdir(entry.key, { signal })
      else await this.file(entry, { storage: from, key: entry.key }, { storage: to, key: entry.key })
    }
    await forEachParallel(entries, PARALLEL_FILES, async (entry) => {
      const twins = entry.kind === 'folder' || to.features.folders !== 'real' ? [] : collisions.add(entry.key)
      if (twins.length > 0) twinsOf.set(entry, twins)
      else await this.#isolatingFailure(() => send(entry))
    })
    for (const entry of twinsOf.keys()) await this.#isolatingFailure(() => send(entry))
    if (move) await removeEmptied(source, folders, signal)
  }

  async file(entry: Entry, source: Place, target: Place): Promise<void> {
    const { move, keepExisting, signal, onSkip } = this.#request
    const refuse = (kind: ErrorKind, cause: string): WharfError =>
      errorAt(source.storage.locationOf(source.key), new WharfError(kind, cause))
    const leave = (cause: string): void =>
      onSkip(`${target.storage.locationOf(target.key)} was left as it is: ${cause}`)
    if (entry.kind === 'skipped' && !isRename(entry, source, target, this.#request)) {
      if (move || !isOtherThanFile(entry)) {
        throw refuse('unsupported', `it was not ${move ? 'moved' : 'copied'}, because ${entry.reason}`)
      }
      return onSkip(`${source.storage.locationOf(source.key)} was skipped: ${entry.reason}`)
    }
    // The link may well lead to that very file, whose content would then be gone.
    if (
      entry.kind === 'skipped' &&
      !keepExisting &&
      (await target.storage.findFile(target.key, { signal }))
    ) {
      throw refuse(
        'conflict',
        `${entry.reason}, and may not replace the file ${target.storage.locationOf(target.key)}`,
      )
    }
    checkIsNotTemporary(target.storage, target.key)
    const earlier = await this.#existingTarget(source, target)
    if (earlier === 'changed') return leave('it has changed since the transfer began')
    let counted = 0
    const count = (bytes: number): void => {
      this.progress.bytes += bytes - counted
      counted = bytes
      this.#request.onProgress?.(this.progress)
    }
    try {
      if (earlier !== 'copied') {
        const options = { to: target.storage, ifAbsent: keepExisting, signal, onProgress: count }
        await source.storage[move ? 'move' : 'copy'](source.key, target.key, options)
      }
      this.progress.files++
      count(entry.size)
    } catch (thrown) {
      count(0)
      if (!keepExisting || !isErrorOfKind(thrown, 'already-exists')) throw thrown
      leave('it already exists')
    }
  }

  /** What an interrupted run, or the user since then, has put at the destination. */
  async #existingTarget(source: Place, target: Place): Promise<'copied' | 'changed' | undefined> {
    const { move, resume, keepNewerThan, signal } = this.#request
    if (!resume && keepNewerThan === undefined) return undefined
    const there = await target.storage.findFile(target.key, { signal })
    const here = there && (await source.storage.findFile(source.key, { signal }))
    if (!there || !here) return undefined
    const isCopy = hasSameSizeAndTime(
      { storage: source.storage, entry: here },
      { storage: target.storage, entry: there },
    )
    if (isCopy) return resume && !move ? 'copied' : undefined
    return there.modifiedAt > (keepNewerThan ?? Infinity) ? 'changed' : undefined
  }

  async #isolatingFailure(work: () => Promise<void>): Promise<void> {
    try {
      await work()
      this.#faultsInARow = 0
    } catch (thrown) {
      const error = toWharfError(thrown)
      if (FATAL_ERROR_KINDS.has(error.kind)) this.#faultsInARow++
      if (error.kind === 'cancelled') throw error
      if (this.#faultsInARow >= MAX_FAULTS_IN_A_ROW) {
        const message = `${error.message}. After ${MAX_FAULTS_IN_A_ROW} failures in a row, the rest was not tried.`
        throw new WharfError(error.kind, message, { cause: error, retryable: error.retryable })
      }
      this.#request.onFailure(error)
    }
  }
}

/** A link cannot be copied, but within one server it can be renamed. */
function isRename(entry: Entry, source: Place, target: Place, { move = false }: TransferRequest): boolean {
  return (
    move &&
    isOtherThanFile(entry) &&
    source.storage.features.serverMove &&
    source.storage.backend.server === target.storage.backend.server
  )
}

/** Whether a write to `key` would land in `folder`. A copy reads only the first place of a multi-writer. */
function isInside(storage: Storage, key: string, folder: Storage, move: boolean | undefined): boolean {
  const folders = move ? folder.addresses() : [folder.address()]
  return storage.addresses(key).some((address) => folders.some((each) => address.startsWith(each)))
}

/**
 * Passes on files, and only those folders that no file will bring into being. Notes all in `folders`.
 * Where folders `areMarkers`, as in a bucket, one with a size has content of its own.
 */
async function* withEmptyFolders(
  top: Entry,
  entries: AsyncIterable<Entry>,
  folders: string[],
  areMarkers: boolean,
): AsyncGenerator<Entry> {
  let maybeEmpty: Entry | undefined
  function* pass(entry: Entry): Generator<Entry> {
    if (maybeEmpty && (entry.kind === 'skipped' || !entry.key.startsWith(maybeEmpty.key))) yield maybeEmpty
    maybeEmpty = entry.kind === 'folder' ? entry : undefined
    if (!maybeEmpty) yield entry
    else if (!areMarkers || entry.size === 0) folders.push(entry.key)
    else yield { ...entry, kind: 'skipped', reason: 'it is a folder marker with content of its own' }
  }
  yield* pass(top)
  for await (const entry of entries) yield* pass(entry)
  if (maybeEmpty) yield maybeEmpty
}

/** Whatever was skipped, has failed or has arrived meanwhile keeps its folder. */
async function removeEmptied(
  { storage, key }: Place,
  folders: string[],
  signal?: AbortSignal,
): Promise<void> {
  for (const folder of folders.reverse().map((inner) => asFolderKey(key) + inner)) {
    if (folder === '') continue
    await storage.rmdir(folder, { signal }).catch((thrown) => {
      if (!isErrorOfKind(thrown, 'conflict')) throw thrown
    })
  }
}
