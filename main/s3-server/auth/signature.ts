import { createHash, createHmac, timingSafeEqual } from 'node:crypto'
import { encodePath, encodeStrictly } from '../../base/uri'
import type { LinkOptions } from '../../storage/backend'

export const ALGORITHM = 'AWS4-HMAC-SHA256'
export const UNSIGNED_PAYLOAD = 'UNSIGNED-PAYLOAD'
export const LONGEST_LINK_SECONDS = 7 * 24 * 3600
/** Any region is accepted. This is the one that the server names. */
export const REGION = 'us-east-1'

let lastKey: { secretKey: string; scope: string; key: Buffer } | undefined

export interface Keys {
  accessKey: string
  secretKey: string
}

/** The parts of a request that signature version 4 covers. */
export interface Signable {
  method: string
  /** Percent-encoded. */
  path: string
  parameters: [string, string][]
  headers: [string, string][]
  payloadHash: string
}

/** Signs with one secret at one moment. */
export class Signer {
  readonly #key: Buffer
  readonly #timeAndScope: string

  /** `time` is like `20240131T235959Z`, and `scope` like `20240131/us-east-1/s3/aws4_request`. */
  constructor(secretKey: string, time: string, scope: string) {
    this.#key = signingKey(secretKey, scope)
    this.#timeAndScope = `${time}\n${scope}`
  }

  signRequest(request: Signable): string {
    // Node reads header bytes as Latin-1, and all the rest is ASCII.
    return this.#sign(ALGORITHM, sha256(Buffer.from(canonicalRequest(request), 'latin1')))
  }

  signChunk(previous: string, chunkHash: string): string {
    return this.#sign(`${ALGORITHM}-PAYLOAD`, previous, sha256(''), chunkHash)
  }

  signTrailer(previous: string, trailer: string): string {
    return this.#sign(`${ALGORITHM}-TRAILER`, previous, sha256(trailer))
  }

  #sign(algorithm: string, ...lines: string[]): string {
    return hmac(this.#key, [algorithm, this.#timeAndScope, ...lines].join('\n')).toString('hex')
  }
}

export function canonicalRequest({ method, path, parameters, headers, payloadHash }: Signable): string {
  return [
    method,
    path,
    canonicalQuery(parameters),
    headers.map(([name, value]) => `${name}:${value.replace(/[ \t]+/g, ' ')}\n`).join(''),
    headers.map(([name]) => name).join(';'),
    payloadHash,
  ].join('\n')
}

/** A presigned URL for `bucket/key` on the server at `endpoint`. */
export function presign(endpoint: string, keys: Keys, bucketAndKey: string, link: LinkOptions): string {
  const time = compactTime(new Date())
  const scope = `${time.slice(0, 8)}/${REGION}/s3/aws4_request`
  const path = `/${encodePath(bucketAndKey)}`
  const parameters = Object.entries({
    'X-Amz-Algorithm': ALGORITHM,
    'X-Amz-Credential': `${keys.accessKey}/${scope}`,
    'X-Amz-Date': time,
    'X-Amz-Expires': String(link.expiresInSeconds),
    'X-Amz-SignedHeaders': 'host',
  })
  const signature = new Signer(keys.secretKey, time, scope).signRequest({
    method: link.method,
    path,
    parameters,
    headers: [['host', new URL(endpoint).host]],
    payloadHash: UNSIGNED_PAYLOAD,
  })
  return `${endpoint}${path}?${canonicalQuery(parameters)}&X-Amz-Signature=${signature}`
}

/** Such as `20240131T235959Z`. Empty for an invalid date. */
export function compactTime(date: Date): string {
  return date.toJSON()?.replace(/[-:]|\.\d+/g, '') ?? ''
}

/** Takes the same time wherever the two differ. */
export function isSameSignature(given: string, expected: string): boolean {
  const [a, b] = [Buffer.from(given), Buffer.from(expected)]
  return a.length === b.length && timingSafeEqual(a, b)
}

/** Nearly every request has the same key as the one before it. */
function signingKey(secretKey: string, scope: string): Buffer {
  if (lastKey?.secretKey !== secretKey || lastKey.scope !== scope) {
    lastKey = { secretKey, scope, key: scope.split('/').reduce(hmac, Buffer.from(`AWS4${secretKey}`)) }
  }
  return lastKey.key
}

function canonicalQuery(parameters: [string, string][]): string {
  // The space sorts before every encoded character, so that names decide first.
  return parameters
    .map(([name, value]) => `${encodeStrictly(name)} ${encodeStrictly(value)}`)
    .sort()
    .join('&')
    .replaceAll(' ', '=')
}

function sha256(content: string | Buffer): string {
  return createHash('sha256').update(content).digest('hex')
}

function hmac(key: Buffer, text: string): Buffer {
  return createHmac('sha256', key).update(text).digest()
}
