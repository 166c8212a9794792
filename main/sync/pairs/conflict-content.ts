import { formatBytes } from '../../../shared/format'
import { SIDES, type Conflict, type Sides, type TextForm } from '../../../shared/sync'
import type { ConflictContent } from '../../../shared/sync-pairs'
import type { Database } from '../../base/database'
import { guessContentType } from '../../storage/content-types'
import type { Storage } from '../../storage/storage'
import { restoreLineEnds } from '../line-ends'
import type { Root } from '../roots'
import { BaselineStore } from '../state/baseline-store'
import { decodeText, encodeAsWritten, MAX_TEXT_BYTES, mergeForms } from '../text-files'

const MAX_IMAGE_BYTES = 16 * 1024 * 1024
const SHOWN_IMAGE_TYPE = /^image\/(?:png|jpeg|gif|webp|avif|bmp|x-icon|svg\+xml)$/
const FOLDER_FILES_SHOWN = 100

/** Reads the very versions that are in conflict, and fails with `conflict` if they are gone. */
export async function readConflict(
  database: Database,
  roots: Sides<Root>,
  conflict: Conflict,
): Promise<ConflictContent> {
  const folderSide = SIDES.find((side) => conflict[side].item?.filesInFolder !== undefined)
  if (folderSide) return readFolder(roots[folderSide].storage, conflict[folderSide].item!.key)

  const type = guessContentType(conflict.path)
  const isImage = SHOWN_IMAGE_TYPE.test(type)
  const limit = isImage ? MAX_IMAGE_BYTES : MAX_TEXT_BYTES
  if (SIDES.some((side) => (conflict[side].item?.size ?? 0) > limit)) {
    return { kind: 'facts', reason: `Files over ${formatBytes(limit)} are not shown or merged.` }
  }
  const [left, right, stored] = await readVersions(database, roots, conflict)
  if (isImage) {
    const url = (bytes?: Buffer): string | undefined =>
      bytes && `data:${type};base64,${bytes.toString('base64')}`
    return { kind: 'image', left: url(left), right: url(right) }
  }
  const [leftText, rightText, base] = [left, right, stored].map((bytes) => bytes && decodeText(bytes))
  if ((left && !leftText) || (right && !rightText)) {
    return { kind: 'facts', reason: 'This is not a UTF-8 or UTF-16 text, so its versions cannot be merged.' }
  }
  const form = mergeForms((leftText ?? rightText)!.form, (rightText ?? leftText)!.form, base?.form)
  return { kind: 'text', left: leftText?.text, right: rightText?.text, base: base?.text, form }
}

/** The bytes of a merged text whose lines are to end as they do in the versions that it was made from. */
export async function encodeMixedText(
  database: Database,
  roots: Sides<Root>,
  conflict: Conflict,
  { text, form }: { text: string; form: TextForm },
): Promise<Buffer> {
  const versions = await readVersions(database, roots, conflict)
  const [left = '', right = '', base] = versions.map((bytes) => bytes && decodeText(bytes)?.written)
  return encodeAsWritten(restoreLineEnds(text, { left, right, base }, form.lineEnd), form)
}

/** Left, right, and as last synced. */
async function readVersions(
  database: Database,
  roots: Sides<Root>,
  conflict: Conflict,
): Promise<(Buffer | undefined)[]> {
  const sides = await Promise.all(
    SIDES.map((side) => {
      const { item } = conflict[side]
      return item && roots[side].storage.readBytes(item.key, { ifVersion: item.version })
    }),
  )
  return [...sides, new BaselineStore(database, roots, true).textAt(conflict.path)]
}

async function readFolder(storage: Storage, prefix: string): Promise<ConflictContent> {
  const { entries } = await storage.list({ prefix, recursive: true, limit: FOLDER_FILES_SHOWN })
  return {
    kind: 'folder',
    files: entries.filter(({ kind }) => kind === 'file').map(({ key, size }) => ({ key, size })),
  }
}
