import type { IncomingHttpHeaders } from 'node:http'
import type { ContentHeaders, Entry, Metadata } from '../../../../shared/storage'
import type { XmlElement } from '../../../base/xml'
import type { Conditions } from '../../backend'
import { asciiHeaders, contentHeadersOf, fromHeader } from '../../content-headers'
import { alreadyExists, concurrentChange } from '../../errors'
import { decodeHeaderValue, encodeHeaderValue } from '../../encoded-words'
import { asFolderKey, folderEntry, isFolderKey } from '../../keys'
import type { HttpRequest } from '../cloud/http-client'
import { hexOf, takeTime, withTime } from '../cloud/object-backend'
import { wholeSizeIn } from '../cloud/ranges'
import { hasStatus, ServiceError } from '../cloud/service-errors'

const METADATA = 'x-ms-meta-'
/** A metadata name must be a C# identifier. Anything else is written as XML tools write it: `_x002d_`. */
const NOT_IN_IDENTIFIER = /^\d|\W|_(?=x[\da-f]{4})/g
const ESCAPE = /_x([\da-f]{4})_/g

type Property = (name: string) => string | undefined

export function entryOfHeaders(key: string, headers: IncomingHttpHeaders): Entry {
  const header: Property = (name) => headers[name.toLowerCase()]?.toString()
  const names = Object.keys(headers).filter((name) => name.startsWith(METADATA))
  const entry = toEntry(
    key,
    header,
    names.map((name) => [name.slice(METADATA.length), header(name)!]),
  )
  if (entry.kind === 'file') entry.headers = contentHeadersOf((name) => fromHeader(header(name) ?? ''))
  // The answer to a range gives the whole blob's length and MD5 in other headers.
  const size = wholeSizeIn(header('content-range'))
  return size === undefined ? entry : { ...entry, size, hashes: hashesOf(header('x-ms-blob-content-md5')) }
}

export function entryOfListed(element: XmlElement): Entry {
  const name = element.child('Name')
  const key = name?.attributes.Encoded === 'true' ? decodeURIComponent(name.text) : (name?.text ?? '')
  if (element.name === 'BlobPrefix') return folderEntry(key)
  const properties = element.child('Properties')
  const metadata = element.child('Metadata')?.children ?? []
  return toEntry(
    key,
    (each) => properties?.textOf(each),
    metadata.map((each) => [each.name, each.text]),
  )
}

export function metadataHeaders(metadata: Metadata | undefined, modifiedAt: number | undefined): Metadata {
  const escape = (character: string): string => `_x${character.charCodeAt(0).toString(16).padStart(4, '0')}_`
  const pairs = Object.entries(withTime(metadata, modifiedAt))
  return Object.fromEntries(
    pairs.map(([name, value]) => [
      METADATA + name.toLowerCase().replace(NOT_IN_IDENTIFIER, escape),
      encodeHeaderValue(value),
    ]),
  )
}

export function propertyHeaders(headers: ContentHeaders | undefined): HttpRequest['headers'] {
  const pairs = Object.entries(asciiHeaders(headers) ?? {})
  return Object.fromEntries(pairs.map(([name, value]) => [`x-ms-blob-${name}`, value]))
}

export function conditionHeaders({ ifAbsent, ifVersion }: Conditions): HttpRequest['headers'] {
  return { 'if-none-match': ifAbsent ? '*' : undefined, 'if-match': ifVersion && `"${ifVersion}"` }
}

/** For `catch`: the service's status for a failed condition depends on the operation. */
export function failedCondition({ ifAbsent, ifVersion }: Conditions): (thrown: unknown) => never {
  return (thrown) => {
    const code = thrown instanceof ServiceError ? thrown.code : undefined
    if (ifAbsent && code === 'ConditionNotMet') throw alreadyExists()
    throw ifVersion && hasStatus(thrown, 404) && code !== 'ContainerNotFound' ? concurrentChange() : thrown
  }
}

/** Listings give an ETag without the quotes that it has in headers. */
export function versionOf(etag: string | undefined): string | undefined {
  return etag?.replaceAll('"', '')
}

function toEntry(key: string, property: Property, stored: [string, string][]): Entry {
  const unescape = (_: string, code: string): string => String.fromCharCode(Number.parseInt(code, 16))
  const pairs = stored.map(([name, value]) => [
    name.toLowerCase().replace(ESCAPE, unescape),
    decodeHeaderValue(value),
  ])
  const { metadata, modifiedAt } = takeTime(
    Object.fromEntries(pairs),
    Date.parse(property('Last-Modified') ?? ''),
  )
  // Data Lake accounts, and tools such as AzCopy, mark a folder with an empty blob of its bare name.
  if (isFolderKey(key) || metadata?.hdi_isfolder === 'true') return folderEntry(asFolderKey(key), modifiedAt)
  return {
    key,
    kind: 'file',
    size: Number(property('Content-Length')),
    modifiedAt,
    version: versionOf(property('Etag')),
    hashes: hashesOf(property('Content-MD5')),
    contentType: property('Content-Type'),
    metadata,
  }
}

function hashesOf(md5: string | undefined): Entry['hashes'] {
  return md5 ? { md5: hexOf(md5) } : undefined
}
