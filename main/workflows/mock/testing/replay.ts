import { onTestFinished } from 'vitest'
import type { Exchange } from '../../../../shared/exchange'
import type { MockLogEntry } from '../../../../shared/mock'
import { fileTraffic } from '../../file-traffic'
import { serveMock, type ServeMockOptions } from '../serve-mock'

/** Replays exchanges until the test ends. `ask('POST /pets', { name: 'Rex' })` gives the parsed answer. */
export async function replayOf(exchanges: Exchange[], options: ServeMockOptions = {}) {
  const log: MockLogEntry[] = []
  const replay = Object.assign(fileTraffic([]), {
    exchanges: () => [exchanges.map((exchange, index) => ({ seq: index + 1, exchange }))],
  })
  const mock = await serveMock({ replay, onRequest: (entry) => log.push(entry), ...options })
  onTestFinished(mock.close)
  const send = (line: string, sent?: unknown, headers: Record<string, string> = {}) => {
    const [method, path] = line.split(' ')
    const body = typeof sent === 'string' ? sent : JSON.stringify(sent)
    const type = body ? { 'content-type': 'application/json' } : undefined
    return fetch(mock.url + path, { method, body, headers: { ...type, ...headers }, redirect: 'manual' })
  }
  const ask = async (...args: Parameters<typeof send>) =>
    JSON.parse((await (await send(...args)).text()) || 'null')
  return { ...mock, log, send, ask }
}
