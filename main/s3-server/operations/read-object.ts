import { Readable } from 'node:stream'
import { isErrorOfKind } from '../../../shared/errors'
import type { Entry } from '../../../shared/storage'
import { collect } from '../../storage/content'
import { checksumHeader } from '../body/checksums'
import { S3Error } from '../errors'
import type { S3Request } from '../request'
import { isRangeCurrent, isUnmodified } from '../store/conditions'
import { checksumOf, etagOf, headersOf, KEPT_HEADERS, quoted, toHeader } from '../store/object-metadata'
import { SMALL_BYTES, xmlReply, type Call, type Reply } from './operation'

const MAX_ATTEMPTS = 10

/** `end` is the byte after the last. */
export interface Range {
  start: number
  end: number
}

export async function headObject({ request, store }: Call): Promise<Reply> {
  return describe(request, await store.get(request)).reply
}

export function getObject(call: Call): Promise<Reply> {
  return retryIfReplaced(async () => {
    const entry = await call.store.get(call.request)
    const { reply, range } = describe(call.request, entry)
    if (reply.status === 304) return reply
    const stream = await openVersion(call, entry, range)
    return { ...reply, content: entry.size <= SMALL_BYTES ? await collect(stream) : stream }
  })
}

/** No object has tags. The AWS command line asks for them before it copies a large one. */
export async function getObjectTagging({ request, store }: Call): Promise<Reply> {
  await store.get(request)
  return xmlReply('Tagging', { TagSet: '' })
}

/** The very content that `entry` describes. Call it within `retryIfReplaced`. */
export async function openVersion({ store, signal }: Call, entry: Entry, range?: Range): Promise<Readable> {
  if (entry.kind === 'folder') return Readable.from([])
  return store.storage.read(entry.key, { ...range, ifVersion: entry.version, signal })
}

/** Starts again when an object is replaced or deleted between the look at it and its opening. */
export async function retryIfReplaced<Result>(work: () => Promise<Result>): Promise<Result> {
  for (let attempt = 1; ; attempt++) {
    try {
      return await work()
    } catch (thrown) {
      const wasReplaced = isErrorOfKind(thrown, 'conflict') || isErrorOfKind(thrown, 'not-found')
      if (!wasReplaced || attempt === MAX_ATTEMPTS) throw thrown
    }
  }
}

function describe(request: S3Request, entry: Entry): { reply: Reply; range?: Range } {
  const headers: Record<string, string | number> = {
    ...headersOf(entry),
    etag: quoted(etagOf(entry)),
    'last-modified': new Date(entry.modifiedAt).toUTCString(),
    'accept-ranges': 'bytes',
  }
  if (isUnmodified(request, entry)) return { reply: { status: 304, headers } }
  for (const name of ['content-type', ...KEPT_HEADERS]) {
    const value = request.parameter(`response-${name}`)
    if (value !== undefined) headers[name] = toHeader(value)
  }
  const range = isRangeCurrent(request, entry) ? parseRange(request.header('range'), entry.size) : undefined
  const checksum = !range && request.header('x-amz-checksum-mode') === 'ENABLED' && checksumOf(entry)
  if (checksum) headers[checksumHeader(checksum.kind)] = checksum.value
  if (range) headers['content-range'] = `bytes ${range.start}-${range.end - 1}/${entry.size}`
  headers['content-length'] = range ? range.end - range.start : entry.size
  return { reply: { status: range ? 206 : 200, headers }, range }
}

/** As in S3, a header that is malformed or names several ranges is ignored. */
function parseRange(header: string | undefined, size: number): Range | undefined {
  const [, first, last] = /^bytes=(\d*)-(\d*)$/.exec(header ?? '') ?? []
  if ((!first && !last) || (first && last && Number(last) < Number(first))) return undefined
  const start = first ? Number(first) : Math.max(0, size - Number(last))
  if (start >= size) throw new S3Error('InvalidRange', undefined, { ActualObjectSize: String(size) })
  return { start, end: first && last ? Math.min(Number(last) + 1, size) : size }
}
