import { expect, test } from 'vitest'
import { inputOf, readAll } from '../testing/read'

async function read(request: object, response: object = {}) {
  const record = { request: { method: 'POST', ...request }, response: { status: 200, ...response } }
  return (await readAll(inputOf(`${JSON.stringify(record)}\n`))).exchanges[0]
}

test.each(['/a', undefined])('a record with a `url` and the path %s keeps its bodies', async (path) => {
  expect(
    await read({ path, url: 'http://a.example/a?q=1', body: { a: 1 } }, { body: { id: 1 } }),
  ).toMatchObject({
    request: {
      scheme: 'http',
      host: 'a.example',
      path: '/a',
      query: [['q', '1']],
      body: { text: '{"a":1}' },
    },
    response: { body: { text: '{"id":1}' } },
  })
})

test.each([
  [{ host: 'a.example', path: 'v1.0/me' }, { path: '/v1.0/me' }],
  [{ host: 'a.example', path: 'users.json' }, { path: '/users.json' }],
  [{ host: 'A.example', path: 'a.example/me' }, { path: '/me' }],
  [{ path: 'a.example/me' }, { path: '/me' }],
  [
    { host: 'http://a.example/', path: '/me' },
    { scheme: 'http', path: '/me' },
  ],
  [
    { host: 'a.example', path: '/me?a=1&b=old', query: { b: '2' } },
    {
      query: [
        ['a', '1'],
        ['b', '2'],
      ],
    },
  ],
])('the address %j loses no part', async (given, expected) => {
  expect((await read(given))?.request).toMatchObject({ host: 'a.example', ...expected })
})
