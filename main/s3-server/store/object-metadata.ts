import { HTTP_TOKEN } from '../../../shared/exchange'
import { createHash } from 'node:crypto'
import type { Entry, Metadata } from '../../../shared/storage'
import type { Properties } from '../../storage/backend'
import { fromHeader, storedEncoding } from '../../storage/content-headers'
import { guessContentType } from '../../storage/content-types'
import { encodedWord } from '../../storage/encoded-words'
import { CHECKSUM_KINDS, type Checksum } from '../body/checksums'
import { S3Error } from '../errors'
import { splitOnce, type S3Request } from '../request'

/** What S3 knows of an object and a storage has no field for is kept as metadata with this prefix. */
const OWN = 'wharf-s3-'
const OWN_ETAG = `${OWN}etag`
const OWN_CHECKSUM = `${OWN}checksum`
/** Goes before a client's own metadata name that starts like ours. */
const ESCAPED = `${OWN}user-`
const USER = 'x-amz-meta-'
const MAX_METADATA_BYTES = 2048
const S3_ETAG = /^[\da-f]{32}(?:-\d+)?$/
const EMPTY_MD5 = createHash('md5').digest('hex')

export const KEPT_HEADERS = [
  'cache-control',
  'content-disposition',
  'content-encoding',
  'content-language',
  'expires',
]

/** Without quotes. Never reads the file, so that a listing costs no more for large files. */
export function etagOf({ kind, version = '', metadata, hashes, size, modifiedAt }: Entry): string {
  if (S3_ETAG.test(version)) return version
  if (kind === 'folder') return EMPTY_MD5
  const known = metadata?.[OWN_ETAG] ?? hashes?.md5
  if (known !== undefined && S3_ETAG.test(known)) return known
  // The suffix of a multipart upload tells clients not to take this for the content's MD5.
  const identity = version || `${size}-${modifiedAt}`
  return `${createHash('md5').update(identity).digest('hex')}-1`
}

export function quoted(etag: string): string {
  return `"${etag}"`
}

export function checksumOf({ metadata }: Entry): Checksum | undefined {
  const [name, value] = splitOnce(metadata?.[OWN_CHECKSUM] ?? '', ':')
  const kind = CHECKSUM_KINDS.find((each) => each === name)
  return kind && { kind, value }
}

/** Sets what describes the content, and drops what described other content. */
export function withDigests(
  { contentType, metadata }: Properties,
  { etag, checksum }: { etag?: string; checksum?: Checksum },
): Properties {
  const { [OWN_ETAG]: _etag, [OWN_CHECKSUM]: _checksum, ...kept } = metadata ?? {}
  if (etag) kept[OWN_ETAG] = etag
  if (checksum) kept[OWN_CHECKSUM] = `${checksum.kind}:${checksum.value}`
  return { contentType, metadata: kept }
}

/** What a request wants kept with its object. */
export function propertiesOf(request: S3Request): Properties {
  const user = [...request.headers].flatMap(([name, value]): [string, string][] =>
    name.startsWith(USER) ? [[name.slice(USER.length), value]] : [],
  )
  if (user.flat().join('').length > MAX_METADATA_BYTES) throw new S3Error('MetadataTooLarge')
  const refused = user.find(([name]) => !HTTP_TOKEN.test(name))
  if (refused) throw new S3Error('InvalidArgument', `Metadata cannot be named "${refused[0]}".`)
  const metadata: Metadata = Object.fromEntries(
    user.map(([name, value]) => [name.startsWith(OWN) ? ESCAPED + name : name, fromHeader(value)]),
  )
  for (const name of KEPT_HEADERS) {
    const value = name === 'content-encoding' ? storedEncoding(request.header(name)) : request.header(name)
    if (value) metadata[OWN + name] = fromHeader(value)
  }
  return { contentType: request.header('content-type'), metadata }
}

/** The headers that describe an object in the answer to GET and HEAD. */
export function headersOf(entry: Entry): Record<string, string> {
  const headers: Record<string, string> = {
    'content-type': toHeader(fromHeader(entry.contentType ?? guessContentType(entry.key))),
  }
  for (const [name, value] of Object.entries(entry.headers ?? {})) headers[name] = toHeader(value)
  for (const [name, value] of Object.entries(entry.metadata ?? {})) {
    if (name.startsWith(OWN) && !name.startsWith(ESCAPED)) {
      const header = name.slice(OWN.length)
      if (KEPT_HEADERS.includes(header)) headers[header] = toHeader(value)
    } else if (HTTP_TOKEN.test(name)) {
      const given = name.startsWith(ESCAPED) ? name.slice(ESCAPED.length) : name
      headers[USER + given.toLowerCase()] = toEncodedWord(value)
    }
  }
  return headers
}

/** Node writes a header's characters as Latin-1 bytes, so this sends UTF-8. */
export function toHeader(text: string): string {
  return Buffer.from(text.replace(/\p{Cc}/gu, ' ')).toString('latin1')
}

/** S3 gives metadata that is not ASCII as an encoded word of RFC 2047. */
function toEncodedWord(text: string): string {
  return /^[ -~]*$/.test(text) ? text : encodedWord(text)
}
