import type { Readable } from 'node:stream'
import type { Entry } from '../../../shared/storage'
import { holdContent } from '../../storage/content'
import { MAX_BODY_BYTES } from '../body/request-body'
import { S3Error } from '../errors'
import { decode, splitOnce, type S3Request } from '../request'
import { isUnmodified, wholeSeconds, writeConditionsOf } from '../store/conditions'
import { checksumOf, etagOf, propertiesOf, quoted, withDigests } from '../store/object-metadata'
import { pathOf, type ObjectRef } from '../store/object-store'
import { partNumberOf } from './multipart'
import { isoTime, type Call, type Document, type Reply } from './operation'
import { openVersion, retryIfReplaced, type Range } from './read-object'

interface Source {
  entry: Entry
  stream: Readable
  /** Closes the stream, if it has not been read to its end. */
  release(): void
}

export async function copyObject(call: Call): Promise<Reply> {
  const { request, store, signal } = call
  const directive = request.header('x-amz-metadata-directive') ?? 'COPY'
  if (directive !== 'COPY' && directive !== 'REPLACE') {
    throw new S3Error('InvalidArgument', 'x-amz-metadata-directive is COPY or REPLACE.')
  }
  if (directive === 'COPY' && pathOf(sourceOf(request)) === pathOf(request)) {
    throw new S3Error('InvalidRequest', 'An object can be copied onto itself only to replace its metadata.')
  }
  const conditions = writeConditionsOf(request)
  const given = directive === 'REPLACE' ? propertiesOf(request) : undefined
  const { entry, stream, release } = await openSource(call)
  const properties = {
    ...withDigests(given ?? entry, { checksum: checksumOf(entry) }),
    headers: given ? undefined : entry.headers,
  }
  const copying = store
    .put(request, { content: stream, size: entry.size, properties, conditions, signal, needsMd5: true })
    .finally(release)
  return { document: copying.then((copy) => result('CopyObjectResult', etagOf(copy), copy.modifiedAt)) }
}

export async function uploadPartCopy(call: Call): Promise<Reply> {
  const { request, uploads } = call
  const number = partNumberOf(request)
  const upload = uploads.get(request, request.parameter('uploadId'))
  const { stream, release } = await openSource(call, request.header('x-amz-copy-source-range'))
  const copying = uploads.addPart(upload, number, stream, () => undefined).finally(release)
  return { document: copying.then(({ etag, modifiedAt }) => result('CopyPartResult', etag, modifiedAt)) }
}

function openSource(call: Call, rangeHeader?: string): Promise<Source> {
  return retryIfReplaced(async () => {
    const entry = await call.store.get(sourceOf(call.request))
    if (isUnmodified(call.request, entry, 'x-amz-copy-source-')) throw new S3Error('PreconditionFailed')
    const range =
      rangeHeader === undefined ? { start: 0, end: entry.size } : parseRange(rangeHeader, entry.size)
    if (range.end - range.start > MAX_BODY_BYTES) {
      throw new S3Error('InvalidRequest', 'One request copies at most 5 GiB. Copy it in parts.')
    }
    const stream = await openVersion(call, entry, range)
    return { entry, stream, release: holdContent(stream) }
  })
}

function sourceOf(request: S3Request): ObjectRef {
  const header = Buffer.from(request.header('x-amz-copy-source')!, 'latin1').toString()
  const [path, version] = splitOnce(header, '?versionId=')
  if (version && version !== 'null') throw new S3Error('NotImplemented', 'This server keeps no versions.')
  const [bucket, key] = splitOnce(decode(path).replace(/^\//, ''), '/')
  if (!bucket || !key) throw new S3Error('InvalidArgument', 'x-amz-copy-source must be BUCKET/KEY.')
  return { bucket, key }
}

/** Unlike the range of a read, this one must lie wholly within the object. */
function parseRange(header: string, size: number): Range {
  const [, first, last] = /^bytes=(\d+)-(\d+)$/.exec(header) ?? []
  const range = { start: Number(first), end: Number(last) + 1 }
  if (range.start < range.end && range.end <= size) return range
  throw new S3Error(
    'InvalidArgument',
    `The range must be bytes=FIRST-LAST, within the source's ${size} bytes.`,
  )
}

function result(root: string, etag: string, modifiedAt: number): Document {
  return { root, content: { LastModified: isoTime(wholeSeconds(modifiedAt)), ETag: quoted(etag) } }
}
