import { createHash, generateKeyPairSync, randomUUID, verify } from 'node:crypto'
import { once } from 'node:events'
import { writeFileSync } from 'node:fs'
import { createServer, type IncomingHttpHeaders } from 'node:http'
import type { AddressInfo } from 'node:net'
import { join } from 'node:path'
import { buffer } from 'node:stream/consumers'

export interface FakeRequest {
  method: string
  /** Still percent-encoded. */
  path: string
  query: Record<string, string | undefined>
  headers: IncomingHttpHeaders
  body: Buffer
}

export interface FakeReply {
  status?: number
  headers?: Record<string, string>
  /** Bytes, or else a value to send as JSON. */
  body?: object
}

/** Stores an upload that has arrived whole. `last` is the request that ended it. */
export type Commit = (resource: any, content: Buffer, last: FakeRequest) => FakeReply

const CHUNK_BYTES = 256 * 1024
const KEYS = generateKeyPairSync('rsa', { modulusLength: 2048 })
const ROBOT = 'robot@example.test'
export const CLIENT = { client_id: 'test-client', client_secret: 'test-secret' }

/** Thrown to answer with an error in the format of Google's JSON APIs. */
export function refusal(status: number, reason: string, message = reason): FakeReply {
  return {
    status,
    body: { error: { code: status, message, errors: [{ domain: 'global', reason, message }] } },
  }
}

export function patched(old: Record<string, string> = {}, changes: Record<string, string | null> = {}) {
  const pairs = Object.entries({ ...old, ...changes }).filter(([, value]) => value !== null)
  return pairs.length > 0 ? (Object.fromEntries(pairs) as Record<string, string>) : undefined
}

export function download(content: Buffer, { headers }: FakeRequest): FakeReply {
  const [, first, last] = /^bytes=(\d+)-(\d+)$/.exec(headers.range ?? '') ?? []
  if (!first) return { body: content }
  if (Number(first) >= content.length) throw refusal(416, 'requestedRangeNotSatisfiable')
  return { status: 206, body: content.subarray(Number(first), Number(last) + 1) }
}

export function isSignedByRobot(text: string, signature: Buffer) {
  return verify('RSA-SHA256', Buffer.from(text), KEYS.publicKey, signature)
}

/** What Google's APIs share: OAuth, and multipart and resumable uploads. Written from Google's documents. */
export abstract class FakeGoogle {
  readonly requests: FakeRequest[] = []
  readonly accessTokens = new Map<string, string>()
  readonly refreshTokens = new Map<string, string>()
  readonly sessions = new Map<
    string,
    { resource: object; content: Buffer; commit: Commit; result?: FakeReply }
  >()
  /** May answer in the service's place, or cut the connection. `serve` does what the service would. */
  interfere?: (request: FakeRequest, serve: () => FakeReply) => FakeReply | 'cut' | 'stall'
  endpoint = ''
  readonly #codes = new Map<string, FakeRequest['query']>()
  readonly #server = createServer(async (message, response) => {
    const body = await buffer(message).catch(() => undefined)
    if (!body) return
    const [path = '', search] = message.url!.split('?')
    const query = Object.fromEntries(new URLSearchParams(search))
    const request = { method: message.method!, path, query, headers: message.headers, body }
    this.requests.push({ ...request, body: Buffer.alloc(0) })
    const reply = this.interfere?.(request, () => this.#answer(request)) ?? this.#answer(request)
    if (reply === 'cut') response.destroy()
    if (typeof reply === 'string') return
    response.writeHead(reply.status ?? 200, reply.headers)
    response.end(Buffer.isBuffer(reply.body) ? reply.body : JSON.stringify(reply.body))
  })

  protected abstract serve(request: FakeRequest): FakeReply

  async start() {
    await once(this.#server.listen(0, '127.0.0.1'), 'listening')
    this.endpoint = `http://127.0.0.1:${(this.#server.address() as AddressInfo).port}`
    return this
  }

  stop() {
    this.#server.close().closeAllConnections()
  }

  /** Writes a service account's key into `folder`, and gives the settings that use it. */
  robotSettings(folder: string) {
    const private_key = KEYS.privateKey.export({ type: 'pkcs8', format: 'pem' })
    const service_account_file = join(folder, 'robot.json')
    writeFileSync(
      service_account_file,
      JSON.stringify({ type: 'service_account', client_email: ROBOT, private_key }, null, 2),
    )
    return { endpoint: this.endpoint, service_account_file }
  }

  protected requireScope({ headers }: FakeRequest, ...scopes: string[]) {
    const scope = this.accessTokens.get(headers.authorization?.replace('Bearer ', '') ?? '')
    if (!scope) throw refusal(401, 'authError', 'Invalid Credentials')
    if (!scopes.includes(scope.replace('https://www.googleapis.com/auth/', '')))
      throw refusal(403, 'insufficientPermissions')
  }

  protected upload(request: FakeRequest, commit: Commit): FakeReply {
    if (request.query.uploadType === 'resumable') {
      const id = randomUUID()
      this.sessions.set(id, {
        resource: JSON.parse(request.body.toString()),
        content: Buffer.alloc(0),
        commit,
      })
      return { headers: { location: `${this.endpoint}${request.path}?uploadType=resumable&upload_id=${id}` } }
    }
    const boundary = /^multipart\/related; boundary=(.+)/.exec(request.headers['content-type'] ?? '')?.[1]
    const parts = `\r\n${request.body.toString('latin1')}`.split(`\r\n--${boundary}`)
    if (request.query.uploadType !== 'multipart' || parts.length !== 4 || parts[3] !== '--')
      throw refusal(400, 'badContent')
    const [resource, content] = parts
      .slice(1, 3)
      .map((part) => Buffer.from(part.slice(part.indexOf('\r\n\r\n') + 4), 'latin1'))
    return commit(JSON.parse(resource!.toString()), content!, request)
  }

  #answer(request: FakeRequest): FakeReply {
    try {
      if (request.path === '/token')
        return this.#grant(Object.fromEntries(new URLSearchParams(request.body.toString())))
      if (request.path === '/o/oauth2/v2/auth') return this.#consent(request)
      return request.query.upload_id ? this.#continueUpload(request) : this.serve(request)
    } catch (thrown) {
      if (thrown instanceof Error) throw thrown
      return thrown as FakeReply
    }
  }

  #consent({ query }: FakeRequest): FakeReply {
    const code = randomUUID()
    this.#codes.set(code, query)
    return { status: 302, headers: { location: `${query.redirect_uri}?state=${query.state}&code=${code}` } }
  }

  #grant(form: Record<string, string>): FakeReply {
    if (
      !form.assertion &&
      (form.client_id !== CLIENT.client_id || form.client_secret !== CLIENT.client_secret)
    ) {
      return { status: 401, body: { error: 'invalid_client', error_description: 'Unauthorized' } }
    }
    const scope = this.#scopeOf(form)
    if (!scope) return { status: 400, body: { error: 'invalid_grant', error_description: 'Bad Request' } }
    const [access_token, refresh_token] = [randomUUID(), form.code && randomUUID()]
    this.accessTokens.set(access_token, scope)
    if (refresh_token) this.refreshTokens.set(refresh_token, scope)
    return { body: { access_token, refresh_token, scope, expires_in: 3599, token_type: 'Bearer' } }
  }

  #scopeOf(form: Record<string, string>): string | undefined {
    if (form.grant_type === 'refresh_token') return this.refreshTokens.get(form.refresh_token!)
    if (form.grant_type === 'authorization_code') {
      const asked = this.#codes.get(form.code!)
      const challenge = createHash('sha256').update(form.code_verifier!).digest('base64url')
      return asked?.code_challenge === challenge && asked.redirect_uri === form.redirect_uri
        ? asked.scope
        : undefined
    }
    const [header, body = '', signature = ''] = form.assertion!.split('.')
    const { iss, aud, iat, exp, scope } = JSON.parse(Buffer.from(body, 'base64url').toString())
    const isSigned = isSignedByRobot(`${header}.${body}`, Buffer.from(signature, 'base64url'))
    return isSigned && iss === ROBOT && aud === `${this.endpoint}/token` && exp - iat <= 3600
      ? scope
      : undefined
  }

  #continueUpload(request: FakeRequest): FakeReply {
    const session = this.sessions.get(request.query.upload_id!)
    if (!session) throw refusal(404, 'notFound')
    if (session.result) return session.result
    if (request.method === 'DELETE')
      return { status: this.sessions.delete(request.query.upload_id!) ? 499 : 404 }
    const [, first, last, total] =
      /^bytes (?:(\d+)-(\d+)|\*)\/(\d+|\*)$/.exec(request.headers['content-range']!) ?? []
    if (first) {
      const isFinal = Number(last) + 1 === Number(total)
      const isWhole = request.body.length === Number(last) - Number(first) + 1
      if (
        Number(first) !== session.content.length ||
        !isWhole ||
        (!isFinal && request.body.length % CHUNK_BYTES)
      ) {
        throw refusal(400, 'invalid', 'The chunk does not fit')
      }
      session.content = Buffer.concat([session.content, request.body])
    }
    const { length } = session.content
    if (length === Number(total))
      return (session.result = session.commit(session.resource, session.content, request))
    return { status: 308, headers: length > 0 ? { range: `bytes=0-${length - 1}` } : {} }
  }
}
