import { isErrorOfKind } from '../../../shared/errors'
import type { Entry } from '../../../shared/storage'
import { compareKeys, folderOfPrefix, isFolderKey } from '../../storage/keys'
import type { ObjectStore } from './object-store'

/** After a prefix, it makes a key that sorts after all those with that prefix. */
const LAST_CHARACTER = '\u{10ffff}'

interface PageRequest {
  bucket: string
  prefix: string
  delimiter: string
  /** A key or a common prefix. Only what sorts after it is listed. */
  after: string
  limit: number
  signal: AbortSignal
}

/** An object, or without an entry a common prefix. */
interface Listed {
  key: string
  entry?: Entry
}

/** One page of a bucket. It reads no further into the storage than the page reaches. */
export async function listPage(
  store: ObjectStore,
  request: PageRequest,
): Promise<{ items: Listed[]; isTruncated: boolean }> {
  const items: Listed[] = []
  await store.requireBucket(request.bucket)
  if (request.limit === 0) return { items, isTruncated: false }
  for await (const item of grouped(store, request)) {
    if (items.length === request.limit) return { items, isTruncated: true }
    items.push(item)
  }
  return { items, isTruncated: false }
}

/** The part of `key` up to its first delimiter after `prefix`, if it has one. */
export function commonPrefix(key: string, prefix: string, delimiter: string): string | undefined {
  const at = delimiter && key.startsWith(prefix) ? key.indexOf(delimiter, prefix.length) : -1
  return at < 0 ? undefined : key.slice(0, at + delimiter.length)
}

async function* grouped(store: ObjectStore, request: PageRequest): AsyncGenerator<Listed> {
  const { bucket, prefix, delimiter } = request
  let lastGroup = commonPrefix(request.after, prefix, delimiter)
  const after = lastGroup === undefined ? request.after : lastGroup + LAST_CHARACTER
  for await (const entry of objects(store, { ...request, after })) {
    const key = entry.key.slice(bucket.length + 1)
    const group = commonPrefix(key, prefix, delimiter)
    if (group === undefined) yield { key, entry }
    else if (group !== lastGroup) yield { key: (lastGroup = group) }
  }
}

/** Files, and the folders that count as objects. With the delimiter `/`, all folders, unopened. */
async function* objects(store: ObjectStore, request: PageRequest): AsyncGenerator<Entry> {
  const { bucket, delimiter, limit, signal } = request
  const prefix = `${bucket}/${request.prefix}`
  const after = request.after === '' ? undefined : `${bucket}/${request.after}`
  if (!store.canHold(folderOfPrefix(prefix))) return
  const recursive = delimiter !== '/'
  // A storage never lists the folder that it is asked for.
  const listsItself = request.prefix !== '' && isFolderKey(prefix) && compareKeys(prefix, after ?? '') > 0
  try {
    // Whether a folder is empty shows only at the entry after it.
    let folder = listsItself ? await store.storage.find(prefix, { signal }) : undefined
    const options = { prefix, after, recursive, details: true, limit: limit + 2, signal }
    for await (const batch of store.storage.batches(options)) {
      for (const entry of batch) {
        if (folder && store.folders.isObject(folder.key, !entry.key.startsWith(folder.key))) yield folder
        folder = recursive && entry.kind === 'folder' ? entry : undefined
        if (!folder && entry.kind !== 'skipped') yield entry
      }
    }
    if (folder && store.folders.isObject(folder.key, true)) yield folder
  } catch (thrown) {
    // A prefix may lead into a folder that is not there. One that vanishes further down is a failure.
    if (!isErrorOfKind(thrown, 'not-found') || (await store.storage.exists(folderOfPrefix(prefix))))
      throw thrown
  }
}
