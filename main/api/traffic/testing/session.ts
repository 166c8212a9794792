import { onTestFinished } from 'vitest'
import type { Exchange } from '../../../../shared/exchange'
import { openDatabase } from '../../../base/database'
import { appendExchanges } from '../../../sessions/store/exchanges'
import { createSession } from '../../../sessions/store/sessions'
import { testEngine } from '../../../testing/engine'
import { splitUrl } from '../../../traffic/url'

export function call(line: string, status: number, body?: unknown, more: Partial<Exchange> = {}): Exchange {
  const [method, url] = line.split(' ') as [string, string]
  const text = typeof body === 'string' ? body : JSON.stringify(body)
  const contentType = typeof body === 'string' ? 'text/plain' : 'application/json'
  return {
    request: {
      method,
      ...splitUrl(url.startsWith('/') ? `https://api.test${url}` : url),
      headers: [['Accept', '*/*']],
    },
    response: {
      status,
      headers: [['X-Path', url]],
      ...(body !== undefined && { contentType, body: { text } }),
    },
    ...more,
  }
}

export function setUp(exchanges: Exchange[]) {
  const engine = testEngine()
  const database = openDatabase(engine.home)
  onTestFinished(() => void database.close())
  const { id: sessionId } = createSession(database, 'test')
  const add = (more: Exchange[]) => appendExchanges(database, sessionId, more)
  add(exchanges)
  const page = async (filter: string, more = {}) => {
    for (;;) {
      const found = await engine.call('traffic:page', { sessionId, filter, offset: 0, limit: 1000, ...more })
      if (found.searched === undefined) return found
    }
  }
  const seqs = async (filter: string, more = {}) => (await page(filter, more)).rows.map(({ seq }) => seq)
  return { engine, database, sessionId, add, page, seqs }
}
