import { randomUUID } from 'node:crypto'
import type { IncomingMessage, ServerResponse } from 'node:http'
import type { ServedRequest } from '../../shared/s3-server'
import { authenticate } from './auth/authenticate'
import { RequestBody } from './body/request-body'
import { S3Error, toS3Error } from './errors'
import { S3Request } from './request'
import { Responder } from './responder'
import { checkHeadersAreKept, findRoute, notImplemented } from './operation-table'
import type { ObjectStore } from './store/object-store'
import type { Uploads } from './store/uploads'

/** All that the key for links may do. */
const LINK_OPERATIONS = new Set(['GetObject', 'PutObject'])

export interface Service {
  store: ObjectStore
  uploads: Uploads
  /** By access key. */
  secrets: ReadonlyMap<string, string>
  linkAccessKey: string
}

/** Answers one request, whatever goes wrong, and says how it went. */
export async function handleRequest(
  { store, uploads, secrets, linkAccessKey }: Service,
  message: IncomingMessage,
  response: ServerResponse,
): Promise<ServedRequest> {
  const began = performance.now()
  const served = startRecord(message)
  const responder = new Responder(response, randomUUID())
  const signal = disconnectSignal(response)
  try {
    const request = new S3Request(message)
    const route = findRoute(request)
    Object.assign(served, { operation: route?.name, bucket: request.bucket, key: request.key })
    const identity = authenticate(request, secrets)
    if (!route) throw notImplemented(request)
    if (identity.accessKey === linkAccessKey && !LINK_OPERATIONS.has(route.name))
      throw new S3Error('AccessDenied')
    checkHeadersAreKept(request)
    const body = new RequestBody(request, identity, receive(message, response, served))
    await responder.reply(await route.run({ request, body, store, uploads, signal }))
    served.status = response.statusCode
  } catch (thrown) {
    if (signal.aborted) {
      served.error = {
        code: 'ConnectionClosed',
        message: 'The connection closed before the request was done.',
      }
    } else {
      const error = toS3Error(thrown)
      served.status = error.status
      served.error = { code: error.code, message: error.message }
      responder.refuse(error)
    }
  }
  // A client may not read the answer until it has sent everything.
  message.resume()
  return { ...served, bytesSent: responder.bytesSent, durationMs: performance.now() - began }
}

function startRecord({ method = '' }: IncomingMessage): ServedRequest {
  const nothingYet = { status: 0, bytesReceived: 0, bytesSent: 0, durationMs: 0 }
  return { startedAt: Date.now(), method, bucket: '', key: '', ...nothingYet }
}

function disconnectSignal(response: ServerResponse): AbortSignal {
  const controller = new AbortController()
  response.once('close', () => {
    if (!response.writableFinished && !response.errored) controller.abort()
  })
  return controller.signal
}

/** `100 Continue` is sent only here, after all headers have been checked. */
async function* receive(
  message: IncomingMessage,
  response: ServerResponse,
  served: ServedRequest,
): AsyncGenerator<Buffer> {
  if (message.headers.expect) response.writeContinue()
  // Destroying the request would take the connection with it, and so the answer.
  for await (const chunk of message.iterator({ destroyOnReturn: false })) {
    served.bytesReceived += chunk.length
    yield chunk
  }
}
