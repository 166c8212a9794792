import { CHECKSUM_KINDS } from './body/checksums'
import { S3Error } from './errors'
import * as buckets from './operations/buckets'
import { copyObject, uploadPartCopy } from './operations/copy-object'
import { listObjects, listObjectsV2 } from './operations/list-objects'
import { listMultipartUploads, listParts } from './operations/list-uploads'
import * as multipart from './operations/multipart'
import type { Operation } from './operations/operation'
import { getObject, getObjectTagging, headObject } from './operations/read-object'
import { deleteObject, deleteObjects, putObject } from './operations/write-object'
import type { S3Request } from './request'

export interface OperationEntry {
  /** S3's name for the operation. */
  name: string
  run: Operation
}

/**
 * By shape: the method, the target, the parameters that choose an operation, and `(copy)` if there is a
 * source. A parameter that is not known here counts as choosing one, so `PUT ?acl` is never a plain PUT.
 */
const ROUTES = new Map<string, [name: string, run: Operation]>([
  ['GET service', ['ListBuckets', buckets.listBuckets]],
  ['PUT bucket', ['CreateBucket', buckets.createBucket]],
  ['HEAD bucket', ['HeadBucket', buckets.headBucket]],
  ['DELETE bucket', ['DeleteBucket', buckets.deleteBucket]],
  ['GET bucket location', ['GetBucketLocation', buckets.getBucketLocation]],
  ['GET bucket versioning', ['GetBucketVersioning', buckets.getBucketVersioning]],
  ['GET bucket', ['ListObjects', listObjects]],
  ['GET bucket list-type', ['ListObjectsV2', listObjectsV2]],
  ['GET bucket uploads', ['ListMultipartUploads', listMultipartUploads]],
  ['POST bucket delete', ['DeleteObjects', deleteObjects]],
  ['GET object', ['GetObject', getObject]],
  ['HEAD object', ['HeadObject', headObject]],
  ['GET object tagging', ['GetObjectTagging', getObjectTagging]],
  ['PUT object', ['PutObject', putObject]],
  ['PUT object (copy)', ['CopyObject', copyObject]],
  ['DELETE object', ['DeleteObject', deleteObject]],
  ['POST object uploads', ['CreateMultipartUpload', multipart.createMultipartUpload]],
  ['PUT object partNumber uploadId', ['UploadPart', multipart.uploadPart]],
  ['PUT object partNumber uploadId (copy)', ['UploadPartCopy', uploadPartCopy]],
  ['GET object uploadId', ['ListParts', listParts]],
  ['POST object uploadId', ['CompleteMultipartUpload', multipart.completeMultipartUpload]],
  ['DELETE object uploadId', ['AbortMultipartUpload', multipart.abortMultipartUpload]],
])

/** Parameters that only adjust an operation, or that sign it. */
const ARGUMENTS = [
  /^(?:prefix|delimiter|encoding-type|fetch-owner|bucket-region)$/,
  /^(?:start-after|continuation-token|(?:key-|upload-id-|part-number-)?marker)$/,
  /^max-(?:keys|buckets|uploads|parts)$/,
  /^(?:x-id|AWSAccessKeyId|Expires|Signature|content-type|content-md5)$/,
  /^(?:x-amz-|response-)/i,
]

/**
 * Headers for features that this server lacks. Such requests are rejected, since ignoring the header would
 * mislead.
 */
const UNSUPPORTED_HEADERS = [
  /^x-amz-(?:copy-source-)?server-side-encryption/,
  /^x-amz-(?:bucket-)?object-lock-/,
  /^x-amz-(?:tagging|write-offset-bytes|if-match-.+)$/,
  new RegExp(`^x-amz-checksum-(?!(?:${CHECKSUM_KINDS.join('|')}|algorithm|mode|type)$)`),
]

/** Nothing for an operation that this server does not have. */
export function findRoute(request: S3Request): OperationEntry | undefined {
  const [name, run] = ROUTES.get(shapeOf(request)) ?? []
  return name && run ? { name, run } : undefined
}

export function notImplemented(request: S3Request): S3Error {
  return new S3Error('NotImplemented', `This server does not have the operation "${shapeOf(request)}".`)
}

export function checkHeadersAreKept({ headers }: S3Request): void {
  for (const [name, value] of headers) {
    if (value === '' || value === 'false' || !UNSUPPORTED_HEADERS.some((pattern) => pattern.test(name)))
      continue
    throw new S3Error('NotImplemented', `This server cannot do what ${name} asks.`, { Header: name })
  }
}

function shapeOf(request: S3Request): string {
  const target = request.key ? 'object' : request.bucket ? 'bucket' : 'service'
  const choosers = request.parameters.flatMap(([name, value]) => {
    const isOnlyVersion = name === 'versionId' && value === 'null'
    return isOnlyVersion || ARGUMENTS.some((pattern) => pattern.test(name)) ? [] : name
  })
  const copy = request.headers.has('x-amz-copy-source') ? ['(copy)'] : []
  return [request.method, target, ...choosers.sort(), ...copy].join(' ')
}
