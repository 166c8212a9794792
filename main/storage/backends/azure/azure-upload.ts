import { createHash, randomUUID } from 'node:crypto'
import type { IncomingHttpHeaders } from 'node:http'
import { WharfError } from '../../../../shared/errors'
import type { Entry } from '../../../../shared/storage'
import { XML_DECLARATION, xmlRoot } from '../../../base/xml'
import type { Chunks, WriteOptions } from '../../backend'
import { asciiHeaders } from '../../content-headers'
import { guessContentType } from '../../content-types'
import { forEachParallel } from '../../parallel'
import { DEFAULT_RETRY, withRetry } from '../../retry'
import type { HttpRequest } from '../cloud/http-client'
import { partsOf, type Part } from '../cloud/parts'
import { conditionHeaders, failedCondition, metadataHeaders, propertyHeaders, versionOf } from './azure-blobs'
import type { Container } from './azure-container'

const PARALLEL_BLOCKS = 4

/** One request for a small file. A large one goes as blocks, which no reader sees until they are committed. */
export async function upload(
  container: Container,
  key: string,
  content: Chunks,
  options: WriteOptions,
): Promise<Entry> {
  const { signal, metadata = {}, modifiedAt, contentType = guessContentType(key) } = options
  const put = (url: string, body: Buffer, headers: HttpRequest['headers']): Promise<IncomingHttpHeaders> =>
    withRetry(DEFAULT_RETRY, signal, () =>
      container.http.headersOf({ method: 'PUT', url, headers, body, signal }),
    )
  const description = {
    'x-ms-blob-content-type': contentType,
    ...propertyHeaders(options.headers),
    ...metadataHeaders(metadata, modifiedAt),
    ...conditionHeaders(options),
  }
  const uploadId = randomUUID()
  const blockIds: string[] = []
  const whole = createHash('md5')
  let size = 0
  let small: Buffer | undefined

  async function* blocks(): AsyncGenerator<Part> {
    for await (const part of partsOf(content, options.size)) {
      whole.update(part.bytes)
      size += part.bytes.length
      if (part.number === 1 && part.isLast) small = part.bytes
      else yield part
    }
  }
  await forEachParallel(blocks(), PARALLEL_BLOCKS, async ({ number, bytes, release }) => {
    // All ids of a blob must be equally long.
    const blockid = Buffer.from(uploadId + String(number).padStart(12, '0')).toString('base64')
    blockIds[number - 1] = blockid
    const md5 = createHash('md5').update(bytes).digest('base64')
    await put(container.url(key, { comp: 'block', blockid }), bytes, { 'content-md5': md5 })
    release()
  })

  const digest = whole.digest()
  const md5 = digest.toString('base64')
  // The service works out no MD5 for a blob that is made of blocks.
  const committing = small
    ? put(container.url(key), small, { ...description, 'x-ms-blob-type': 'BlockBlob', 'content-md5': md5 })
    : put(container.url(key, { comp: 'blocklist' }), blockList(blockIds), {
        ...description,
        'x-ms-blob-content-md5': md5,
      })
  const answer = await committing.catch(failedCondition(options))
  // Any web server can answer 200.
  if (!answer.etag) throw new WharfError('bad-input', 'the answer is not that of Azure; check the endpoint')
  return {
    key,
    kind: 'file',
    size,
    modifiedAt: Math.trunc(modifiedAt ?? Date.parse(answer['last-modified'] ?? '')),
    version: versionOf(answer.etag),
    hashes: { md5: digest.toString('hex') },
    contentType,
    headers: asciiHeaders(options.headers),
    metadata,
  }
}

function blockList(ids: string[]): Buffer {
  return Buffer.from(XML_DECLARATION + xmlRoot('BlockList', { Latest: ids }))
}
