import { isErrorOfKind, WharfError } from '../../shared/errors'
import type { Entry } from '../../shared/storage'
import type { Cancellable } from './backend'
import { errorAt } from './errors'
import { isFolderKey, isUnsafeKey, parentKey } from './keys'
import { forEachParallel } from './parallel'
import { listResuming } from './resume'
import { withRetry } from './retry'
import type { Scope } from './scope'
import { mayBeMisnamed, NOT_UTF8 } from './skipped'

const PARALLEL_REMOVALS = 16

export interface RemoveAllOptions extends Cancellable {
  /** Called with the number of files removed so far. */
  onProgress?(files: number): void
}

/** `top` is the backend's own key. */
export async function removeTree(scope: Scope, top: string, options: RemoveAllOptions): Promise<void> {
  const { backend, retry } = scope
  const { signal, onProgress } = options
  const folders = [top]
  const withMisnamed = new Set<string>()
  let removed = 0
  try {
    for await (const batch of listResuming(backend, { prefix: top, recursive: true, signal }, retry)) {
      const files: string[] = []
      for (const { key, reason } of batch) {
        if (reason === NOT_UTF8) withMisnamed.add(parentKey(key))
        else (isFolderKey(key) && !isUnsafeKey(key) ? folders : files).push(key)
      }
      await removeFiles(scope, files, signal)
      removed += files.length
      onProgress?.(removed)
    }
  } catch (thrown) {
    const wasAbsent = isErrorOfKind(thrown, 'not-found') && !(await backend.stat(top, { signal }))
    if (wasAbsent) return
    throw thrown
  }
  for (const folder of withMisnamed) {
    await withErrorLocation(scope, folder, signal, async () => backend.removeMisnamed?.(folder))
  }
  // A folder is listed before its content, so the reverse order empties each before it is removed.
  for (const folder of folders.reverse()) await removeFolder(scope, folder, signal)
}

async function removeFiles(scope: Scope, keys: string[], signal: AbortSignal | undefined): Promise<void> {
  const { backend, retry } = scope
  if (backend.removeMany) return withRetry(retry, signal, () => backend.removeMany!(keys, { signal }))
  // In the address of a request, `a/../b` could be taken for `b`, which lies outside the folder.
  const safe = keys.filter((key) => !isUnsafeKey(key))
  await forEachParallel(safe, PARALLEL_REMOVALS, (key) =>
    withErrorLocation(scope, key, signal, () => backend.remove(key, { signal })),
  )
}

/** The root itself stays, but has to be empty like any other. */
async function removeFolder(scope: Scope, folder: string, signal: AbortSignal | undefined): Promise<void> {
  const { backend, retry } = scope
  const checkIsEmpty = async (): Promise<void> => {
    const request = { prefix: folder, recursive: true, limit: 1, signal }
    for await (const [left] of listResuming(backend, request, retry)) throw stillThere(scope, left!)
  }
  if (folder === '') return checkIsEmpty()
  await withErrorLocation(scope, folder, signal, () => backend.rmdir(folder, { signal })).catch(
    async (thrown) => {
      if (isErrorOfKind(thrown, 'conflict')) await checkIsEmpty()
      throw thrown
    },
  )
}

function stillThere(scope: Scope, entry: Entry): WharfError {
  const { key, reason = mayBeMisnamed(key) ? NOT_UTF8 : undefined } = scope.present(entry)
  const cause = reason ? `it cannot be removed: ${reason}` : 'it is still there, or has just been written'
  return errorAt(scope.locationOf(key), new WharfError('conflict', cause))
}

/** Errors name the file that failed, not the folder that is being removed. */
function withErrorLocation(
  scope: Scope,
  full: string,
  signal: AbortSignal | undefined,
  work: () => Promise<void>,
): Promise<void> {
  return scope.run(full.slice(scope.prefix.length), { signal }, work)
}
