import type { IncomingMessage } from 'node:http'
import { toWharfError } from '../../../shared/errors'
import type { Pair } from '../../../shared/exchange'
import { isLoopback } from '../../../shared/hosts'
import { startLocalServer, type ListenOptions, type LocalServer } from '../serve/local-server'
import { asHeaderValue, Mock, problem, type MockResponse } from './respond'

export interface MockOptions extends ListenOptions {
  /** Origins whose pages may call the mock, or `*`. Pages on this machine always may. */
  allowedOrigins?: readonly string[]
  onRequest?(request: { method: string; path: string; status: number; warning?: string }): void
}

export interface MockServer extends LocalServer {
  /** Answers from another document from now on. */
  update(document: object): void
}

/** An example may be a page with scripts, and must not run as one. */
const INERT: Pair[] = [
  ['content-security-policy', "sandbox; default-src 'none'"],
  ['x-content-type-options', 'nosniff'],
]

const LONGEST_WARNING = 500

export async function startMock(document: object, options: MockOptions = {}): Promise<MockServer> {
  let mock = new Mock(document)
  const server = await startLocalServer((request, response) => {
    const method = request.method!
    const path = request.url!.replace(/\?.*/s, '')
    request.resume().on('end', () => {
      const { status, headers, body, warning } = answerTo(request, path, mock)
      options.onRequest?.({ method, path, status, ...(warning && { warning }) })
      const own: Pair[] = warning
        ? [...headers, ['x-wharf-warning', asHeaderValue(warning.slice(0, LONGEST_WARNING))]]
        : headers
      response.writeHead(status, [...own, ...INERT, ...corsHeaders(request, own, options)].flat()).end(body)
    })
  }, options)
  return { ...server, update: (next) => void (mock = new Mock(next)) }
}

function answerTo({ method, headers }: IncomingMessage, path: string, mock: Mock): MockResponse {
  if (method === 'OPTIONS' && headers['access-control-request-method']) return { status: 204, headers: [] }
  try {
    return mock.answer(method!, path, headers)
  } catch (thrown) {
    return problem(500, toWharfError(thrown).message)
  }
}

function corsHeaders(
  { headers }: IncomingMessage,
  sent: Pair[],
  { allowedOrigins = [] }: MockOptions,
): Pair[] {
  const { origin = '' } = headers
  const isAllowed =
    isLoopback(origin.replace(/^https?:\/\/|:\d+$/g, '')) ||
    allowedOrigins.some((each) => each === origin || each === '*')
  if (!origin || !isAllowed) return [['vary', 'origin']]
  return [
    ['vary', 'origin'],
    ['access-control-allow-origin', origin],
    ['access-control-allow-credentials', 'true'],
    ['access-control-allow-methods', headers['access-control-request-method'] ?? '*'],
    ['access-control-allow-headers', headers['access-control-request-headers'] ?? '*'],
    // For a request with credentials, `*` stands for nothing.
    ['access-control-expose-headers', ['*', ...sent.map(([name]) => name)].join(', ')],
  ]
}
