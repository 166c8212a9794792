import { WharfError, type ErrorKind } from '../../../../shared/errors'
import { encodePath, queryString } from '../../../base/uri'
import { HttpClient } from '../cloud/http-client'
import type { HttpResponse } from '../cloud/http-response'
import { errorForStatus, RateLimitError, ServiceError } from '../cloud/service-errors'
import type { Account } from './azure-account'
import { signedHeaders } from './azure-signing'

const ERRORS_BY_CODE = new Map<string | undefined, [ErrorKind, string]>([
  ['ContainerNotFound', ['not-found', 'the container does not exist']],
  [
    'AuthenticationFailed',
    ['denied', "access was denied; check the key or token, and this computer's clock"],
  ],
  ['BlobAlreadyExists', ['already-exists', 'it already exists']],
  ['BlobArchived', ['unsupported', 'it is archived, and must be rehydrated first']],
  ['LeaseIdMissing', ['denied', 'another program holds a lease on it']],
  ['SnapshotsPresent', ['denied', 'it has snapshots, which must be deleted first']],
  ['InvalidBlockList', ['conflict', 'someone else wrote it during the upload']],
  ['Md5Mismatch', ['unavailable', 'the content was damaged on its way']],
  ['BlockCountExceedsLimit', ['limit', 'it is larger than the service allows']],
])

type Query = Parameters<typeof queryString>[0]

/** The addresses in one container, and a client that may use them. */
export class Container {
  readonly account: Account
  readonly http: HttpClient

  constructor(account: Account, timeoutSeconds: number) {
    this.account = account
    this.http = new HttpClient(
      { authorise: (request) => signedHeaders(account, request), responseError },
      timeoutSeconds,
    )
  }

  /** The SAS token that addresses carry. The account's key is used in its place where there is one. */
  get token(): string | undefined {
    return this.account.key ? undefined : this.account.sasToken
  }

  /** Without credentials. */
  addressOf(blob: string): string {
    return `${this.account.endpoint}/${this.account.container}${blob && '/'}${encodePath(blob)}`
  }

  /** Of a blob, or for an empty name of the container. */
  url(blob: string, query: Query = {}): string {
    // The service would take it for a slash, and so write or delete another blob.
    if (blob.includes('\\')) throw new WharfError('bad-input', 'Azure does not allow "\\" in a name')
    // The service would drop the dot, and so write or delete another blob.
    if (/\.(?:\/|$)/.test(blob))
      throw new WharfError('bad-input', 'Azure does not allow a name to end in "."')
    const search = [queryString(query), this.token].filter(Boolean).join('&')
    return this.addressOf(blob) + (search && `?${search}`)
  }
}

function responseError({ status, headers }: HttpResponse, text: string): ServiceError {
  const code = headers['x-ms-error-code']?.toString()
  if (code === 'ServerBusy') return new RateLimitError(status, code)
  const meaning = ERRORS_BY_CODE.get(code)
  if (meaning) return new ServiceError(status, code, ...meaning)
  return errorForStatus(status, code, /<Message>([^<\n]*)/.exec(text)?.[1] ?? code ?? '')
}
