import { execFile } from 'node:child_process'
import { once } from 'node:events'
import { request, type IncomingMessage, type RequestOptions } from 'node:http'
import { buffer } from 'node:stream/consumers'
import { onTestFinished, vi } from 'vitest'
import { isInstalled } from '../../storage/testing/servers'
import { startApi, type ApiOptions } from './api-server'

/** A test API that closes when the test ends. */
export async function testApi(options?: ApiOptions) {
  const api = await startApi(options)
  onTestFinished(api.close)
  return api
}

/** Unlike `fetch`, it neither unpacks nor follows anything. */
export async function open(url: string, options: RequestOptions = {}, body?: string | Buffer) {
  const [response] = await once(request(url, { agent: false, ...options }).end(body), 'response')
  return response as IncomingMessage
}

export async function send(url: string, options?: RequestOptions, body?: string | Buffer) {
  const response = await open(url, options, body)
  const bytes = await buffer(response)
  return {
    response,
    status: response.statusCode,
    bytes,
    text: `${bytes}`,
    json: () => JSON.parse(`${bytes}`),
  }
}

export const hasCurl = () => isInstalled(['curl'], 'curl')

/** The real curl, deaf to the user's own settings. */
export function curl(...args: string[]) {
  return new Promise<{ code: number; stdout: string; stderr: string }>((resolve) =>
    execFile(
      'curl',
      ['-q', '-sS', '--noproxy', '', ...args],
      { env: { PATH: process.env.PATH } },
      (error, stdout, stderr) => resolve({ code: Number(error?.code ?? 0), stdout, stderr }),
    ),
  )
}

export function eventually<Result>(check: () => Result | Promise<Result>) {
  return vi.waitFor(check, { timeout: 30_000, interval: 25 })
}
