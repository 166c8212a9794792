import { expect, onTestFinished, test } from 'vitest'
import { documentOf, integer, object, ok, ref, string } from '../testing/documents'
import { Mock } from './respond'
import { startMock } from './server'

const examples = { rex: { value: { name: 'Rex' } }, tom: { $ref: '#/components/examples/Tom' } }
const content = (all: object) => ({ get: { responses: { 200: { description: 'OK', content: all } } } })
const document = documentOf(
  {
    '/pets/{id}': {
      get: {
        responses: {
          404: { description: 'Gone', content: { 'application/json': { example: { error: 'gone' } } } },
          200: {
            description: 'OK',
            headers: {
              'X-Left': { schema: { ...integer, minimum: 9 } },
              'Content-Length': { schema: integer },
            },
            content: {
              'application/xml': { schema: object({ name: { const: 'a<b' } }) },
              'application/json': { examples },
            },
          },
        },
      },
      delete: { responses: { 204: { description: 'Deleted' } } },
    },
    '/pets/mine': {
      get: {
        responses: ok({
          oneOf: [ref('Cat')],
          discriminator: { propertyName: 'kind', mapping: { cat: ref('Cat').$ref } },
        }),
      },
    },
    '/gone': content({ 'application/json': { schema: string, example: '[deleted]' } }),
    '/pasted': content({ 'application/json': { schema: object({}), example: '{"n": 9223372036854775807}' } }),
    '/second': content({
      'application/json': { schema: integer, examples: { a: { value: 'x' }, b: { value: 2 } } },
    }),
    '/picture': content({ 'image/png': {} }),
    '/versions': content({ 'application/json;v=1': { example: 1 }, 'application/json;v=2': { example: 2 } }),
    '/feed': content({
      'text/event-stream': {
        itemSchema: object({ data: { ...string, contentSchema: object({ n: integer }) } }),
      },
    }),
  },
  {
    servers: [{ url: 'https://pets.test/v1' }],
    components: {
      examples: { Tom: { value: { name: 'Tom' } } },
      schemas: { Cat: object({ kind: string, secret: { ...string, writeOnly: true } }) },
    },
  },
)

async function start() {
  const mock = await startMock(document)
  onTestFinished(mock.close)
  return mock
}

test.each<[string, Record<string, string>, number, RegExp]>([
  ['GET /v1/pets/1', {}, 200, /"Rex"/],
  ['GET /pets/1?x=1', { accept: 'application/vnd.pets+json' }, 200, /"Rex"/],
  ['GET /pets/1', { prefer: 'example=tom' }, 200, /"Tom"/],
  ['GET /pets/1', { prefer: 'code=404' }, 404, /"gone"/],
  [
    'GET /pets/1',
    { accept: 'application/json;q=0.5, application/xml' },
    200,
    /<root><name>a&#60;b<\/name><\/root>/,
  ],
  ['GET /pets/mine', {}, 200, /^\{\s*"kind": "cat"\s*\}/],
  ['GET /feed', {}, 200, /^data: \{"n":1\}\n\n$/],
  ['GET /gone', {}, 200, /^"\[deleted\]"/],
  ['GET /pasted', {}, 200, /^\{\s*"n": 9223372036854775807\s*\}/],
  ['GET /second', {}, 200, /^2/],
  ['GET /picture', {}, 200, /^$/],
  ['GET /versions', { accept: 'application/json; v=2' }, 200, /^2/],
  ['DELETE /pets/1', {}, 204, /^$/],
  ['HEAD /pets/1', {}, 200, /^$/],
  ['GET /pets/1', { prefer: 'code=500' }, 400, /no response 500, only 200, 404/],
  ['GET /pets/1', { prefer: 'example=max' }, 400, /only rex, tom/],
  ['GET /pets/1', { accept: 'image/png' }, 406, /only as application\/xml, application\/json/],
  ['GET /pets/1', { accept: 'application/json;q=0, */*' }, 200, /^</],
  ['PUT /pets/1', {}, 405, /only GET, DELETE/],
  ['GET /toys', {}, 404, /no path \/toys/],
])('%s with %j answers %d', async (line, headers, status, body) => {
  const [method, path] = line.split(' ')
  const response = await fetch((await start()).url + path, { method, headers })
  expect([response.status, await response.text()]).toEqual([status, expect.stringMatching(body)])
})

test('it sends the documented headers, and lets only pages on this machine read its answers', async () => {
  const { url } = await start()
  const from = async (origin: string) => (await fetch(`${url}/pets/1`, { headers: { origin } })).headers
  expect(Object.fromEntries(await from('http://localhost:5173'))).toMatchObject({
    'x-left': '9',
    'access-control-allow-origin': 'http://localhost:5173',
  })
  expect((await from('https://other.test')).has('access-control-allow-origin')).toBe(false)
})

test('an example that breaks its schema comes with a warning, and none can run as a page', async () => {
  const { headers } = await fetch(`${(await start()).url}/second`, { headers: { prefer: 'example=a' } })
  expect(Object.fromEntries(headers)).toMatchObject({
    'x-wharf-warning': 'The example does not fit its schema: it is string, but documented as integer.',
    'content-security-policy': expect.stringContaining('sandbox'),
  })
})

test('a field of which nothing is known is null', () => {
  const document = documentOf({ '/a': { get: { responses: ok(object({ closed_at: {} }, 'closed_at')) } } })
  expect(JSON.parse(new Mock(document).answer('GET', '/a').body!)).toEqual({ closed_at: null })
})
