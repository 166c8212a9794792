import { readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import fc from 'fast-check'
import { expect, test } from 'vitest'
import type { Exchange, Pair } from '../../shared/exchange'
import { describeMasking, Masker, TOO_MANY_SECRETS } from '../../shared/secrets'
import { MAX_FOLLOWED_VALUES } from '../../shared/secrets/known'
import { redact, resolve, serialiseSummary, createSummary, fold } from '../inference'
import { tempFolder } from '../testing/temp'
import { irRecordJson } from '../traffic/ir/write-record'
import { checkDrift } from './drift'
import { fileTraffic } from './file-traffic'
import { generate } from './generate'
import { mergeTraffic } from './merge-traffic'
import { NO_PROJECT } from './project/project'
import { writeSite } from './site'

interface Extras {
  sent?: unknown
  type?: string
  headers?: Pair[]
  query?: Pair[]
  answerHeaders?: Pair[]
}

function call(
  line: string,
  answer: unknown = {},
  { sent, type, headers = [], query = [], answerHeaders = [] }: Extras = {},
): Exchange {
  const [method, path] = line.split(' ') as [string, string]
  const message = (value: unknown, contentType = 'application/json') =>
    value === undefined
      ? {}
      : { contentType, body: { text: typeof value === 'string' ? value : JSON.stringify(value) } }
  return {
    request: {
      method,
      scheme: 'https',
      host: 'api.example.com',
      path,
      query,
      headers,
      ...message(sent, type),
    },
    response: { status: 200, headers: answerHeaders, ...message(answer) },
  }
}

const base64 = (text: string) => Buffer.from(text).toString('base64')
const summaryOf = (exchanges: Exchange[]) =>
  exchanges.reduce((summary, each) => fold(summary, each), createSummary())

function masked(exchanges: Exchange[]) {
  const masker = new Masker()
  for (const exchange of exchanges) masker.learn(exchange)
  return exchanges.map((exchange) => masker.mask(exchange))
}

function contentOf(path: string): string {
  if (statSync(path).isFile()) return readFileSync(path, 'utf8')
  return readdirSync(path)
    .map((name) => contentOf(join(path, name)))
    .join('\n')
}

/** The names of the outputs that hold one of the secrets. */
async function leaks(exchanges: Exchange[], secrets: string[], names: string[] = []) {
  const folder = tempFolder()
  const [input, file, site] = ['in.ndjson', 'out.har', 'site'].map((name) => join(folder, name)) as [
    string,
    string,
    string,
  ]
  writeFileSync(input, exchanges.map((exchange) => irRecordJson(exchange, 'all')).join('\n'))
  const traffic = () => fileTraffic([input], { project: { ...NO_PROJECT, secrets: names } })
  const spec = JSON.stringify((await generate(traffic(), { examples: 'real' })).document())
  await mergeTraffic([traffic()], file, { format: 'har', mask: true })
  await writeSite(traffic(), site)
  const drift = async (document: string) =>
    JSON.stringify((await checkDrift(JSON.parse(document), traffic())).report())
  const outputs = {
    spec,
    file: contentOf(file),
    site: contentOf(site),
    evidence: await drift(spec.replaceAll('"string"', '"boolean"')),
    undocumented: await drift('{"openapi":"3.1.0","paths":{}}'),
    summary: names.length > 0 ? '' : serialiseSummary(summaryOf(exchanges)),
    schemaOnly: serialiseSummary(redact(summaryOf(exchanges))),
  }
  const forms = secrets.flatMap((secret) => [
    secret,
    encodeURIComponent(secret),
    JSON.stringify(secret).slice(1, -1),
    ...['', ' ', '  '].map((lead) => base64(lead + secret).slice(4, -4)).filter((form) => form.length >= 8),
  ])
  return Object.entries(outputs).flatMap(([name, text]) =>
    forms.some((form) => text.includes(form)) ? name : [],
  )
}

const USES: ((secret: string) => Exchange)[] = [
  (secret) => call('GET /me', {}, { headers: [['Authorization', `Bearer ${secret}`]] }),
  (secret) => call('GET /me', {}, { headers: [['Authorization', `Basic ${base64(`ann:${secret}`)}`]] }),
  (secret) => call('GET /me', {}, { headers: [['X-Shop-Key', secret]] }),
  (secret) => call('GET /me', {}, { headers: [['X-Secret-Id', secret]] }),
  (secret) => call('GET /me', {}, { headers: [['Cookie', `theme=dark; sid=${encodeURIComponent(secret)}`]] }),
  (secret) => call('GET /me', {}, { query: [['api_key', secret]] }),
  (secret) => call('POST /login', {}, { sent: { user: 'ann', password: secret } }),
  (secret) =>
    call('POST /login', {}, { sent: String(new URLSearchParams({ password: secret })), type: 'text/plain' }),
  (secret) => call('POST /renew', { session: { refreshToken: secret } }),
]

const PLACES: ((secret: string) => Exchange)[] = [
  (secret) => call('GET /a', { note: secret }),
  (secret) => call('GET /b', { id: secret, list: [secret] }),
  (secret) => call('GET /c', { [secret]: { size: 1 }, other: 1 }),
  (secret) => call('GET /d', { text: `Use ${secret}, once.` }),
  (secret) => call('GET /e', { inner: JSON.stringify({ deep: JSON.stringify([secret]) }) }),
  (secret) => call('GET /f', { link: `/go?to=${encodeURIComponent(`/in?x=${encodeURIComponent(secret)}`)}` }),
  (secret) =>
    call(
      'GET /g',
      ['', 'a', 'ab'].map((lead) => `v1.${base64(`${lead}${secret}!`)}`),
    ),
  (secret) => call(`GET /hooks/${encodeURIComponent(secret)}/run`),
  (secret) =>
    call(
      'GET /h',
      {},
      {
        query: [
          ['q', secret],
          [secret, ''],
        ],
      },
    ),
  (secret) =>
    call(
      'GET /i',
      {},
      { headers: [['X-Note', secret]], answerHeaders: [['Location', `/x/${encodeURIComponent(secret)}`]] },
    ),
  (secret) =>
    call(
      'POST /j',
      {},
      { sent: String(new URLSearchParams({ a: secret })), type: 'application/x-www-form-urlencoded' },
    ),
  (secret) => call('POST /k', {}, { sent: `<a>${secret.replaceAll('&', '&amp;')}</a>`, type: 'text/xml' }),
  (secret) => ({
    ...call('GET /l'),
    frames: [{ direction: 'sent', body: { text: base64(`\0\x01${secret}`), encoding: 'base64' } }],
  }),
  (secret) => ({ ...call('GET /m'), docs: { summary: `Try ${secret}` } }),
]

test('a value that is used once as a credential is in no output, wherever else it stands', async () => {
  const planted = fc.record({
    secret: fc.stringMatching(/^Zq7[a-zA-Z0-9!&"+/%é_-]{6,30}9x$/),
    use: fc.constantFrom(...USES),
    places: fc.shuffledSubarray(PLACES, { minLength: 5 }),
    position: fc.nat(PLACES.length),
  })
  await fc.assert(
    fc.asyncProperty(planted, async ({ secret, use, places, position }) => {
      const exchanges = places.map((place) => place(secret))
      exchanges.splice(position, 0, use(secret))
      expect(await leaks(exchanges, [secret])).toEqual([])
    }),
    { seed: 15, numRuns: 20, endOnFailure: true },
  )
}, 120_000)

const WORD = 'plum-Tart77'
const RANDOM = 'Zq8xK2mP9vL4nR7tW1yB5cD3'
const form = 'application/x-www-form-urlencoded'

const graphql = (query: string, variables?: object, answer?: object) =>
  call('POST /graphql', answer, { sent: { query, variables } })

test.each<[string, string, Exchange]>([
  ['a variable on its own line', WORD, graphql('mutation($p: ID) { a(password:\n  $p) }', { p: WORD })],
  ["a variable's default", WORD, graphql(`mutation($p: ID = "${WORD}") { a(password: $p) }`)],
  ['a literal on its own line', WORD, graphql(`mutation { a(password:\n  "${WORD}") }`)],
  ['a literal number', '90817263', graphql('mutation { a(pin: 90817263) }')],
  ['a literal list', WORD, graphql(`mutation { a(tokens: ["${WORD}"]) }`)],
  ['a literal object', WORD, graphql(`mutation { a(secrets: { db: "${WORD}" }) }`)],
  ['an alias', WORD, graphql('mutation { a { t: accessToken } }', {}, { data: { a: { t: WORD } } })],
  ['a secret named like a label', WORD, call('GET /config', { secrets: { SENTRY_ID: WORD } })],
  ['an address among secrets', WORD, call('GET /config', { secrets: { url: `amqp://bus/${WORD}` } })],
  ['a setting of Rails', WORD, call('GET /config', { secret_key_base: WORD })],
  ['an encrypted password', WORD, call('GET /config', { passwordEncrypted: WORD })],
  ['a private JSON Web Key', RANDOM, call('GET /signer', { kty: 'EC', d: RANDOM })],
  ['a one-time seed', 'GEZDGNBVGY3TQOJQ', call('POST /enrol', { seed: 'GEZDGNBVGY3TQOJQ' })],
  [
    'a seed in groups',
    'GEZD GNBV GY3T QOJQ',
    call('POST /enrol', { uri: 'otpauth://totp/a?secret=GEZDGNBVGY3TQOJQ', shown: 'GEZD GNBV GY3T QOJQ' }),
  ],
  ["a hash of PHP's", RANDOM, call('GET /a', { stored: `$P$B${RANDOM}` })],
  ['a card of 14 digits', '30569309025904', call('GET /a', { paid: '30569309025904' })],
  [
    'a short OAuth code',
    'k3Jd8sQp1x',
    call('GET /authorize', {}, { answerHeaders: [['Location', '/back?code=k3Jd8sQp1x&state=1']] }),
  ],
  ['a stored secret', WORD, call('PUT /actions/secrets/DB', {}, { sent: { data: WORD } })],
  ['a vault', WORD, call('GET /v1/secret/data/shop/db', { data: { data: { primary: WORD } } })],
  ['a secret as plain text', WORD, call('PUT /secrets/db', {}, { sent: WORD, type: 'text/plain' })],
  ['an issued token', RANDOM, call('POST /users/ann/tokens', { id: 1, sha1: RANDOM })],
  ['a map of secrets', 'tulips', call('GET /config', { secrets: { db: { main: 'tulips' } } })],
  [
    'a list of tokens in XML',
    WORD,
    call('POST /a', {}, { sent: `<tokens><t>${WORD}</t></tokens>`, type: form }),
  ],
  ['a header in a field', 'hookpass77', call('GET /hooks', { extra: 'Bearer hookpass77' })],
  [
    'a GraphQL variable',
    WORD,
    call(
      'POST /graphql',
      {},
      { sent: { variables: { p: WORD }, query: 'mutation($p: String) { login(password: $p) }' } },
    ),
  ],
  [
    'a GraphQL block',
    WORD,
    call(
      'POST /graphql',
      {},
      { sent: `{ login(password: """${WORD}""") { ok } }`, type: 'application/graphql' },
    ),
  ],
  [
    'an OAuth code',
    'a1B2c3',
    call('POST /exchange', {}, { sent: { grant_type: 'authorization_code', code: 'a1B2c3' } }),
  ],
  [
    'a one-time seed',
    'JBSWY3DPEHPK3PXP',
    call('GET /a', { uri: 'otpauth://totp/a?secret=JBSWY3DPEHPK3PXP' }),
  ],
  [
    'a password hash',
    'N9qo8uLOickgx2ZMRZoMye',
    call('GET /a', { stored: '$2b$10$N9qo8uLOickgx2ZMRZoMyeIjZAg' }),
  ],
  ['a card', '4242424242424242', call('POST /pay', {}, { sent: { card: { number: 4242424242424242 } } })],
  ['a card in a sentence', '4000 0566 5566 5556', call('GET /a', { note: 'Paid by 4000 0566 5566 5556.' })],
  ['an environment', WORD, call('GET /a', { Env: ['HOME=/root', `DB_PASSWORD=${WORD}`] })],
  ['a connection string', WORD, call('GET /a', { dsn: `Server=db;User Id=sa;Password=${WORD};` })],
  ['a command', WORD, call('GET /a', { run: `curl -u ann:${WORD} example.com` })],
  [
    'a file in base64',
    'password is hunter2',
    call('PUT /files/a', {}, { sent: { content: base64('db password is hunter2\n') } }),
  ],
  ['a parameter store', WORD, call('GET /a', [{ Name: '/shop/db/password', Value: WORD }])],
  [
    "a socket's protocol",
    RANDOM,
    call('GET /a', {}, { headers: [['Sec-WebSocket-Protocol', `bearer, ${RANDOM}`]] }),
  ],
  [
    'the first word of Authorization',
    'k3y9Xq',
    call('GET /a', {}, { headers: [['Authorization', 'k3y9Xq rest']] }),
  ],
])('%s is in no output', async (_what, secret, exchange) => {
  expect(await leaks([exchange], [secret])).toEqual([])
})

test("the project's names are masked and followed", async () => {
  const exchanges = [call('GET /a', { echo: WORD }), call('GET /b', { inviteWord: WORD })]
  expect(await leaks(exchanges, [WORD])).toContain('spec')
  expect(await leaks(exchanges, [WORD], ['invite_word'])).toEqual([])
})

test('masked traffic describes the same API, and a weak password wrecks nothing', () => {
  const headers: Pair[] = [
    ['Authorization', `Basic ${base64('admin:admin')}`],
    ['X-Admin-Key', 'settings'],
    ['Idempotency-Key', RANDOM],
    ['Cookie', 'theme=dark-mode; user_id=64b7f0c2a1e3d4f5a6b7c8d1'],
  ]
  const user = {
    id: '64b7f0c2a1e3d4f5a6b7c8d1',
    name: 'admin',
    theme: 'dark-mode',
    settings: { tokens: 12345 },
    about: 'The password is wrong. Bearer tokens expire.',
  }
  const exchanges = [
    call('GET /admin/settings', user, { headers }),
    call(`GET /users/${user.id}`, user, { headers }),
    call(
      'POST /login',
      { token: 'kQ3vB8nM1xZ5', user },
      { sent: { username: 'postgres', password: 'postgres', engine: 'postgres' } },
    ),
  ]
  const result = masked(exchanges)
  const described = (traffic: Exchange[]) => resolve(summaryOf(traffic), { examples: 'none' })
  expect(described(result)).toEqual(described(exchanges))
  expect(Object.keys(described(result).securitySchemes)).toEqual(['basicAuth', 'adminKey'])
  expect(result.map(({ request }) => request.path)).toEqual(exchanges.map(({ request }) => request.path))
  expect(JSON.parse(result[2]!.response.body!.text!)).toEqual({ token: 'REDACTED', user })
  expect(result[2]!.request.body!.text).toContain('"password":"REDACTED","engine":"postgres"')
  expect(masked(result)).toEqual(result)
})

test('past the bound on followed values there is a warning', () => {
  const masker = new Masker()
  for (let index = 0; index < MAX_FOLLOWED_VALUES; index++) masker.hide(`key-${index}-x`)
  expect(masker.report().warnings).toEqual([])
  masker.hide('one-more-1')
  expect(masker.report().warnings).toEqual([TOO_MANY_SECRETS])
})

test('what only resembles those stays', () => {
  const ordinary = [
    graphql(
      'query($n: Int = 5) { tokens(first: 10, q: "blue") { id, kind: type } }',
      { n: 7 },
      { kind: 'a' },
    ),
    call('POST /images', { seed: 123456789, d: 'north', link: '/towns?code=90210&state=CA' }),
    call('GET /config', { secrets: [{ ID: 'a1', url: 'https://example.com/secrets/a1' }] }),
  ]
  expect(masked(ordinary)).toEqual(ordinary)
})

test('a secret counts as what it is, wherever it is found again', () => {
  const exchange = call(
    'POST /pay',
    { note: `Paid by 4012888888881881 with ${WORD}` },
    { sent: { password: WORD } },
  )
  const masker = new Masker()
  masker.learn(exchange)
  masker.mask(exchange)
  expect(describeMasking(masker.report())).toBe('Masked 3 values: 2 passwords, 1 card number.')
})

test('a redacted summary keeps no bare query word, nor an e-mail address in a path', () => {
  const summary = summaryOf([
    call(
      'GET /find',
      {},
      {
        query: [
          ['tulips', ''],
          ['roses[red]', ''],
          ['q', ''],
        ],
      },
    ),
    call('GET /find', {}, { query: [['q', 'a']] }),
    call('GET /contacts/li.wei%40corp.cn'),
  ])
  expect(serialiseSummary(redact(summary))).not.toMatch(/tulips|roses|wei/)
  const { operations } = resolve(redact(redact(summary)))
  expect(operations.map(({ parameters }) => parameters.map((each) => each.in))).toEqual([['path'], ['query']])
})
