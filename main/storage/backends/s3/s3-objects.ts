import type { HeadObjectOutput } from '@aws-sdk/client-s3'
import { WharfError } from '../../../../shared/errors'
import { HTTP_TOKEN } from '../../../../shared/exchange'
import type { ContentHeaders, Entry, Metadata } from '../../../../shared/storage'
import { asciiHeaders, contentHeadersOf, fromHeader, storedEncoding } from '../../content-headers'
import { decodeHeaderValue, encodeHeaderValue } from '../../encoded-words'
import { validTime } from '../../times'

/** Both names, and their formats, are rclone's, so that each tool understands the other's uploads. */
const TIME_KEY = 'mtime'
const MD5_KEY = 'md5chksum'

export interface ObjectRef {
  Bucket: string
  Key: string
}

export function versionOf(etag: string | undefined): string | undefined {
  return etag?.replace(/^W\/|"/g, '') || undefined
}

/** The ETag of an object that was uploaded whole, and not encrypted with a managed key, is its MD5. */
export function hashesOf(etag: string | undefined): Entry['hashes'] {
  const version = versionOf(etag) ?? ''
  return /^[\da-f]{32}$/i.test(version) ? { md5: version.toLowerCase() } : undefined
}

export function toEntry(key: string, head: HeadObjectOutput, size: number = head.ContentLength ?? 0): Entry {
  const { [TIME_KEY]: time, [MD5_KEY]: md5 = '', ...metadata } = head.Metadata ?? {}
  const isEncrypted = head.ServerSideEncryption?.startsWith('aws:') || head.SSECustomerAlgorithm
  const storedMd5 = Buffer.from(md5, 'base64').toString('hex')
  const writtenAt = /^-?\d+(?:\.\d+)?$/.test(time ?? '')
    ? validTime(Math.round(Number(time) * 1e6) / 1000)
    : undefined
  return {
    key,
    kind: 'file',
    size,
    modifiedAt: writtenAt ?? head.LastModified?.getTime() ?? 0,
    version: versionOf(head.ETag),
    hashes: (isEncrypted ? undefined : hashesOf(head.ETag)) ?? hashesOf(storedMd5),
    contentType: head.ContentType,
    headers: headersOf(head),
    metadata: Object.fromEntries(
      Object.entries(metadata).map(([name, value]) => [name, decodeHeaderValue(value)]),
    ),
  }
}

type HeaderFields = Pick<
  HeadObjectOutput,
  'CacheControl' | 'ContentDisposition' | 'ContentEncoding' | 'ContentLanguage'
>

function headersOf(head: HeaderFields): ContentHeaders | undefined {
  const given = {
    'cache-control': head.CacheControl,
    'content-disposition': head.ContentDisposition,
    'content-encoding': storedEncoding(head.ContentEncoding),
    'content-language': head.ContentLanguage,
  }
  return contentHeadersOf((name) => fromHeader(given[name] ?? ''))
}

export function toHeaderFields(headers: ContentHeaders | undefined): HeaderFields {
  const sent = asciiHeaders(headers) ?? {}
  return {
    CacheControl: sent['cache-control'],
    ContentDisposition: sent['content-disposition'],
    ContentEncoding: sent['content-encoding'],
    ContentLanguage: sent['content-language'],
  }
}

export function toHeaders(details: { metadata?: Metadata; modifiedAt?: number; md5?: string }): Metadata {
  const { metadata = {}, modifiedAt, md5 } = details
  const headers = Object.entries(metadata).map(([name, value]) => {
    if (!HTTP_TOKEN.test(name)) {
      throw new WharfError(
        'bad-input',
        `the metadata name "${name}" may hold only letters, digits, "-", "_" and "."`,
      )
    }
    return [name.toLowerCase(), encodeHeaderValue(value)]
  })
  if (modifiedAt !== undefined) headers.push([TIME_KEY, (modifiedAt / 1000).toFixed(6)])
  if (md5 !== undefined) headers.push([MD5_KEY, Buffer.from(md5, 'hex').toString('base64')])
  return Object.fromEntries(headers)
}
