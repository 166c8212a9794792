import { once } from 'node:events'
import type { ServerResponse } from 'node:http'
import { expect, test } from 'vitest'
import { tempFolder } from '../../testing/temp'
import { memoryWriter, readRecords } from '../../traffic'
import { recordingFetch, rollingWriter } from '..'
import { sendJson } from '../testing/api-server'
import { testApi } from '../testing/clients'

async function setUp(options = {}, routes = {}) {
  const api = await testApi({ routes })
  const writer = memoryWriter()
  return { url: api.url, api, records: writer.records, fetch: recordingFetch(writer, options) }
}

test('an exchange is written by the time its body has been read, and the response is as fetch gives it', async () => {
  const { url, fetch, records } = await setUp()
  const headers = {
    'Content-Type': 'application/json',
    Authorization: 'Bearer abc',
    'X-API-Key': 'k',
    'X-Team': 'blue',
  }
  const response = await fetch(`${url}/users?page=2`, {
    method: 'post',
    headers,
    body: '{"name":"Ada","password":"pw"}',
  })
  expect(response.clone()).toMatchObject({
    status: 201,
    ok: true,
    statusText: 'Created',
    url: `${url}/users?page=2`,
    redirected: false,
  })
  expect(await response.json()).toEqual({ id: 99, name: 'Ada', password: 'pw' })
  expect(records).toMatchObject([
    {
      id: expect.stringMatching(/^[\da-f-]{36}$/),
      source: 'logging-transport',
      durationMs: expect.any(Number),
      request: {
        method: 'POST',
        path: '/users',
        query: [['page', '2']],
        headers: [
          ['content-type', 'application/json'],
          ['x-team', 'blue'],
        ],
        body: { text: '{"name":"Ada","password":"REDACTED"}' },
      },
      response: { status: 201, body: { text: '{"id":99,"name":"Ada","password":"REDACTED"}' } },
    },
  ])
})

test('paths, methods, statuses and headers can be left out, and ids taken from headers', async () => {
  const { url, fetch, records } = await setUp(
    {
      skipPaths: ['/health'],
      allowMethods: ['get'],
      skipStatusCodes: [404],
      filterHeaders: ['x-internal-*'],
      requestIdHeaders: ['X-Request-ID', 'X-Trace'],
    },
    { '/traced': (_request, response) => sendJson(response.setHeader('X-Trace', 'from-response'), {}) },
  )
  for (const path of ['/health', '/health/echo', '/missing', '/traced']) await fetch(url + path)
  await fetch(`${url}/echo`, { method: 'DELETE' })
  await fetch(`${url}/healthy/echo`, { headers: { 'X-Request-ID': 'from-request', 'X-Internal-Note': '1' } })
  await fetch.settled()
  expect(records.map(({ id, request }) => [id, request.path, request.headers]).sort()).toEqual([
    ['from-request', '/healthy/echo', [['x-request-id', 'from-request']]],
    ['from-response', '/traced', []],
  ])
})

test('every kind of request body is both sent and recorded', async () => {
  const { url, fetch, records } = await setUp()
  const form = new FormData()
  form.set('field', 'payload')
  const calls: Parameters<typeof fetch>[] = [
    [new Request(`${url}/echo`, { method: 'POST', body: 'payload' })],
    [new URL(`${url}/echo`), { method: 'POST', body: new URLSearchParams({ field: 'payload' }) }],
    [`${url}/echo`, { method: 'POST', body: form }],
    [`${url}/echo`, { method: 'POST', body: new Blob(['payload']).stream(), duplex: 'half' }],
  ]
  for (const args of calls) {
    expect(await (await fetch(...args)).text()).toContain('payload')
    expect(records.at(-1)!.request.body).toEqual({ text: expect.stringContaining('payload') })
  }
})

test('a stream arrives as it is sent, and cancelling it closes the connection', async () => {
  let stream!: ServerResponse
  const { url, fetch, records } = await setUp(
    {},
    {
      '/events': (_request, response) =>
        (stream = response).writeHead(200, { 'Content-Type': 'text/event-stream' }).write('data: 1\n\n'),
    },
  )
  const reader = (await fetch(`${url}/events`)).body!.getReader()
  expect(`${Buffer.from((await reader.read()).value!)}`).toBe('data: 1\n\n')
  await Promise.all([reader.cancel(), once(stream, 'close')])
  expect(records[0]!.response.body).toMatchObject({ text: 'data: 1\n\n', truncated: true })
})

test('a body past the limit is read whole by the caller', async () => {
  const { url, fetch, records } = await setUp(
    { maxBodyBytes: 10 },
    { '/big': (_request, response) => response.end('x'.repeat(2_000_000)) },
  )
  expect(await (await fetch(`${url}/big`)).text()).toHaveLength(2_000_000)
  expect(records[0]!.response.body).toMatchObject({ text: 'x'.repeat(10), truncated: true })
})

test('a writer that fails or stalls never fails the request, and a request that fails is recorded', async () => {
  const { url, api, fetch, records } = await setUp()
  const errors: string[] = []
  for (const write of [() => Promise.reject(new Error('disk gone')), () => new Promise<void>(() => {})]) {
    const broken = recordingFetch(
      { ...memoryWriter(), write },
      { onError: (error) => void errors.push(error.message) },
    )
    expect(await (await broken(`${url}/users/1`)).json()).toMatchObject({ id: 1 })
  }
  expect(errors).toEqual(['disk gone'])
  await api.close()
  await expect(fetch(`${url}/users/1`)).rejects.toThrow('fetch failed')
  expect(records).toMatchObject([
    { response: { status: 0 }, error: expect.stringMatching(/^fetch failed: /) },
  ])
})

test('settled waits for a request that has no response yet', async () => {
  const { url, fetch, records } = await setUp()
  void fetch(`${url}/users/1`)
  await fetch.settled()
  expect(records).toMatchObject([{ response: { status: 200 } }])
})

test('an empty chunk in a response does not fail it', async () => {
  const body = new ReadableStream({
    start(controller) {
      for (const text of ['a', '', 'b']) controller.enqueue(Buffer.from(text))
      controller.close()
    },
  })
  const { url, fetch } = await setUp({ fetch: async () => new Response(body) })
  expect(await (await fetch(url)).text()).toBe('ab')
})

test('a request that fetch refuses fails as usual, and its credentials reach no log', async () => {
  const errors: unknown[] = []
  const { api, fetch } = await setUp({ onError: (error) => errors.push(error) })
  await expect(fetch(`http://me:secret@${api.host}/`)).rejects.toThrow('credentials')
  expect(errors).toEqual([])
})

test('a value is followed, and taken out of a rolling file that is not yet delivered', async () => {
  const key = 'plum-Tart77'
  const api = await testApi({
    routes: { '/notes': (_request, response) => sendJson(response, { note: key }) },
  })
  const folder = tempFolder()
  const writer = rollingWriter(folder)
  const fetch = recordingFetch(writer)
  for (const headers of [{}, { 'X-API-Key': key }, {}])
    await (await fetch(`${api.url}/notes`, { headers })).text()
  await writer.close()
  const notes = []
  for await (const { response } of readRecords([folder])) notes.push(JSON.parse(response.body.text).note)
  expect(notes).toEqual(Array(3).fill('REDACTED'))
})
