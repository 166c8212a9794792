import { createHash } from 'node:crypto'
import type { ErrorKind } from '../../../../shared/errors'
import type { Settings } from '../../../../shared/storage'
import { queryString } from '../../../base/uri'
import { HttpClient, type HttpRequest } from '../cloud/http-client'
import type { HttpResponse } from '../cloud/http-response'
import { hasStatus, errorForStatus, RateLimitError, ServiceError } from '../cloud/service-errors'
import { readServiceAccount, type ServiceAccount } from './service-account'
import { Tokens } from './tokens'

/** Rate-limit reasons. Drive sends them with status 403, like a permission error. */
const RATE_LIMITS = new Set<string | undefined>(['rateLimitExceeded', 'userRateLimitExceeded'])
const KINDS = new Map<string | undefined, ErrorKind>([
  ['storageQuotaExceeded', 'no-space'],
  ['dailyLimitExceeded', 'limit'],
  ['downloadQuotaExceeded', 'limit'],
  ['exportSizeLimitExceeded', 'limit'],
  ['numChildrenInNonRootLimitExceeded', 'limit'],
  ['teamDriveFileLimitExceeded', 'limit'],
])

export interface ApiCall {
  method: string
  /** From the host on, percent-encoded. */
  path: string
  query?: Parameters<typeof queryString>[0]
  headers?: HttpRequest['headers']
  /** Sent as JSON. */
  resource?: object
  body?: Uint8Array
  signal?: AbortSignal
  mayBeUnfinished?: boolean
}

export interface GoogleService {
  origin: string
  scope: string
}

/** Signed-in calls to one of Google's JSON APIs. */
export class GoogleApi {
  readonly origin: string
  readonly serviceAccount: ServiceAccount | undefined
  /** The same for connections that sign in alike, and never secret. */
  readonly identity: string
  readonly #http: HttpClient
  readonly #tokens: Tokens | undefined

  static async open(settings: Settings, service: GoogleService): Promise<GoogleApi> {
    const file = settings.service_account_file
    return new GoogleApi(settings, service, file ? await readServiceAccount(file) : undefined)
  }

  private constructor(
    settings: Settings,
    { origin, scope }: GoogleService,
    account: ServiceAccount | undefined,
  ) {
    this.origin = settings.endpoint ?? origin
    this.serviceAccount = account
    this.identity =
      account?.email ??
      createHash('sha256')
        .update(settings.refresh_token ?? '')
        .digest('hex')
        .slice(0, 16)
    const tokens = settings.anonymous === 'true' ? undefined : new Tokens(settings, scope, account)
    const authorise = async ({ headers }: HttpRequest): Promise<HttpRequest['headers']> => ({
      ...headers,
      authorization: tokens && `Bearer ${await tokens.get()}`,
    })
    this.#tokens = tokens
    this.#http = new HttpClient({ authorise, responseError }, Number(settings.timeout))
  }

  async call<Result extends object>(call: ApiCall): Promise<Result> {
    return (await this.send(call)).json<Result>()
  }

  async send({
    method,
    path,
    query = {},
    headers,
    resource,
    body,
    signal,
    mayBeUnfinished,
  }: ApiCall): Promise<HttpResponse> {
    const search = queryString(query)
    const request: HttpRequest = {
      method,
      url: this.origin + path + (search && `?${search}`),
      headers: resource ? { ...headers, 'content-type': 'application/json; charset=UTF-8' } : headers,
      body: resource ? Buffer.from(JSON.stringify(resource)) : body,
      signal,
      mayBeUnfinished,
    }
    try {
      return await this.#http.send(request)
    } catch (thrown) {
      if (!this.#tokens || !hasStatus(thrown, 401)) throw thrown
      this.#tokens.forget()
      return this.#http.send(request)
    }
  }

  close(): void {
    this.#http.close()
  }
}

/** Both APIs patch maps: a name that is left out stays, and only `null` removes it. */
export function replacing(
  old: object = {},
  next: Record<string, string> = {},
): Record<string, string | null> {
  return { ...Object.fromEntries(Object.keys(old).map((name) => [name, null])), ...next }
}

function responseError({ status }: HttpResponse, text: string): ServiceError {
  const { message = '', errors } = errorIn(text)
  const reason = errors?.[0]?.reason
  if (RATE_LIMITS.has(reason)) return new RateLimitError(status, reason)
  const kind = KINDS.get(reason)
  return kind ? new ServiceError(status, reason, kind, message) : errorForStatus(status, reason, message)
}

function errorIn(text: string): { message?: string; errors?: { reason?: string }[] } {
  try {
    return Object(JSON.parse(text).error)
  } catch {
    // Downloads and gateways refuse in plain text or HTML.
    return {}
  }
}
