import { WharfError } from '../../../../shared/errors'
import type { Settings } from '../../../../shared/storage'
import { HttpClient } from '../cloud/http-client'
import type { HttpResponse } from '../cloud/http-response'
import { errorForStatus, ServiceError } from '../cloud/service-errors'
import { assertionOf, type ServiceAccount } from './service-account'

/** A token is renewed this long before it expires. */
const MARGIN_MS = 120_000

export interface Grant {
  access_token: string
  expires_in: number
  refresh_token?: string
  scope?: string
}

/** Access tokens, fetched when needed and shared by the requests that wait for one. */
export class Tokens {
  readonly #fetch: () => Promise<Grant>
  #current: Promise<string> | undefined
  #renewAt = 0

  constructor(settings: Settings, scope: string, account: ServiceAccount | undefined) {
    this.#fetch = () => (account ? grantFor(account, settings, scope) : refresh(settings))
  }

  get(): Promise<string> {
    if (this.#current && Date.now() < this.#renewAt) return this.#current
    this.#renewAt = Infinity
    this.#current = this.#fetch().then(
      ({ access_token, expires_in }) => {
        this.#renewAt = Date.now() + expires_in * 1000 - MARGIN_MS
        return access_token
      },
      (thrown) => {
        this.#renewAt = 0
        throw thrown
      },
    )
    return this.#current
  }

  /** For a token that was refused before its time. One that is being fetched is left alone. */
  forget(): void {
    if (this.#renewAt !== Infinity) this.#renewAt = 0
  }
}

export async function refresh(settings: Settings): Promise<Grant> {
  const { client_id = '', client_secret = '', refresh_token } = settings
  if (!refresh_token)
    throw new WharfError('denied', 'nobody has signed in yet; edit the connection to sign in')
  return requestGrant(settings, { grant_type: 'refresh_token', client_id, client_secret, refresh_token })
}

export async function requestGrant(settings: Settings, form: Record<string, string>): Promise<Grant> {
  const adapter = {
    authorise: () => ({ 'content-type': 'application/x-www-form-urlencoded' }),
    responseError: tokenError(form),
  }
  const client = new HttpClient(adapter, Number(settings.timeout))
  try {
    const body = Buffer.from(new URLSearchParams(form).toString())
    const response = await client.send({ method: 'POST', url: tokenUrl(settings), body })
    const grant = await response.json<Grant>()
    if (!grant.access_token) throw response.unexpected()
    return grant
  } finally {
    client.close()
  }
}

function grantFor(account: ServiceAccount, settings: Settings, scope: string): Promise<Grant> {
  const assertion = assertionOf(account, scope, tokenUrl(settings))
  return requestGrant(settings, { grant_type: 'urn:ietf:params:oauth:grant-type:jwt-bearer', assertion })
}

/** Not the key file's own `token_uri`: a file should not choose where requests go. */
function tokenUrl({ endpoint = 'https://oauth2.googleapis.com' }: Settings): string {
  return `${endpoint}/token`
}

function tokenError({
  grant_type,
}: Record<string, string>): (response: HttpResponse, text: string) => ServiceError {
  return ({ status }, text) => {
    const field = (name: string): string | undefined =>
      new RegExp(`"${name}"\\s*:\\s*"([^"]*)"`).exec(text)?.[1]
    const code = field('error')
    if (status >= 500 || status === 429) return errorForStatus(status, code, '')
    const reason =
      code === 'invalid_grant' && grant_type === 'refresh_token'
        ? 'the sign-in has expired or was revoked; edit the connection to sign in again'
        : `Google refused the sign-in (${field('error_description') ?? code ?? status})`
    // Always as 400, so that no caller takes a missing token service for a missing file.
    return new ServiceError(400, code, 'denied', reason)
  }
}
