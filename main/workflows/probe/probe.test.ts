import { createHash } from 'node:crypto'
import { expect, test } from 'vitest'
import { validateDocument } from '../../openapi/validate/validate'
import { call, times } from '../../inference/testing/traffic'
import { generate } from '../generate'
import { claimsOf } from './claims'
import { probe } from './probe'
import { Seen } from './recording'
import { recordLibrary } from './testing/library-client'
import { ENFORCED, startLibrary, startServer, TOKEN } from './testing/servers'
import { forTest, trafficOf } from './testing/traffic'

const FAST = { rate: 10_000 }

async function requiredClaims(traffic, proofs?) {
  const { model } = await generate(traffic, { proofs })
  const lists = model.operations.map((operation) => [
    `${operation.method} ${model.basePath}${operation.path}`,
    claimsOf(model, operation, new Seen()).flatMap(({ subject, kind, holds }) =>
      kind === 'required' && holds && subject !== 'credentials' ? subject : [],
    ),
  ])
  return Object.fromEntries(lists.filter(([, list]) => list.length > 0))
}

test("learns a server's hidden rules, and leaves its data as it was", async () => {
  const library = await forTest(startLibrary())
  const traffic = trafficOf(await recordLibrary(library.url))
  const before = library.snapshot()
  const report = await probe(traffic, { ...FAST, target: library.url, allowWrites: true })

  expect(report).toMatchObject({ skipped: [], leftovers: [] })
  expect(library.snapshot()).toBe(before)
  expect(await requiredClaims(traffic)).not.toEqual(ENFORCED)
  expect(await requiredClaims(traffic, report.proofs)).toEqual(ENFORCED)
  expect(report.proofs['GET /v1/status']).toEqual({ credentials: false })
  expect(report.proofs['GET /v1/search']).toMatchObject({
    credentials: true,
    inputs: { 'query scope': { closed: true }, 'query order': { closed: false } },
  })
  expect(report.proofs['POST /v1/racks']!.inputs).toMatchObject({
    'body /note': { nullable: true },
    'body /size': { required: false, nullable: false },
    'body /type': { closed: true },
  })

  const document: any = (await generate(traffic, { proofs: report.proofs })).document()
  expect(validateDocument(document, { warnings: false })).toEqual([])
  const search = document.paths['/search'].get
  const enums = search.parameters.flatMap(({ name, schema }) => (schema.enum ? name : []))
  expect(enums).toEqual(['scope'])
  const error = search.responses[422].content['application/json'].schema.$ref.split('/').at(-1)
  expect(document.components.schemas[error].properties).toEqual({
    message: { type: 'string' },
    fields: { type: 'array', items: { type: 'string' } },
  })

  expect(report.proofs['POST /v1/racks/{rackId}/books']!.inputs!['body /title']).toEqual({
    required: false,
  })
  expect(report.faults).toMatchObject([{ purpose: 'with null for title', status: 500 }])
  expect(report.faults[0]!.curl).toMatch(/^curl .*127\.0\.0\.1[^]*Bearer REDACTED[^]*"title":null/)
  expect(JSON.stringify(report)).not.toContain(TOKEN.slice(7))
})

test('finds live values on another server than the recorded one, with or without writes', async () => {
  const [recorded, other] = await Promise.all([forTest(startLibrary()), forTest(startLibrary(500))])
  const exchanges = await recordLibrary(recorded.url)
  // The client that lists before it reads shows where ids can be found.
  const traffic = trafficOf([...exchanges, ...exchanges.filter(({ request }) => request.method === 'GET')])
  const options = { ...FAST, target: other.url, operations: ['GET /v1/racks/{}'] }
  expect((await probe(traffic, options)).skipped).toMatchObject([
    { reason: 'The unchanged request got 404.' },
  ])
  const proved = { 'GET /v1/racks/{rackId}': { credentials: true } }
  expect((await probe(traffic, { ...options, allowWrites: true })).proofs).toMatchObject(proved)
  await recordLibrary(other.url)
  expect((await probe(traffic, options)).proofs).toMatchObject(proved)
})

test('concludes nothing where the unchanged request fails, until a header replaces the credential', async () => {
  const server = await forTest(
    startServer(({ headers, query }) => [
      headers.authorization !== 'Bearer new' ? 401 : query.has('a') ? 200 : 400,
      {},
    ]),
  )
  const traffic = trafficOf([call('GET /things?a=1', {}, { headers: { Authorization: 'Bearer REDACTED' } })])
  const failed = await probe(traffic, { ...FAST, target: server.url })
  expect(failed).toMatchObject({
    requests: 1,
    skipped: [{ reason: expect.stringMatching(/401.*credentials/) }],
  })
  expect(failed.proofs).toEqual({})
  const { proofs } = await probe(traffic, {
    ...FAST,
    target: server.url,
    headers: [['authorization', 'Bearer new']],
  })
  expect(proofs['GET /things']).toMatchObject({
    credentials: true,
    inputs: { 'query a': { required: true } },
  })
})

test('gives masked values stand-ins, tells a count from an id, and follows a file and its checksum', async () => {
  const sum = (seed: unknown) => createHash('sha1').update(String(seed)).digest('hex')
  const exchanges = [1, 2].flatMap((id) => [
    call('POST /boxes', { id, name: `Box ${id}` }, { status: 201, sent: { name: `Box ${id}` } }),
    call(`POST /boxes/${id}/times`, { id: id + 40 }, { status: 201, sent: { time: 900, user_name: 'ann' } }),
    call(
      `POST /boxes/${id}/files/note${id}.md`,
      { sha: sum(id) },
      { status: 201, sent: { content: 'REDACTED' } },
    ),
    call(
      `PUT /boxes/${id}/files/note${id}.md`,
      { sha: sum(-id) },
      { sent: { sha: sum(id), message: 'Again' } },
    ),
    call(`DELETE /boxes/${id}`, undefined, { status: 204 }),
  ])
  const files = new Map<string, string>()
  const server = await forTest(
    startServer(({ method, path, body = {} }) => {
      const id = 100 + server.log.length
      if (method === 'DELETE') return [204]
      if (!path.includes('/files/'))
        return path === '/boxes' || (body.time && (body.user_name ?? 'ann') === 'ann')
          ? [201, { ...body, id }]
          : [422, {}]
      const isGood =
        method === 'POST' ? /^[\w+/=]+$/.test(body.content ?? '') : body.sha && body.sha === files.get(path)
      return isGood ? [method === 'POST' ? 201 : 200, { sha: files.set(path, sum(id)).get(path) }] : [422, {}]
    }),
  )
  const traffic = trafficOf(exchanges)
  const { proofs, skipped } = await probe(traffic, { ...FAST, target: server.url, allowWrites: true })
  expect(skipped).toMatchObject([{ reason: 'The recording leaves nothing to ask.' }])
  expect(
    Object.values(await requiredClaims(traffic, proofs))
      .flat()
      .filter((input) => input !== 'body')
      .sort(),
  ).toEqual(['body /content', 'body /sha', 'body /time'])
})

test('a refusal proves nothing once the unchanged request has stopped working', async () => {
  const server = await forTest(startServer(() => [server.log.length > 1 ? 401 : 200, {}]))
  const report = await probe(trafficOf([call('GET /things?a=1&b=2', {})]), { ...FAST, target: server.url })
  expect(report.proofs).toEqual({})
  expect(report.undecided).toHaveLength(2)
})

test('a 429, a 5xx or a conflict proves nothing, and an error under a 200 is a refusal', async () => {
  const server = await forTest(
    startServer(({ query }) => {
      const lacking = ['429', '500', '409'].find((status) => !query.has(`p${status}`))
      return lacking ? [Number(lacking), {}, { 'Retry-After': '0' }] : [200, { ok: query.has('a') }]
    }),
  )
  const report = await probe(trafficOf([call('GET /things?p429=x&p500=x&p409=x&a=x', {})]), {
    ...FAST,
    target: server.url,
  })
  expect(report.proofs).toEqual({ 'GET /things': { inputs: { 'query a': { required: true } } } })
  expect(report.undecided).toHaveLength(3)
})

test.for(['application/x-www-form-urlencoded', 'multipart/form-data; boundary=b'])(
  'tests the fields of %s',
  async (sentAs) => {
    const server = await forTest(startServer(({ text }) => [/colour/.test(text) ? 200 : 400, {}]))
    const part = (name: string) => `--b\r\nContent-Disposition: form-data; name="${name}"\r\n\r\nred\r\n`
    const sent = sentAs.startsWith('multi')
      ? `${part('colour')}${part('text')}--b--\r\n`
      : 'colour=red&text=red'
    const traffic = trafficOf(times(2, () => call('POST /preview', {}, { sent, sentAs })))
    const { proofs } = await probe(traffic, { ...FAST, target: server.url, allowWrites: true })
    expect(proofs['POST /preview']!.inputs).toEqual({
      body: { required: true },
      'body /colour': { required: true },
      'body /text': { required: false },
    })
  },
)
