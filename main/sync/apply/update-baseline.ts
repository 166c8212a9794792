import { SIDES, type Sides } from '../../../shared/sync'
import { forEachParallel } from '../../storage/parallel'
import type { Storage } from '../../storage/storage'
import { filesAt, knownMd5 } from '../plan/compare'
import type { ListedFile } from '../scan/listing'
import { isText, MAX_TEXT_BYTES } from '../text-files'
import { baselineEntryOf, FOLDER_BASELINE_ENTRY } from './journal'
import type { ApplyContext } from './apply-context'

const EMPTY_MD5 = 'd41d8cd98f00b204e9800998ecf8427e'
/** Binary formats, which are not downloaded just to check whether they are text. */
const MEDIA = /\.(?:jpe?g|png|gif|webp|avif|heic|mp[34]|mov|pdf|zip|gz|zst|parquet)$/i

/** Adds the paths that are equal on both sides to the baseline. */
export async function updateBaseline(
  context: ApplyContext,
  paths: readonly string[],
  transfers: number,
): Promise<void> {
  const { snapshot, journal, signal } = context
  await forEachParallel(paths, transfers, async (path) => {
    signal?.throwIfAborted()
    if (path.endsWith('/')) return journal.add({ path, baselineEntry: FOLDER_BASELINE_ENTRY })
    const files = filesAt(snapshot, path) as Sides<ListedFile>
    const md5 = md5OfBoth(files) ?? knownMd5(snapshot, path, 'left')
    const isSameContent = md5 !== undefined && md5 === snapshot.baseline.get(path)?.md5
    const text = isSameContent ? 'same' : await readText(context, files)
    journal.add({ path, baselineEntry: baselineEntryOf(files, md5), text })
    if (journal.isDue) await journal.commit()
  })
}

function md5OfBoth({ left, right }: Sides<ListedFile>): string | undefined {
  if (left.size === 0) return EMPTY_MD5
  return left.md5 ?? right.md5 ?? (left.listedMd5 === right.listedMd5 ? left.listedMd5 : undefined)
}

async function readText(
  { mode, roots, signal }: ApplyContext,
  files: Sides<ListedFile>,
): Promise<Uint8Array | undefined> {
  if (mode !== 'two-way' || files.left.size > MAX_TEXT_BYTES || MEDIA.test(files.left.key)) return undefined
  const side = SIDES.find((each) => roots[each].storage.localPath() !== undefined) ?? 'left'
  // The text is only the base of a later merge, so it is left out if the file has changed or cannot be read.
  const content = await readWhole(roots[side].storage, files[side], signal).catch(() => undefined)
  return content && isText(content) ? content : undefined
}

/** A stream for each small local file would take several times as long as reading it. */
async function readWhole(
  storage: Storage,
  { key, version }: ListedFile,
  signal?: AbortSignal,
): Promise<Buffer> {
  return storage.bulk?.read(key, version) ?? storage.readBytes(key, { ifVersion: version, signal })
}
