import { encodePath } from '../../base/uri'
import type { XmlValue } from '../../base/xml'
import { S3Error } from '../errors'
import type { S3Request } from '../request'
import { wholeSeconds } from '../store/conditions'
import { etagOf, quoted } from '../store/object-metadata'
import { listPage } from '../store/listing'
import { isoTime, OWNER, xmlReply, type Call, type Reply } from './operation'

const MAX_PAGE_SIZE = 1000
/** Marks a continuation token as ours, and says which format it has. */
const TOKEN_MARK = '1:'

type Encode = (text: string | undefined) => string | undefined

export async function listObjects(call: Call): Promise<Reply> {
  const encode = keyEncoder(call.request)
  const marker = call.request.parameter('marker') ?? ''
  const { content, next } = await readPage(call, marker, true)
  return xmlReply('ListBucketResult', { Marker: encode(marker), NextMarker: encode(next), ...content })
}

export async function listObjectsV2(call: Call): Promise<Reply> {
  const { request } = call
  if (request.parameter('list-type') !== '2') throw new S3Error('InvalidArgument', 'list-type can only be 2.')
  const token = request.parameter('continuation-token')
  const startAfter = request.parameter('start-after')
  const after = token ? keyInToken(token) : (startAfter ?? '')
  const { content, next, count } = await readPage(call, after, request.parameter('fetch-owner') === 'true')
  return xmlReply('ListBucketResult', {
    KeyCount: count,
    StartAfter: keyEncoder(request)(startAfter),
    ContinuationToken: token,
    NextContinuationToken: next && Buffer.from(TOKEN_MARK + next).toString('base64url'),
    ...content,
  })
}

/** XML cannot carry every character that a key can, so a client may ask for keys percent-encoded. */
export function keyEncoder(request: S3Request): Encode {
  const type = request.parameter('encoding-type')
  if (type !== undefined && type !== 'url')
    throw new S3Error('InvalidArgument', 'encoding-type can only be url.')
  return (text) => (type && text ? encodePath(text) : text)
}

export function pageSize(request: S3Request, parameter: string): number {
  return Math.min(request.count(parameter) ?? MAX_PAGE_SIZE, MAX_PAGE_SIZE)
}

/** What both versions of the listing say. */
async function readPage(
  { request, store, signal }: Call,
  after: string,
  withOwner: boolean,
): Promise<{ content: Record<string, XmlValue>; next?: string; count: number }> {
  const encode = keyEncoder(request)
  const { bucket } = request
  const prefix = request.parameter('prefix') ?? ''
  const delimiter = request.parameter('delimiter') ?? ''
  const limit = pageSize(request, 'max-keys')
  const { items, isTruncated } = await listPage(store, { bucket, prefix, delimiter, after, limit, signal })
  const content = {
    Name: bucket,
    Prefix: encode(prefix),
    Delimiter: encode(delimiter || undefined),
    MaxKeys: limit,
    EncodingType: request.parameter('encoding-type'),
    IsTruncated: isTruncated,
    Contents: items.map(
      ({ key, entry }) =>
        entry && {
          Key: encode(key),
          LastModified: isoTime(wholeSeconds(entry.modifiedAt)),
          ETag: quoted(etagOf(entry)),
          Size: entry.size,
          StorageClass: 'STANDARD',
          Owner: withOwner ? OWNER : undefined,
        },
    ),
    CommonPrefixes: items.filter(({ entry }) => !entry).map(({ key }) => ({ Prefix: encode(key) })),
  }
  return { content, next: isTruncated ? items.at(-1)!.key : undefined, count: items.length }
}

function keyInToken(token: string): string {
  const text = Buffer.from(token, 'base64url').toString()
  if (text.startsWith(TOKEN_MARK)) return text.slice(TOKEN_MARK.length)
  throw new S3Error('InvalidArgument', 'The continuation token is not one that this server gave.')
}
