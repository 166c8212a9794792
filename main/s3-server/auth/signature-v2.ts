import { createHmac } from 'node:crypto'
import { S3Error } from '../errors'
import type { S3Request } from '../request'
import { isSameSignature } from './signature'

/** The parameters that signature version 2 covers, among those that this server acts on. */
const SIGNED_PARAMETER = /^(?:delete|location|partNumber|tagging|uploadId|uploads|version.*|response-.+)$/

/** Checks a link of signature version 2, which boto3 and `aws s3 presign` 1.x still make by default. */
export function checkOldStyleLink(request: S3Request, secretKey: string): void {
  const expires = request.parameter('Expires') ?? ''
  if (!(Number(expires) * 1000 >= Date.now())) throw new S3Error('AccessDenied', 'Request has expired')
  const headers = [...request.headers.keys()].filter((name) => name.startsWith('x-amz-')).sort()
  const parameters = request.parameters
    .filter(([name]) => SIGNED_PARAMETER.test(name))
    .map(([name, value]) => (value === '' ? name : `${name}=${value}`))
    .sort()
  const path = (request.isBucketInHost ? `/${request.bucket}` : '') + request.rawPath
  const lines = [
    request.method,
    request.header('content-md5') ?? '',
    request.header('content-type') ?? '',
    expires,
    ...headers.map((name) => `${name}:${request.header(name)}`),
    parameters.length > 0 ? `${path}?${parameters.join('&')}` : path,
  ]
  const expected = createHmac('sha1', secretKey).update(lines.join('\n')).digest('base64')
  if (!isSameSignature(request.parameter('Signature') ?? '', expected)) {
    throw new S3Error('SignatureDoesNotMatch')
  }
}
