import { toWharfError, type ErrorKind } from '../../shared/errors'
import { StorageError } from '../storage/errors'

/** S3's error codes, with the status of each and what it means when nothing more exact is known. */
const CODES = {
  AccessDenied: [403, 'Access denied.'],
  BadDigest: [400, 'The content does not match its checksum.'],
  BucketAlreadyExists: [409, 'A file has this name, so no bucket can.'],
  BucketNotEmpty: [409, 'The bucket is not empty.'],
  ConditionalRequestConflict: [409, 'The object changed during the request. Try again.'],
  EntityTooLarge: [400, 'One request carries at most 5 GiB. Use a multipart upload.'],
  EntityTooSmall: [400, 'Every part but the last must be at least 5 MiB.'],
  IncompleteBody: [400, 'The body is not as long as the request says.'],
  InsufficientStorage: [507, 'There is no room left.'],
  InternalError: [500, 'The server failed.'],
  InvalidAccessKeyId: [403, 'This server does not know the access key.'],
  InvalidArgument: [400, 'An argument is not valid.'],
  InvalidBucketName: [400, 'A bucket name is 3 to 63 lower-case letters, digits, dots or hyphens.'],
  InvalidDigest: [400, 'Content-MD5 is not the base64 of an MD5.'],
  InvalidPart: [400, 'A listed part was not uploaded, or has another ETag or checksum.'],
  InvalidPartOrder: [400, 'The parts must be listed in ascending order.'],
  InvalidRange: [416, 'The range lies outside the object.'],
  InvalidRequest: [400, 'The request is not valid.'],
  InvalidURI: [400, 'The address is not percent-encoded UTF-8.'],
  KeyTooLongError: [400, 'A key is at most 1,024 bytes long.'],
  MalformedTrailerError: [400, 'The trailer that the request announced is missing or malformed.'],
  MalformedXML: [400, 'The XML is not well formed, or is not what this operation takes.'],
  MaxMessageLengthExceeded: [400, 'The request is too large.'],
  MetadataTooLarge: [400, 'User metadata is at most 2 KiB.'],
  MissingContentLength: [411, 'The request must state its length.'],
  NoSuchBucket: [404, 'The bucket does not exist.'],
  NoSuchKey: [404, 'The key does not exist.'],
  NoSuchUpload: [404, 'The upload does not exist. It may have been completed or aborted.'],
  NotImplemented: [501, 'This server does not have that operation.'],
  PreconditionFailed: [412, 'A condition of the request does not hold.'],
  RequestTimeTooSkewed: [403, "The request's time is more than 15 minutes from the server's."],
  ServiceUnavailable: [503, 'The storage behind this server cannot be reached.'],
  SignatureDoesNotMatch: [403, 'The signature is wrong. Check the secret key.'],
  XAmzContentSHA256Mismatch: [400, 'The content does not match x-amz-content-sha256.'],
} as const

type ErrorCode = keyof typeof CODES

const CODE_OF_KIND: Record<ErrorKind, ErrorCode> = {
  usage: 'InvalidRequest',
  'bad-input': 'InvalidArgument',
  limit: 'InvalidRequest',
  'not-found': 'NoSuchKey',
  'already-exists': 'PreconditionFailed',
  conflict: 'ConditionalRequestConflict',
  denied: 'AccessDenied',
  unavailable: 'ServiceUnavailable',
  'no-space': 'InsufficientStorage',
  corrupt: 'InternalError',
  unsupported: 'NotImplemented',
  cancelled: 'IncompleteBody',
  internal: 'InternalError',
}

/** A refusal, as S3 would put it. */
export class S3Error extends Error {
  readonly code: ErrorCode
  readonly status: number
  /** Further elements of the error document. */
  readonly details: Record<string, string>

  constructor(code: ErrorCode, message: string = CODES[code][1], details: Record<string, string> = {}) {
    super(message)
    this.code = code
    this.status = CODES[code][0]
    this.details = details
  }
}

/** Only the cause of a storage error is sent, so that clients do not learn the server's paths. */
export function toS3Error(thrown: unknown): S3Error {
  if (thrown instanceof S3Error) return thrown
  const error = toWharfError(thrown, '')
  const cause = error instanceof StorageError ? error.reason : error.message
  return new S3Error(
    CODE_OF_KIND[error.kind],
    cause.replace(/^./, (first) => first.toUpperCase()),
  )
}
