import type { ContentHeaders, Entry, Metadata } from '../../../../shared/storage'
import { contentHeadersOf } from '../../content-headers'
import { folderEntry, isFolderKey } from '../../keys'
import { validTime } from '../../times'
import { hexOf, takeTime } from '../cloud/object-backend'

/** Where gsutil and gcloud keep a file's time, in seconds. */
const GSUTIL_TIME_KEY = 'goog-reserved-file-mtime'

const HEADER_FIELDS = {
  'cache-control': 'cacheControl',
  'content-disposition': 'contentDisposition',
  'content-encoding': 'contentEncoding',
  'content-language': 'contentLanguage',
} as const

/** The part of the API's Object that is used here. Large numbers are strings. */
export interface GcsObject {
  name: string
  size: string
  generation: string
  metageneration: string
  timeCreated: string
  contentType?: string
  contentEncoding?: string
  contentDisposition?: string
  contentLanguage?: string
  cacheControl?: string
  /** Absent from composite objects. */
  md5Hash?: string
  crc32c?: string
  metadata?: Metadata
}

export interface ObjectPage {
  kind?: string
  items?: GcsObject[]
  prefixes?: string[]
  nextPageToken?: string
}

export interface Rewrite {
  done: boolean
  totalBytesRewritten: string
  rewriteToken?: string
  resource?: GcsObject
}

export function toHeaderFields(headers: ContentHeaders = {}): Partial<GcsObject> {
  const pairs = Object.entries(HEADER_FIELDS)
  return Object.fromEntries(pairs.map(([name, field]) => [field, headers[name as keyof ContentHeaders]]))
}

export function toEntry(object: GcsObject): Entry {
  const { name: key, metadata = {} } = object
  // Not `updated`, which moves whenever metadata or the storage class changes.
  const uploadedAt = Date.parse(object.timeCreated)
  if (isFolderKey(key)) return folderEntry(key, uploadedAt)
  return {
    key,
    kind: 'file',
    size: Number(object.size),
    version: object.generation,
    hashes: { crc32c: hexOf(object.crc32c), md5: hexOf(object.md5Hash) },
    contentType: object.contentType,
    headers: contentHeadersOf((name) => object[HEADER_FIELDS[name]]),
    ...takeTime(metadata, validTime(Number(metadata[GSUTIL_TIME_KEY]) * 1000) || uploadedAt),
  }
}
