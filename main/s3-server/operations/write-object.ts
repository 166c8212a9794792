import { collect } from '../../storage/content'
import { forEachParallel } from '../../storage/parallel'
import type { XmlValue } from '../../base/xml'
import { checksumHeader, type Checksum } from '../body/checksums'
import { S3Error, toS3Error } from '../errors'
import { writeConditionsOf } from '../store/conditions'
import { etagOf, propertiesOf, quoted, withDigests } from '../store/object-metadata'
import type { ObjectRef } from '../store/object-store'
import { NO_CONTENT, SMALL_BYTES, xmlReply, type Call, type Reply } from './operation'

const MAX_DELETES = 1000
const PARALLEL_DELETES = 16

export async function putObject({ request, body, store, signal }: Call): Promise<Reply> {
  const { size } = body
  const conditions = writeConditionsOf(request)
  const given = propertiesOf(request)
  const content = size !== undefined && size <= SMALL_BYTES ? await collect(body.content()) : body.content()
  const checksum = body.checksum
  const entry = await store.put(request, {
    content,
    size,
    conditions,
    signal,
    needsMd5: true,
    properties: withDigests(given, { checksum }),
    lateProperties: () => (checksum ? undefined : body.checksum && withDigests(given, body)),
  })
  return uploadReply(etagOf(entry), body.checksum)
}

export function uploadReply(etag: string, checksum: Checksum | undefined): Reply {
  return {
    headers: { etag: quoted(etag), ...(checksum && { [checksumHeader(checksum.kind)]: checksum.value }) },
  }
}

export async function deleteObject({ request, store }: Call): Promise<Reply> {
  await store.requireBucket(request.bucket)
  if (await store.delete(request, request.header('if-match'))) await store.tidyAfter([request])
  return NO_CONTENT
}

export async function deleteObjects({ request: { bucket }, body, store }: Call): Promise<Reply> {
  await store.requireBucket(bucket)
  const document = await body.xml('Delete')
  const objects = document.all('Object').map((element) => ({
    bucket,
    key: element.textOf('Key') ?? '',
    ifMatch: element.textOf('ETag'),
    version: element.textOf('VersionId') ?? 'null',
  }))
  if (objects.length === 0 || objects.length > MAX_DELETES || objects.some(({ key }) => key === '')) {
    throw new S3Error('MalformedXML', 'A batch delete names from 1 to 1,000 keys.')
  }
  const removed: ObjectRef[] = []
  const failures = new Map<object, XmlValue>()
  await forEachParallel(objects, PARALLEL_DELETES, async (object) => {
    try {
      if (object.version !== 'null') throw new S3Error('NotImplemented', 'This server keeps no versions.')
      if (await store.delete(object, object.ifMatch)) removed.push(object)
    } catch (thrown) {
      const { code, message } = toS3Error(thrown)
      failures.set(object, { Key: object.key, Code: code, Message: message })
    }
  })
  await store.tidyAfter(removed)
  const deleted = document.textOf('Quiet') === 'true' ? [] : objects.filter((object) => !failures.has(object))
  return xmlReply('DeleteResult', {
    Deleted: deleted.map(({ key }) => ({ Key: key })),
    Error: [...failures.values()],
  })
}
