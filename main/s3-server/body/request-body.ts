import { parseXml, type XmlElement } from '../../base/xml'
import { collect } from '../../storage/content'
import type { Identity } from '../auth/authenticate'
import { UNSIGNED_PAYLOAD } from '../auth/signature'
import { S3Error } from '../errors'
import type { S3Request } from '../request'
import { decodeAwsChunked } from './aws-chunked'
import {
  CHECKSUM_KINDS,
  checksumHeader,
  createDigester,
  DIGEST_BYTES,
  type Checksum,
  type ChecksumKind,
} from './checksums'

export const MAX_BODY_BYTES = 5 * 1024 ** 3

/** Room for 1,000 keys of the longest kind, with every character escaped. */
const MAX_XML_BYTES = 8 * 1024 ** 2
const SHA256 = /^[\da-f]{64}$/i
const STREAMING = /^STREAMING-(?:UNSIGNED-PAYLOAD-TRAILER|(AWS4-HMAC-SHA256-PAYLOAD)(?:-TRAILER)?)$/

/** A digest that the content must have. `expected` is asked only at the end, when trailers are in. */
interface Check {
  kind: ChecksumKind | 'md5'
  expected(): Buffer
  failure(): S3Error
}

/** A request's content. Reading it fails before the end unless it is all that the request promised. */
export class RequestBody {
  /** The length of the content, if the request states it. */
  readonly size: number | undefined
  readonly #request: S3Request
  readonly #identity: Identity
  readonly #source: AsyncIterable<Buffer>
  readonly #trailers = new Map<string, string>()

  constructor(request: S3Request, identity: Identity, source: AsyncIterable<Buffer>) {
    this.#request = request
    this.#identity = identity
    const streaming = STREAMING.exec(identity.payloadHash)
    const chain = streaming?.[1] ? identity.chain : undefined
    this.#source = streaming ? decodeAwsChunked(source, chain, this.#trailers) : source
    const length = request.header(streaming ? 'x-amz-decoded-content-length' : 'content-length') ?? ''
    this.size = /^\d+$/.test(length) ? Number(length) : undefined
  }

  /** The content's checksum. One that is sent in a trailer is known only after the content. */
  get checksum(): Checksum | undefined {
    const [kind] = this.#checksumKinds()
    const value = kind && this.#checksumValue(kind)
    return kind && value ? { kind, value } : undefined
  }

  /** For an object or a part. Faults in the headers are thrown at once, before anything is read. */
  content(): AsyncGenerator<Buffer> {
    if (this.size === undefined && !this.#request.header('transfer-encoding')) {
      throw new S3Error('MissingContentLength')
    }
    return this.#checked(this.#checks(true), MAX_BODY_BYTES, 'EntityTooLarge')
  }

  /** `ownChecksum` is false where the checksum headers describe something other than this document. */
  async xml(root: string, { ownChecksum = true }: { ownChecksum?: boolean } = {}): Promise<XmlElement> {
    const content = this.#checked(this.#checks(ownChecksum), MAX_XML_BYTES, 'MaxMessageLengthExceeded')
    const text = (await collect(content)).toString()
    try {
      const document = parseXml(text)
      if (document.name === root) return document
    } catch {
      // Refused below.
    }
    throw new S3Error('MalformedXML')
  }

  async *#checked(
    checks: Check[],
    mostBytes: number,
    tooLarge: 'EntityTooLarge' | 'MaxMessageLengthExceeded',
  ): AsyncGenerator<Buffer> {
    if ((this.size ?? 0) > mostBytes) throw new S3Error(tooLarge)
    const digesters = await Promise.all(checks.map(({ kind }) => createDigester(kind)))
    let length = 0
    for await (const chunk of this.#source) {
      length += chunk.length
      if (length > mostBytes) throw new S3Error(tooLarge)
      if (length > (this.size ?? Infinity)) throw new S3Error('IncompleteBody')
      for (const digester of digesters) digester.update(chunk)
      yield chunk
    }
    if (length < (this.size ?? 0)) throw new S3Error('IncompleteBody')
    const failed = checks.find((check, index) => !digesters[index]!.digest().equals(check.expected()))
    if (failed) throw failed.failure()
  }

  #checks(withChecksums: boolean): Check[] {
    const checks = withChecksums ? this.#checksumKinds().map((kind) => this.#checksumCheck(kind)) : []
    const { payloadHash } = this.#identity
    if (SHA256.test(payloadHash)) {
      const expected = (): Buffer => Buffer.from(payloadHash, 'hex')
      checks.unshift({ kind: 'sha256', expected, failure: () => new S3Error('XAmzContentSHA256Mismatch') })
    } else if (payloadHash !== UNSIGNED_PAYLOAD && !STREAMING.test(payloadHash)) {
      throw new S3Error('InvalidArgument', 'x-amz-content-sha256 is neither a SHA-256 nor a known word.')
    }
    const md5 = this.#request.header('content-md5')
    if (md5 !== undefined) {
      const digest = Buffer.from(md5, 'base64')
      if (digest.length !== DIGEST_BYTES.md5) throw new S3Error('InvalidDigest')
      checks.push({ kind: 'md5', expected: () => digest, failure: () => mismatch('Content-MD5') })
    }
    return checks
  }

  #checksumCheck(kind: ChecksumKind): Check {
    const expected = (): Buffer => {
      const value = this.#checksumValue(kind)
      if (value === undefined) throw new S3Error('MalformedTrailerError')
      const digest = Buffer.from(value, 'base64')
      if (digest.length === DIGEST_BYTES[kind]) return digest
      throw new S3Error('InvalidRequest', `${checksumHeader(kind)} is not the base64 of such a checksum.`)
    }
    return { kind, expected, failure: () => mismatch(checksumHeader(kind)) }
  }

  #checksumKinds(): ChecksumKind[] {
    const announced = this.#request.header('x-amz-trailer')?.toLowerCase().split(/ *, */) ?? []
    return CHECKSUM_KINDS.filter((kind) => {
      const name = checksumHeader(kind)
      return announced.includes(name) || (this.#request.headers.has(name) && !this.#isPlaceholder(name))
    })
  }

  #checksumValue(kind: ChecksumKind): string | undefined {
    return this.#trailers.get(checksumHeader(kind)) ?? this.#request.header(checksumHeader(kind))
  }

  /** Unasked, the JavaScript SDK puts the CRC of an empty body into every link that it signs for uploads. */
  #isPlaceholder(name: string): boolean {
    return name === checksumHeader('crc32') && this.#request.parameter(name) === 'AAAAAA=='
  }
}

function mismatch(header: string): S3Error {
  return new S3Error('BadDigest', `The content does not match ${header}.`)
}
