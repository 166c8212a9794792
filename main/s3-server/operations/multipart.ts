import { encodePath } from '../../base/uri'
import type { XmlElement } from '../../base/xml'
import { checksumElement } from '../body/checksums'
import { S3Error } from '../errors'
import type { S3Request } from '../request'
import { bareEtag, writeConditionsOf } from '../store/conditions'
import { etagOf, propertiesOf, quoted, withDigests } from '../store/object-metadata'
import { pathOf } from '../store/object-store'
import { contentOfParts, etagOfParts, type Part, type Upload } from '../store/uploads'
import { NO_CONTENT, xmlReply, type Call, type Document, type Reply } from './operation'
import { checkWholeUpload } from './upload-checksum'
import { uploadReply } from './write-object'

const MAX_PARTS = 10_000
const SMALLEST_PART_BYTES = 5 * 1024 ** 2

export async function createMultipartUpload({ request, store, uploads }: Call): Promise<Reply> {
  await store.checkWritable(request)
  const { bucket, key, id } = uploads.begin(request, propertiesOf(request))
  return xmlReply('InitiateMultipartUploadResult', { Bucket: bucket, Key: key, UploadId: id })
}

export async function uploadPart({ request, body, uploads }: Call): Promise<Reply> {
  const number = partNumberOf(request)
  const upload = uploads.get(request, request.parameter('uploadId'))
  const { etag, checksum } = await uploads.addPart(upload, number, body.content(), () => body.checksum)
  return uploadReply(etag, checksum)
}

export async function completeMultipartUpload({
  request,
  body,
  store,
  uploads,
  signal,
}: Call): Promise<Reply> {
  const upload = uploads.get(request, request.parameter('uploadId'))
  const conditions = writeConditionsOf(request)
  const listed = (await body.xml('CompleteMultipartUpload', { ownChecksum: false })).all('Part')
  const join = async (): Promise<Document> => {
    const parts = chooseParts(upload, listed)
    const entry = await store.put(upload, {
      content: await checkWholeUpload(request, parts, contentOfParts(parts)),
      size: parts.reduce((sum, { size }) => sum + size, 0),
      properties: withDigests(upload.properties, { etag: etagOfParts(parts) }),
      conditions,
      signal,
      needsMd5: false,
    })
    const Location = `http://${request.header('host')}/${encodePath(pathOf(upload))}`
    const content = { Location, Bucket: upload.bucket, Key: upload.key, ETag: quoted(etagOf(entry)) }
    return { root: 'CompleteMultipartUploadResult', content }
  }
  return { document: uploads.finish(upload, join) }
}

export async function abortMultipartUpload({ request, uploads }: Call): Promise<Reply> {
  await uploads.abort(uploads.get(request, request.parameter('uploadId')))
  return NO_CONTENT
}

export function partNumberOf(request: S3Request): number {
  const number = request.count('partNumber') ?? 0
  if (number >= 1 && number <= MAX_PARTS) return number
  throw new S3Error('InvalidArgument', 'partNumber must be from 1 to 10000.')
}

function chooseParts(upload: Upload, listed: XmlElement[]): Part[] {
  const numbers = listed.map((element) => Number(element.textOf('PartNumber')))
  if (numbers.length === 0 || !numbers.every(Number.isInteger)) throw new S3Error('MalformedXML')
  if (numbers.some((number, index) => index > 0 && number <= numbers[index - 1]!)) {
    throw new S3Error('InvalidPartOrder')
  }
  const parts = listed.map((element, index) => {
    const part = upload.parts.get(numbers[index]!)
    if (part && isListedAs(part, element)) return part
    throw new S3Error('InvalidPart', undefined, { PartNumber: String(numbers[index]) })
  })
  if (parts.slice(0, -1).some(({ size }) => size < SMALLEST_PART_BYTES)) throw new S3Error('EntityTooSmall')
  return parts
}

function isListedAs({ etag, checksum }: Part, element: XmlElement): boolean {
  const listedChecksum = checksum && element.textOf(checksumElement(checksum.kind))
  return (
    bareEtag(element.textOf('ETag') ?? '') === etag && (!listedChecksum || listedChecksum === checksum?.value)
  )
}
