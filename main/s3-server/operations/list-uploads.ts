import { compareKeys } from '../../storage/keys'
import { checksumElement } from '../body/checksums'
import { quoted } from '../store/object-metadata'
import { commonPrefix } from '../store/listing'
import type { Upload } from '../store/uploads'
import { keyEncoder, pageSize } from './list-objects'
import { isoTime, OWNER, xmlReply, type Call, type Reply } from './operation'

const OWNERSHIP = { Initiator: OWNER, Owner: OWNER, StorageClass: 'STANDARD' }

export async function listParts({ request, uploads }: Call): Promise<Reply> {
  const upload = uploads.get(request, request.parameter('uploadId'))
  const marker = request.count('part-number-marker') ?? 0
  const limit = pageSize(request, 'max-parts')
  const rest = [...upload.parts.values()].filter(({ number }) => number > marker)
  const page = rest.sort((a, b) => a.number - b.number).slice(0, limit)
  return xmlReply('ListPartsResult', {
    Bucket: upload.bucket,
    Key: upload.key,
    UploadId: upload.id,
    ...OWNERSHIP,
    PartNumberMarker: marker,
    NextPartNumberMarker: page.at(-1)?.number ?? marker,
    MaxParts: limit,
    IsTruncated: rest.length > page.length,
    Part: page.map(({ number, modifiedAt, etag, size, checksum }) => ({
      PartNumber: number,
      LastModified: isoTime(modifiedAt),
      ETag: quoted(etag),
      Size: size,
      ...(checksum && { [checksumElement(checksum.kind)]: checksum.value }),
    })),
  })
}

export async function listMultipartUploads({ request, store, uploads }: Call): Promise<Reply> {
  await store.requireBucket(request.bucket)
  const encode = keyEncoder(request)
  const prefix = request.parameter('prefix') ?? ''
  const delimiter = request.parameter('delimiter') ?? ''
  const keyMarker = request.parameter('key-marker') ?? ''
  const idMarker = request.parameter('upload-id-marker') ?? ''
  const limit = pageSize(request, 'max-uploads')
  const rest = groupUploads(uploads.inBucket(request.bucket), prefix, delimiter).filter(({ key, upload }) =>
    key === keyMarker ? upload && idMarker && upload.id > idMarker : compareKeys(key, keyMarker) > 0,
  )
  const page = rest.slice(0, limit)
  return xmlReply('ListMultipartUploadsResult', {
    Bucket: request.bucket,
    KeyMarker: encode(keyMarker),
    UploadIdMarker: idMarker,
    NextKeyMarker: encode(page.at(-1)?.key),
    NextUploadIdMarker: page.at(-1)?.upload?.id,
    Prefix: encode(prefix),
    Delimiter: encode(delimiter || undefined),
    EncodingType: request.parameter('encoding-type'),
    MaxUploads: limit,
    IsTruncated: rest.length > page.length,
    Upload: page.map(
      ({ key, upload }) =>
        upload && {
          Key: encode(key),
          UploadId: upload.id,
          ...OWNERSHIP,
          Initiated: isoTime(upload.startedAt),
        },
    ),
    CommonPrefixes: page.filter(({ upload }) => !upload).map(({ key }) => ({ Prefix: encode(key) })),
  })
}

/** Uploads, and common prefixes in their place, by key and then by age. */
function groupUploads(
  uploads: Upload[],
  prefix: string,
  delimiter: string,
): { key: string; upload?: Upload }[] {
  const groups = new Set<string>()
  const single = uploads.filter(({ key }) => {
    const group = commonPrefix(key, prefix, delimiter)
    if (group !== undefined) groups.add(group)
    return group === undefined && key.startsWith(prefix)
  })
  const items = [
    ...single.map((upload) => ({ key: upload.key, upload })),
    ...[...groups].map((key) => ({ key })),
  ]
  return items.sort((a, b) => compareKeys(a.key, b.key))
}
