import { createHash, randomUUID } from 'node:crypto'
import { join } from 'node:path'
import type { CaptureSettings } from '../../../shared/calls/capture'
import { rollingWriter, type RollingWriter } from '../../capture/rolling-writer'
import { openFolder } from '../../storage/locations'
import type { Storage } from '../../storage/storage'

/** A location that cannot be written is refused now, not a minute into the capture. */
export async function openOutput(
  home: string,
  output: string,
  { keepBodies, rollSeconds }: CaptureSettings,
): Promise<RollingWriter> {
  const storage = await openFolder(output, { home })
  try {
    await checkWritable(storage)
    // A schema-only capture promises that no exchange reaches the data folder.
    const spoolFolder = storage.localPath() ?? (keepBodies ? spoolIn(home, storage) : undefined)
    return rollingWriter(output, { home, spoolFolder, rollAfterMs: rollSeconds && rollSeconds * 1000 })
  } finally {
    await storage.close()
  }
}

/** Writes an empty file and removes it. Credentials that may only add files pass too, and leave it behind. */
async function checkWritable(storage: Storage): Promise<void> {
  const key = `.wharf-check-${randomUUID()}`
  await storage.write(key, '')
  await storage.remove(key).catch(() => {})
}

function spoolIn(home: string, destination: Storage): string {
  return join(home, 'spool', createHash('sha256').update(destination.address()).digest('hex').slice(0, 16))
}
