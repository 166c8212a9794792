import { Readable } from 'node:stream'
import { WharfError, type ErrorKind } from '../../../../shared/errors'
import { reasonOf, StallError } from '../../errors'

export interface ServerInfo {
  host: string
  timeoutSeconds: number
}

interface SdkError {
  name?: string
  message?: string
  code?: string
  errors?: unknown[]
  $metadata?: { httpStatusCode?: number }
  $response?: { statusCode?: number }
}

type ErrorMapping = [ErrorKind, string]

const NO_SPACE: ErrorMapping = ['no-space', 'the server has no room left, or the quota is used up']
const BY_CODE = new Map<string | undefined, ErrorMapping>([
  ['NoSuchBucket', ['not-found', 'the bucket does not exist']],
  ['NoSuchUpload', ['conflict', 'the server has dropped the upload']],
  ['InvalidAccessKeyId', ['denied', 'the server does not know this access key ID']],
  ['SignatureDoesNotMatch', ['denied', 'the secret access key is wrong']],
  ['ExpiredToken', ['denied', 'the session token has expired']],
  ['InvalidToken', ['denied', 'the session token is not valid']],
  ['RequestTimeTooSkewed', ['denied', "this computer's clock is too far from the server's"]],
  ['InvalidObjectState', ['unsupported', 'it is archived, and must be restored first']],
  ['BucketAlreadyExists', ['already-exists', 'someone else has a bucket of that name']],
  ['BucketNotEmpty', ['conflict', 'the bucket is not empty']],
  ['InvalidBucketName', ['bad-input', 'a bucket\'s name is 3 to 63 lower-case letters, digits, "." or "-"']],
  ['KeyTooLongError', ['bad-input', 'the name is too long']],
  ['EntityTooLarge', ['limit', 'it is larger than the server allows']],
  ['BadDigest', ['unavailable', 'the content was damaged on its way']],
  ['RequestTimeout', ['unavailable', 'the server stopped waiting for the content']],
  ['IncompleteBody', ['unavailable', 'the content did not all arrive']],
  ['InternalError', ['unavailable', 'the server failed']],
  ['SlowDown', ['unavailable', 'the server is busy']],
  ['ConditionalRequestConflict', ['unavailable', 'someone else was writing it at the same time']],
  ['QuotaExceeded', NO_SPACE],
  ['XMinioStorageFull', NO_SPACE],
])
const BY_STATUS = new Map<number, ErrorMapping>([
  [301, ['bad-input', 'the bucket is in another region, or at another endpoint']],
  [401, ['denied', 'access was denied; check the keys']],
  [403, ['denied', 'access was denied; check the keys and their permissions']],
  [404, ['not-found', 'no such file or folder']],
  [412, ['conflict', 'it has changed since it was last looked at']],
  [429, ['unavailable', 'the server is busy']],
  [501, ['unsupported', 'the server does not support this']],
  [507, NO_SPACE],
])

/** Of each list, a real answer has at least one. */
const EXPECTED_FIELDS: Record<string, string[]> = {
  ListBucketsCommand: ['Buckets', 'Owner'],
  ListObjectsV2Command: ['IsTruncated', 'Name'],
  HeadObjectCommand: ['ETag', 'LastModified'],
  GetObjectCommand: ['ETag', 'LastModified'],
  PutObjectCommand: ['ETag'],
  CreateMultipartUploadCommand: ['UploadId'],
}

/** Puts a failure of the SDK, or of a response's body, into plain words. */
export function translateError(thrown: unknown, { host, timeoutSeconds }: ServerInfo): WharfError {
  if (thrown instanceof WharfError) return thrown
  const error: SdkError = Object(thrown)
  const fail = (...[kind, reason]: ErrorMapping): WharfError =>
    new WharfError(kind, reason, { cause: thrown })
  if (error.name === 'AbortError') return reasonOf(thrown)
  if (error.name === 'TimeoutError' && !error.code) return new StallError(host, timeoutSeconds)
  if (error.name === 'CredentialsProviderError') {
    return fail('denied', `no AWS credentials could be had (${error.message}). Set keys or a profile`)
  }
  const status = statusOf(thrown)
  if (status === undefined || error.code) {
    const { kind, message } = reasonOf(error.errors?.[0] ?? thrown)
    // What is left are faults such as a bad certificate, which another try would not mend.
    return new WharfError('unavailable', `${message} (${host})`, {
      cause: thrown,
      retryable: kind !== 'internal',
    })
  }
  const meaning = BY_CODE.get(error.name) ?? BY_STATUS.get(status)
  if (meaning) return fail(...meaning)
  if (status < 300) return notS3(host)
  const words = [error.name, error.message].filter((text) => text && !/^Unknown|Deserialization/m.test(text))
  return fail(
    status >= 500 ? 'unavailable' : 'bad-input',
    [`${host} answered ${status}`, ...words].join(': '),
  )
}

/** The SDK reads any page that a web server sends as an empty answer, such as a bucket with nothing in it. */
export function checkIsS3(command: string, output: object, host: string): void {
  const expected = EXPECTED_FIELDS[command]
  const fields = output as Record<string, unknown>
  if (!expected || fields.presigned || expected.some((name) => fields[name] !== undefined)) return
  if (fields.Body instanceof Readable) fields.Body.destroy()
  throw notS3(host)
}

function notS3(host: string): WharfError {
  return new WharfError('bad-input', `${host} did not answer as an S3 server does; check the endpoint`)
}

/** The HTTP status behind an error, whether or not it has been translated. */
export function statusOf(thrown: unknown): number | undefined {
  const error: SdkError = Object(thrown instanceof WharfError ? thrown.cause : thrown)
  return error.$metadata?.httpStatusCode ?? error.$response?.statusCode
}

/** S3's own name for a translated error, such as `NoSuchBucket`. */
export function s3CodeOf(thrown: unknown): string | undefined {
  return ((thrown as Error).cause as SdkError | undefined)?.name
}
