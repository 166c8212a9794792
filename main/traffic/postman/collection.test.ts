import { describe, expect, test } from 'vitest'
import { inputOf, readAll } from '../testing/read'
import { collectionText, environmentText, keyValues, postmanRequest } from '../testing/samples'
import type { PostmanOptions } from './options'

const HOST = 'https://api.example.com'

function read(items: unknown[], more = {}, postman: PostmanOptions = {}, ...environments: string[]) {
  return readAll(
    [inputOf(collectionText(items, more), 'shop.json'), ...environments.map((text) => inputOf(text))],
    { postman },
  )
}

async function requestOf(url: unknown, request = {}, postman: PostmanOptions = {}) {
  return (await read([postmanRequest(url, request)], {}, postman)).exchanges[0]!.request
}

describe('shapes', () => {
  test('a wrapped collection is read, with a request that is only a URL and headers that are null', async () => {
    const text = collectionText([
      { name: 'A', request: `${HOST}/a` },
      postmanRequest(`${HOST}/b`, { header: null }, { response: null }),
    ])
    expect((await readAll(inputOf(`{"collection":${text}}`))).paths).toEqual(['/a', '/b'])
  })

  test.each([
    `${HOST}:8443/a/b?x=1%202`,
    { raw: `${HOST}:8443/a/b?x=1 2` },
    {
      raw: 'stale',
      protocol: 'https',
      host: ['api', 'example', 'com'],
      port: '8443',
      path: ['a', { value: 'b' }],
      query: keyValues({ x: '1 2' }),
    },
    { host: 'api.example.com:8443', path: '/a/b', query: keyValues({ x: '1%202' }) },
  ])('the URL %j', async (url) => {
    expect(await requestOf(url)).toMatchObject({
      scheme: 'https',
      host: 'api.example.com:8443',
      path: '/a/b',
      query: [['x', '1 2']],
    })
  })

  test('a comment or a trailing comma from editing by hand does no harm', async () => {
    const text = collectionText([postmanRequest(`${HOST}/a`)]).replace(/\]\}$/, ', // more to come\n]}')
    expect((await readAll(inputOf(text))).paths).toEqual(['/a'])
  })

  test('v1, a lone environment and a broken collection are refused clearly', async () => {
    await expect(readAll(inputOf('{"id":"1","order":[],"requests":[]}'))).rejects.toThrow(
      /is a Postman v1 collection.*v2\.1/,
    )
    await expect(readAll(inputOf(environmentText({ a: 1 })))).rejects.toThrow(
      'is a Postman environment, which holds no requests',
    )
    await expect(readAll(inputOf(collectionText([]).slice(0, -1)))).rejects.toThrow('in.har is cut off.')
  })

  test('a request without a URL is skipped by name', async () => {
    const { paths, skipped } = await read([
      { name: 'Drafts', item: [postmanRequest('')] },
      postmanRequest(`${HOST}/a`),
    ])
    expect({ paths, skipped }).toEqual({
      paths: ['/a'],
      skipped: ['shop.json, request 1 ("Drafts > Get it"): request.url is empty'],
    })
  })
})

describe('variables', () => {
  test('the user wins over the environment, that over the collection, and that over globals', async () => {
    const variable = keyValues({ a: 'collection', b: 'collection', c: 'collection' })
    const files = [
      environmentText({ a: 'env', b: 'env' }),
      environmentText({ c: 'global', d: 'global' }, 'globals'),
    ]
    const { paths } = await read(
      [postmanRequest(`${HOST}/{{a}}/{{b}}/{{c}}/{{d}}`)],
      { variable },
      { variables: { a: 'user' } },
      ...files,
    )
    expect(paths).toEqual(['/user/env/collection/global'])
  })

  test('disabled ones are skipped, the last duplicate wins, cycles stop, and the unresolved are named', async () => {
    const variable = [
      ...keyValues({ twice: 1, ping: '{{pong}}', pong: '{{ping}}', which: 'twice', blank: '' }),
      { key: 'twice', value: 2 },
      { key: 'twice', value: 3, disabled: true },
      { key: 'off', value: 4, enabled: false },
    ]
    const event = [{ listen: 'prerequest', script: { exec: ['pm.variables.set("off", 5)'] } }]
    const { exchanges, warnings } = await read(
      [postmanRequest(`${HOST}/?a={{twice}}&b={{ping}}&c={{off}}&d={{{{which}}}}&e={{$guid}}&f={{blank}}`)],
      { variable, event },
    )
    expect(exchanges[0]?.request.query.map(([, value]) => value)).toEqual([
      '2',
      '{{ping}}',
      '{{off}}',
      '2',
      '{{$guid}}',
      '{{blank}}',
    ])
    expect(warnings).toEqual([
      expect.stringContaining('shop.json has unresolved variables: {{ping}}, {{off}}, {{blank}}.'),
    ])
  })

  test('a number keeps its digits', async () => {
    const text = collectionText([postmanRequest(`${HOST}/{{id}}`)], {
      variable: keyValues({ id: 'BIG' }),
    }).replace('"BIG"', '9007199254740993')
    expect((await readAll(inputOf(text))).paths).toEqual(['/9007199254740993'])
  })

  test.each([
    ['{{base}}/users', undefined, { host: undefined, path: '/users' }],
    ['{{base}}/users', 'http://b.example/v2/', { scheme: 'http', host: 'b.example', path: '/v2/users' }],
    [`${HOST}/v2/users`, 'https://b.example/v2', { host: 'b.example', path: '/v2/users' }],
  ])('%s with the base URL %s', async (url, baseUrl, parts) => {
    expect(await requestOf(url, {}, { baseUrl })).toMatchObject(parts)
  })
})

test('`:id` and an unresolved `{{id}}` are path parameters, with their descriptions', async () => {
  const url = {
    raw: `${HOST}/teams/:id/files/{{file-id}}.json/:id`,
    variable: [{ key: 'id', value: '7', description: { content: 'The team' } }],
  }
  expect((await read([postmanRequest(url)])).exchanges[0]).toMatchObject({
    request: {
      path: '/teams/7/files/{{file-id}}.json/7',
      pathTemplate: '/teams/{id}/files/{file-id}.json/{childId}',
    },
    docs: { parameters: [{ in: 'path', name: 'id', description: 'The team' }] },
  })
})

test.each([
  ['owner', 'octo', '/a/{owner}/b'],
  ['orderId', 'A-17', '/a/{orderId}/b'],
  ['apiVersion', '2024-06-01', undefined],
  ['base_path', 'shop', undefined],
  ['release', 'v2', undefined],
  ['rest', 'x/y', undefined],
])('{{%s}} in a path, set to %s, gives the template %s', async (name, value, pathTemplate) => {
  const variables = { [name]: value, base: HOST }
  expect(await requestOf(`{{base}}/a/{{${name}}}/b?q={{${name}}}`, {}, { variables })).toMatchObject({
    host: 'api.example.com',
    path: `/a/${value}/b`,
    query: [['q', value]],
    pathTemplate,
  })
})

test('disabled parameters are optional and not sent, and disabled requests are left out, unless asked for', async () => {
  const url = {
    raw: `${HOST}/a`,
    query: [
      { key: 'on', value: '1' },
      { key: 'off', value: '2', disabled: true },
    ],
  }
  const items = [
    postmanRequest(url, { header: '// X-Trace: 1' }),
    postmanRequest(`${HOST}/b`, {}, { disabled: true }),
  ]
  const usual = await read(items)
  expect(usual.exchanges).toMatchObject([
    {
      request: { query: [['on', '1']], headers: [] },
      docs: {
        parameters: [
          { in: 'query', name: 'off', optional: true },
          { in: 'header', name: 'X-Trace', optional: true },
        ],
      },
    },
  ])
  expect(usual.warnings).toEqual(['shop.json: left out 1 disabled item.'])
  expect((await read(items, {}, { includeDisabled: true })).exchanges).toMatchObject([
    { request: { query: { length: 2 } } },
    {},
  ])
})

test('each saved response is an exchange of its parent’s operation, and none saved invents no status', async () => {
  const response = [
    { code: 200, originalRequest: { url: { raw: '' } }, body: '{"a":1}', _postman_previewlanguage: 'json' },
    { status: 'Not Found', originalRequest: { url: 'http://old.example/users/404?x=1' }, header: null },
  ]
  const { exchanges } = await read([
    postmanRequest(`${HOST}/users/:id`, { method: 'PUT' }, { response }),
    postmanRequest(`${HOST}/users/:id`, { method: 'PUT' }),
  ])
  const request = { method: 'PUT', host: 'api.example.com', pathTemplate: '/users/{id}' }
  expect(exchanges).toMatchObject([
    { request, response: { status: 200, contentType: 'application/json', body: { text: '{"a":1}' } } },
    { request: { ...request, path: '/users/404', query: [['x', '1']] }, response: { status: 404 } },
    { request, response: { status: 0 } },
  ])
})

describe('bodies', () => {
  test('JSON with comments, trailing commas and bare variables is repaired, and `//` in strings survives', async () => {
    const raw =
      '{"url": "https://a/b // c", // why\n/* "gone": 1 */ "n": {{count}}, "big": 9007199254740993, "s": "{{name}},]",\n}'
    const { body, contentType } = await requestOf(HOST, { body: { mode: 'raw', raw } })
    expect(contentType).toBe('application/json')
    expect(body?.text?.replace(/\s+(?=["}])/g, '')).toBe(
      '{"url":"https://a/b // c","n":"{{count}}","big": 9007199254740993,"s":"{{name}},]"}',
    )
  })

  test.each([
    [{ mode: 'raw', raw: 'a // b' }, 'text/plain', 'a // b'],
    [{ mode: 'raw', raw: '<a/>', options: { raw: { language: 'xml' } } }, 'application/xml', '<a/>'],
    [
      {
        mode: 'urlencoded',
        urlencoded: [
          { key: 'a', value: '1 2' },
          { key: 'b', disabled: true },
        ],
      },
      'application/x-www-form-urlencoded',
      'a=1+2',
    ],
    [
      { mode: 'formdata', formdata: [{ key: 'f', type: 'file', src: '/home/me/a.png' }] },
      expect.stringContaining('multipart/form-data; boundary='),
      expect.stringContaining('name="f"; filename="a.png"'),
    ],
    [
      { mode: 'graphql', graphql: { query: '{ me }', variables: '{"a":1}' } },
      'application/json',
      '{"query":"{ me }","variables":{"a":1}}',
    ],
    [{ mode: 'file', file: { src: 'a.bin' } }, 'application/octet-stream', undefined],
    [{ mode: 'raw', raw: '' }, undefined, undefined],
  ])('%j', async (body, contentType, text) => {
    const request = await requestOf(HOST, { method: 'POST', body })
    expect([request.contentType, request.body?.text]).toEqual([contentType, text])
  })
})

describe('auth', () => {
  test.each([
    ['bearer', { token: 't' }, { headers: [['Authorization', 'Bearer t']] }],
    ['basic', { username: 'a', password: 'b' }, { headers: [['Authorization', 'Basic YTpi']] }],
    ['apikey', { key: 'X-Key', value: 'k' }, { headers: [['X-Key', 'k']] }],
    ['apikey', { key: 'key', value: 'k', in: 'query' }, { headers: [], query: [['key', 'k']] }],
    ['oauth2', { accessToken: 't' }, { headers: [['Authorization', 'Bearer t']] }],
    ['digest', { password: 'p' }, { headers: [['Authorization', 'Digest {{credentials}}']] }],
  ])('%s %j, as an object and as a list', async (type, settings, sent) => {
    for (const form of [settings, keyValues(settings)])
      expect(await requestOf(HOST, { auth: { type, [type]: form } })).toMatchObject(sent)
    expect(await requestOf(HOST, { auth: { type, [type]: settings } }, { auth: false })).toMatchObject({
      headers: [],
      query: [],
    })
  })

  test('of an unknown type is named once, and `noauth` is no such type', async () => {
    const items = [undefined, undefined, { type: 'noauth' }].map((auth) => postmanRequest(HOST, { auth }))
    const { exchanges, warnings } = await read(items, { auth: { type: 'baerer' } })
    expect(exchanges).toHaveLength(3)
    expect(warnings).toEqual([
      'shop.json: the auth type "baerer" is not known, so its requests show no credentials.',
    ])
  })

  test('is inherited through folders, until `noauth`', async () => {
    const bearer = (token: string) => ({ type: 'bearer', bearer: { token } })
    const item = [postmanRequest(HOST, { auth: null })]
    const folders = [
      { name: 'A', item: [{ name: 'B', item }] },
      { name: 'C', auth: bearer('folder'), item },
      { name: 'D', auth: { type: 'noauth' }, item: [{ name: 'E', item }] },
    ]
    const { exchanges } = await read(folders, { auth: bearer('root') })
    expect(exchanges.map(({ request }) => request.headers[0]?.[1])).toEqual([
      'Bearer root',
      'Bearer folder',
      undefined,
    ])
  })
})

test('folders become tags, and names become summaries and operation ids', async () => {
  const named = (path: string) =>
    postmanRequest(HOST + path, { description: 'Finds one.' }, { name: 'Get user’s ID' })
  const items = [
    {
      name: 'Users',
      item: [{ name: 'Admin', description: 'Careful.', item: [named('/a'), named('/a'), named('/b')] }],
    },
  ]
  const { exchanges, metadata } = await read(items)
  expect(exchanges[0]?.docs).toEqual({
    operationId: 'getUsersId',
    summary: 'Get user’s ID',
    description: 'Finds one.',
    tags: ['Users > Admin'],
    tagDescriptions: { 'Users > Admin': 'Careful.' },
  })
  expect(exchanges.map(({ docs }) => docs?.operationId)).toEqual(['getUsersId', 'getUsersId', 'getUsersId2'])
  expect(metadata).toEqual({
    title: 'Shop',
    tagDefinitions: [{ name: 'Users > Admin', description: 'Careful.' }],
  })
  expect((await read(items, {}, { operationIds: false })).exchanges[0]?.docs?.operationId).toBeUndefined()
})
