import { encodePath } from '../../base/uri'
import { S3Error } from '../errors'
import { decode, splitOnce, type S3Request } from '../request'
import { checkOldStyleLink } from './signature-v2'
import {
  ALGORITHM,
  canonicalRequest,
  compactTime,
  isSameSignature,
  LONGEST_LINK_SECONDS,
  Signer,
  UNSIGNED_PAYLOAD,
  type Signable,
} from './signature'

const MAX_SKEW_MS = 15 * 60_000
const CREDENTIAL = /^(.+)\/(\d{8}\/[^/]*\/s3\/aws4_request)$/
const TIME = /^(\d{4})(\d\d)(\d\d)T(\d\d)(\d\d)(\d\d)Z$/

/** Who signed a request, and what is needed to check its body. */
export interface Identity {
  accessKey: string
  /** A SHA-256, or a word that says how the body is sent instead. */
  payloadHash: string
  /** Where the signatures of a body's chunks start from. */
  chain?: { signer: Signer; seed: string }
}

/** The signature fields that a request carries in its header or query. */
interface SignatureFields {
  credential: string
  signedHeaders: string
  signature: string
  time: string
  payloadHash: string
}

/** Throws a 403 unless the request is signed with one of `secrets`, which are by access key. */
export function authenticate(request: S3Request, secrets: ReadonlyMap<string, string>): Identity {
  const secretOf = (accessKey: string): string => secrets.get(accessKey) ?? unknownKey()
  const authorization = request.header('authorization')
  if (authorization !== undefined) return verify(request, headerSignature(request, authorization), secretOf)
  if (request.parameter('X-Amz-Algorithm')) return verify(request, querySignature(request), secretOf)
  const accessKey = request.parameter('AWSAccessKeyId') ?? deny('The request is not signed.')
  checkOldStyleLink(request, secretOf(accessKey))
  return { accessKey, payloadHash: UNSIGNED_PAYLOAD }
}

function headerSignature(request: S3Request, authorization: string): SignatureFields {
  const [algorithm, list] = splitOnce(authorization, ' ')
  if (algorithm !== ALGORITHM) deny(`Sign requests with signature version 4 (${ALGORITHM}).`)
  const fields = new Map(list.split(',').map((field) => splitOnce(field.trim(), '=')))
  const field = (name: string): string => fields.get(name) ?? deny(`Authorization has no ${name}.`)
  const time = request.header('x-amz-date') ?? compactTime(new Date(request.header('date') ?? ''))
  if (Math.abs(Date.now() - parseTime(time)) > MAX_SKEW_MS) throw new S3Error('RequestTimeTooSkewed')
  return {
    credential: field('Credential'),
    signedHeaders: field('SignedHeaders'),
    signature: field('Signature'),
    time,
    payloadHash:
      request.header('x-amz-content-sha256') ?? deny('The x-amz-content-sha256 header is missing.'),
  }
}

function querySignature(request: S3Request): SignatureFields {
  const field = (name: string): string => request.parameter(name) ?? deny(`The link has no ${name}.`)
  if (field('X-Amz-Algorithm') !== ALGORITHM) deny(`X-Amz-Algorithm must be ${ALGORITHM}.`)
  const time = field('X-Amz-Date')
  const seconds = Number(field('X-Amz-Expires'))
  if (!(seconds >= 0 && seconds <= LONGEST_LINK_SECONDS)) deny('A link lasts 7 days at most.')
  const age = Date.now() - parseTime(time)
  if (age < -MAX_SKEW_MS) deny('Request is not valid yet')
  if (age > seconds * 1000) deny('Request has expired')
  return {
    credential: field('X-Amz-Credential'),
    signedHeaders: field('X-Amz-SignedHeaders'),
    signature: field('X-Amz-Signature'),
    time,
    payloadHash: request.header('x-amz-content-sha256') ?? UNSIGNED_PAYLOAD,
  }
}

function verify(
  request: S3Request,
  claim: SignatureFields,
  secretOf: (accessKey: string) => string,
): Identity {
  const { signature, time, payloadHash } = claim
  const [, accessKey, scope] = CREDENTIAL.exec(claim.credential) ?? []
  if (!accessKey || !scope?.startsWith(time.slice(0, 8))) {
    deny("The credential must be KEY/DATE/REGION/s3/aws4_request, with the request's own date.")
  }
  const signer = new Signer(secretOf(accessKey), time, scope)
  const signable: Signable = {
    method: request.method,
    path: encodePath(decode(request.rawPath)),
    parameters: request.parameters.filter(([name]) => name !== 'X-Amz-Signature'),
    headers: signedHeaders(request, claim.signedHeaders.split(';')),
    payloadHash,
  }
  // Some clients sign the path as they sent it, rather than in its one standard spelling.
  const isSignedAs = (path: string): boolean =>
    isSameSignature(signature, signer.signRequest({ ...signable, path }))
  if (!isSignedAs(signable.path) && !isSignedAs(request.rawPath)) {
    throw new S3Error('SignatureDoesNotMatch', undefined, { CanonicalRequest: canonicalRequest(signable) })
  }
  return { accessKey, payloadHash, chain: { signer, seed: signature } }
}

/** Headers that steer the server must be signed, or a link to upload a file could copy another. */
function signedHeaders({ message }: S3Request, names: string[]): [string, string][] {
  const sent = message.headersDistinct
  const steering = Object.keys(sent).filter((name) => /^x-amz-(?!content-sha256$)/.test(name))
  const unsigned = ['host', ...steering].find((name) => !names.includes(name))
  if (unsigned) deny(`The ${unsigned} header must be signed.`)
  return names.map((name) => [name, Object.hasOwn(sent, name) ? sent[name]!.join(',') : ''])
}

function parseTime(time: string): number {
  const moment = TIME.test(time) ? Date.parse(time.replace(TIME, '$1-$2-$3T$4:$5:$6Z')) : Number.NaN
  return Number.isNaN(moment) ? deny('The request needs a date such as 20240131T235959Z.') : moment
}

function unknownKey(): never {
  throw new S3Error('InvalidAccessKeyId')
}

function deny(message: string): never {
  throw new S3Error('AccessDenied', message)
}
