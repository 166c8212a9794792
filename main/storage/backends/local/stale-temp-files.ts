import { opendirSync, rmSync } from 'node:fs'
import { opendir } from 'node:fs/promises'
import { join } from 'node:path'
import { WharfError } from '../../../../shared/errors'
import { isProcessRunning } from '../../../base/processes'
import { notEmpty } from '../../errors'
import { ABANDONED_AFTER_MS, isTemporaryName, writerOf } from '../../keys'
import { statIfPresent } from './local-root'
import { SIDECAR_FOLDER } from './sidecar'

/** On a shared disk, a process that is unknown here may be writing from another computer. */
const ORPHANED_AFTER_MS = 60_000

/** Removes a temporary file whose write was killed. It is housekeeping, and so never fails. */
export function removeIfAbandoned(folder: string, name: string): void {
  const path = join(folder, name)
  try {
    const quietMs = Date.now() - (statIfPresent(path)?.ctimeMs ?? Infinity)
    if (quietMs > (isBeingWritten(name) ? ABANDONED_AFTER_MS : ORPHANED_AFTER_MS)) rmSync(path)
  } catch {
    // It stays hidden, and is tried again another time.
  }
}

export async function removeStaleTempFiles(folder: string): Promise<void> {
  try {
    for await (const { name } of await opendir(folder, { bufferSize: 1024 })) {
      if (isTemporaryName(name)) removeIfAbandoned(folder, name)
    }
  } catch {
    // A folder that cannot be listed may still be written to.
  }
}

/** Clears a folder of Wharf's own hidden files, provided that it holds nothing else. */
export function removeOwnFilesIfAlone(folder: string): void {
  const leftovers: string[] = []
  const items = opendirSync(folder)
  try {
    for (let item = items.readSync(); item; item = items.readSync()) {
      if (!isTemporaryName(item.name) && item.name !== SIDECAR_FOLDER) throw notEmpty()
      if (isBeingWritten(item.name)) throw new WharfError('conflict', 'a file in it is still being written')
      leftovers.push(item.name)
    }
  } finally {
    items.closeSync()
  }
  for (const name of leftovers) rmSync(join(folder, name), { recursive: true, force: true })
}

function isBeingWritten(name: string): boolean {
  const pid = writerOf(name)
  return pid !== undefined && isProcessRunning(pid)
}
