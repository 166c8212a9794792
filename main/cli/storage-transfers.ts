import { isErrorOfKind, toWharfError, WharfError } from '../../shared/errors'
import { formatBytes, formatDuration, plural } from '../../shared/format'
import { splitLocation } from '../../shared/location'
import type { TransferProgress } from '../../shared/storage'
import { asFolderKey, isFolderKey } from '../storage/keys'
import { CaseCollisions } from '../storage/case-collisions'
import {
  findItem,
  isPipeOrDevice,
  openItem,
  openLocation,
  withLocation,
  withPlace,
  type Place,
} from '../storage/locations'
import { transfer } from '../storage/transfer'
import { reportAndContinue, startSession, type Session } from './storage-commands'
import { clearProgress, printJson, printNote, printWarning, showProgress } from './terminal'

export interface TransferFlags {
  recursive?: boolean
  /** Commander's name for the absence of `--no-clobber`. */
  clobber: boolean
  json?: boolean
}

/** Takes `SOURCE... DESTINATION` apart. */
export function splitDestination(locations: string[]): { sources: string[]; destination: string } {
  if (locations.length < 2) throw new WharfError('usage', 'Give a source and a destination.')
  return { sources: locations.slice(0, -1), destination: locations.at(-1)! }
}

/** The work of `cp` and `mv`. */
export async function runTransfers(locations: string[], flags: TransferFlags, move: boolean): Promise<void> {
  const { sources, destination } = splitDestination(locations)
  const session = startSession()
  const startedAt = Date.now()
  const report = { files: 0, bytes: 0, skipped: [] as string[], failed: [] as string[] }
  const onFailure = (thrown: unknown): void => {
    reportAndContinue(thrown)
    report.failed.push(toWharfError(thrown).message)
  }
  const onSkip = (message: string): void => {
    printWarning(message)
    report.skipped.push(message)
  }
  const onProgress = ({ files, bytes }: TransferProgress): void => {
    if (!process.stderr.isTTY) return
    const speed = formatBytes(((report.bytes + bytes) * 1000) / Math.max(1, Date.now() - startedAt))
    showProgress(`${plural(report.files + files, 'file')}, ${formatBytes(report.bytes + bytes)}, ${speed}/s`)
  }

  if (isPipeOrDevice(destination)) throw new WharfError('bad-input', `${destination} is a pipe or a device.`)
  await withLocation(destination, session, async ({ storage, key }) => {
    const isInto = sources.length > 1 || isFolderKey(key) || (await isFolderAt({ storage, key }, session))
    const collisions = new CaseCollisions(storage)
    const sourceOf = new Map<string, string>()
    for (const location of sources) {
      await withPlace((move ? openItem : openLocation)(location, session), async (source) => {
        if (move) await findItem(source, session)
        const isFolder = (await source.storage.stat(source.key, session)).kind === 'folder'
        if (isFolder && !move && !flags.recursive) {
          throw new WharfError(
            'bad-input',
            `${location} is a folder. Add -r to copy it with all that is in it.`,
          )
        }
        // A source such as `photos/` or `.` stands for what is in the folder.
        const name = source.key === '' ? '' : splitLocation(location).name
        const target: Place = { storage, key: isInto ? asFolderKey(key) + name : key }
        const earlier = await collisions.replacedBy(target.key, collisions.add(target.key), session)
        if (!sourceOf.has(target.key)) sourceOf.set(target.key, location)
        // Copied folders may be laid over each other, since their sources stay.
        if (earlier !== undefined && (move || !isFolder)) {
          throw new WharfError(
            'conflict',
            `${location} has the same name as ${sourceOf.get(earlier)}, and would replace it.`,
          )
        }
        const request = { ...session, move, keepExisting: !flags.clobber, onProgress, onSkip, onFailure }
        const { files, bytes } = await transfer(source, target, request)
        report.files += files
        report.bytes += bytes
      }).catch(onFailure)
    }
  })
  clearProgress()
  if (flags.json) printJson(report)
  else if (process.stderr.isTTY && report.files > 0) {
    const amount = `${plural(report.files, 'file')} (${formatBytes(report.bytes)})`
    printNote(`${move ? 'Moved' : 'Copied'} ${amount} in ${formatDuration(Date.now() - startedAt)}.`)
  }
}

/** Keys that may only upload cannot look first. If they are wrong altogether, the upload says so. */
async function isFolderAt({ storage, key }: Place, session: Session): Promise<boolean> {
  try {
    return (await storage.find(key, session))?.kind === 'folder'
  } catch (thrown) {
    if (isErrorOfKind(thrown, 'denied')) return false
    throw thrown
  }
}
