import { Readable } from 'node:stream'
import { gzipSync } from 'node:zlib'
import fc from 'fast-check'
import { expect, onTestFinished, test } from 'vitest'
import { mistakesInRule } from '../../../shared/rules/mistakes'
import { isResponseRule, type Rule } from '../../../shared/rules/rule'
import { quoteFilterValue } from '../../../shared/traffic-filter'
import { openDatabase } from '../../base/database'
import { decodeExchange } from '../../capture/decode'
import { originOf } from '../../capture/origin'
import { beginExchange } from '../../capture/raw-exchange'
import { RuleSet } from '../../capture/rules/rule-set'
import { appendExchanges } from '../../sessions/store/exchanges'
import { createSession } from '../../sessions/store/sessions'
import { testEngine } from '../../testing/engine'

const one = fc.constantFrom
const message = fc
  .record({
    type: one(
      'application/json',
      'Text/HTML; charset=utf-8',
      'text/javascript',
      'application/x-www-form-urlencoded',
      'image/png',
    ),
    more: fc.subarray([
      ['X-Tenant', 'Blue'],
      ['x-trace-id', '50%_a'],
      ['Cache-Control', 'no-store'],
      ['X-Empty', ''],
    ]),
    text: one(
      '',
      '{"name":"Ada","a":1}',
      '{"name": "caf\\u00e9"}',
      'q=caf%C3%A9&n=50%25',
      '{"query":"query Users { id }"}',
      '\0Ada',
    ),
    isPacked: fc.boolean(),
  })
  .map(({ type, more, text, isPacked }) => ({
    headers: [
      'Content-Type',
      type,
      ...more.flat(),
      ...(isPacked && text ? ['Content-Encoding', 'gzip'] : []),
    ],
    bytes: isPacked && text ? gzipSync(text) : Buffer.from(text),
  }))
const TRAFFIC = fc.sample(
  fc.record({
    method: one('GET', 'POST', 'DELETE'),
    address: one('https://api.example.com', 'http://cdn.example.net:8080', 'http://localhost'),
    path: one(
      '/',
      '/Users/1',
      '/users/12/orders',
      '/caf%C3%A9',
      '/a_b/50%25.json',
      '/find?q=ada%40example.com&x',
      '/find?q=a+b',
      '/find?q=A.b&page=',
    ),
    status: one(200, 201, 304, 404, 503),
    request: message,
    response: message,
  }),
  { numRuns: 40, seed: 19 },
)

const VALUES = {
  '': ['/users', '/cdn.example', '/json', '/café', '/find?q=ada@example.com'],
  'method:': ['get', 'POST,delete', 'ge'],
  'host:': ['example', '*.NET', 'api*com', ':8080', 'localhost,cdn'],
  'path:': [
    '/users/1',
    '/users/*/orders',
    'café',
    'a_b',
    '_',
    '%',
    's*s*s',
    'q=ada@example.com',
    'a b',
    'x=',
    '*',
  ],
  'status:': ['200', '2xx', '>=400', '<300,503', '4'],
  'type:': ['json', 'js', 'HTML,png', 'utf-8'],
  'header:': [
    'x-tenant',
    'X-TENANT=blue',
    'x-*',
    'x-*-id=%_',
    'x-t',
    'cache-control: no',
    'x-empty=',
    '*=gzip',
    '*y*y',
  ],
  'body:': ['ada', '"a": 1', 'café', '50%', 'users', 'name'],
}
const term = fc
  .tuple(
    one('', '', '-'),
    one(
      ...Object.entries(VALUES).flatMap(([key, values]) =>
        values.map((value) => key + quoteFilterValue(value)),
      ),
    ),
  )
  .map((parts) => parts.join(''))
const filter = fc.array(term, { minLength: 1, maxLength: 3 }).map((terms) => terms.join(' '))

const begin = ({ method, address, path, request }) => beginExchange(method, address + path, request.headers)
const whole = (bytes: Buffer) => ({ chunks: [bytes], size: bytes.length, hasEnded: true })

/** Takes an exchange through the steps as the relay does. */
async function isHit(rule: Rule, each: (typeof TRAFFIC)[number]) {
  const { method, address, path, status, request, response } = each
  const [ruleSet, exchange] = [new RuleSet(), begin(each)]
  ruleSet.set([{ id: 'it', rule }])
  const steps = ruleSet.steps(exchange)
  const context = { signal: new AbortController().signal, maxBodyBytes: 1e6, ownPort: 0, inviteBody() {} }
  const origin = originOf(new URL(address))
  if (steps?.wantsRequest)
    await steps.request(
      { origin, method, path, headers: request.headers, body: Readable.from([request.bytes]) },
      context,
    )
  exchange.requestBody = whole(request.bytes)
  const answer = {
    status,
    headers: response.headers,
    body: Readable.from([response.bytes]),
    trailers: () => [],
  }
  if (steps?.wantsResponse(answer)) await steps.response(answer, context)
  return ruleSet.hits.has('it')
}

test('a rule matches exactly the rows that its filter lists at the moment when the rule is tested', async () => {
  const engine = testEngine()
  const database = openDatabase(engine.home)
  onTestFinished(() => void database.close())
  const store = async (isAnswered: boolean) => {
    const { id } = createSession(database, `answered: ${isAnswered}`)
    const rows = TRAFFIC.map((each) => {
      const { status, request, response } = each
      const answer = { status, responseHeaders: response.headers, responseBody: whole(response.bytes) }
      return decodeExchange({ ...begin(each), requestBody: whole(request.bytes), ...(isAnswered && answer) })
    })
    appendExchanges(database, id, await Promise.all(rows))
    return id
  }
  const [waiting, answered] = [await store(false), await store(true)]
  let partial = 0
  const property = fc.asyncProperty(filter, fc.boolean(), async (match, actsOnRequest) => {
    const rule = { match, [actsOnRequest ? 'requestHeaders' : 'responseHeaders']: { 'X-Rule': '1' } }
    fc.pre(mistakesInRule(rule).length === 0)
    const sessionId = actsOnRequest && !isResponseRule(rule) ? waiting : answered
    let page
    do page = await engine.call('traffic:page', { sessionId, filter: match, offset: 0, limit: 100 })
    while (page.searched !== undefined)
    const hits = await Promise.all(TRAFFIC.map((each) => isHit(rule, each)))
    expect(hits.flatMap((hit, at) => (hit ? at + 1 : []))).toEqual(page.rows.map(({ seq }) => seq))
    if (hits.includes(true) && hits.includes(false)) partial++
  })
  await fc.assert(property, { numRuns: 250, seed: 19 })
  expect(partial).toBeGreaterThan(100)
})
