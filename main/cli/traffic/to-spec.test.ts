// What the quirks of input files come to in a description.
import { gzipSync } from 'node:zlib'
import { expect, test } from 'vitest'
import { wharf } from '../../testing/cli'
import {
  collectionText,
  harEntry,
  harText,
  headers,
  jsonContent,
  postmanRequest,
} from '../../traffic/testing/samples'

async function specText(input: string | Buffer) {
  const { code, stdout, stderr } = await wharf(['generate', '-i', '-', '-f', 'json'], { input })
  expect(code, stderr).toBe(0)
  return stdout
}

test('only real content and real parameters of a HAR file are described', async () => {
  const signedIn = { headers: headers({ ':path': '/cached', Authorization: 'Bearer a' }) }
  const { paths, ...document } = JSON.parse(
    await specText(
      harText([
        harEntry('/cached?=', signedIn),
        harEntry('/cached', {}, { status: 304 }),
        harEntry('/cached', { method: 'head' }),
        harEntry('/cached', { method: 'DELETE', postData: { mimeType: '', text: '' } }, { status: 204 }),
        harEntry('/cached', { method: 'PUT' }, { status: 0, content: {} }),
        harEntry('/cached', {}, {}, { _fromCache: 'memory' }),
        harEntry('/socket', {}, { status: 101 }, { _webSocketMessages: [{ type: 'receive', data: '{}' }] }),
        harEntry('/', { url: 'data:application/json,{}' }),
      ]),
    ),
  )
  expect(Object.keys(paths)).toEqual(['/cached', '/socket'])
  const { get, head, put, delete: remove } = paths['/cached']
  expect(get.responses[200].content).toHaveProperty(['application/json'])
  expect(get.security ?? document.security).toEqual([{ bearerAuth: [] }])
  expect(put.responses[200]).toBeUndefined()
  const absent = [
    get.parameters,
    get.responses[304].content,
    head.responses[200].content,
    remove.requestBody,
    remove.responses[204].content,
    paths['/socket'].get.responses[101].content,
  ]
  expect(absent).toEqual(absent.map(() => undefined))
})

test('a file gives the very same description however it is saved, with every digit in its examples', async () => {
  const text = harText([harEntry('/zoë', {}, { content: jsonContent('{"id":9223372036854775807}') })], 2)
  const clean = await specText(text)
  expect(clean).toContain('zoë')
  expect(clean).toContain('9223372036854775807')
  for (const saved of [
    Buffer.from(`\uFEFF${text.replaceAll('\n', '\r\n')}`, 'utf16le').swap16(),
    gzipSync(text),
  ])
    expect(await specText(saved)).toBe(clean)
})

test("a collection's words reach the description, directly and through IR", async () => {
  const url = {
    raw: 'https://api.example.com/users/:id',
    variable: [{ key: 'id', description: 'Whose.' }],
    query: [{ key: 'full', value: '1', description: 'All fields.', disabled: true }],
  }
  const answered = (code: number) =>
    postmanRequest(url, { description: 'Finds a user.' }, { response: [{ code }] })
  const item = [
    answered(200),
    answered(404),
    postmanRequest('https://api.example.com/users', { method: 'POST' }, { name: 'Add user' }),
  ]
  const collection = collectionText([{ name: 'People', description: 'Everyone.', item }])
  const converted = await wharf(['convert', 'postman', '-'], { input: collection })

  for (const input of [collection, converted.stdout]) {
    const { paths, tags } = JSON.parse(await specText(input))
    expect(tags).toEqual([{ name: 'People', description: 'Everyone.' }])
    const { get } = paths['/users/{id}']
    expect(get).toMatchObject({
      operationId: 'getIt',
      description: 'Finds a user.',
      tags: ['People'],
      parameters: [
        { name: 'id', in: 'path', description: 'Whose.' },
        { name: 'full', in: 'query', description: 'All fields.' },
      ],
    })
    expect(get.parameters[1].required).toBeFalsy()
    expect([Object.keys(get.responses), Object.keys(paths['/users'].post.responses)]).toEqual([
      ['200', '404'],
      ['default'],
    ])
  }
})

test.each([
  ['header', 'X-Shop'],
  ['query', 'shop'],
])("a collection's API key in the %s is known for one under an ordinary name", async (place, name) => {
  const auth = { type: 'apikey', apikey: { key: name, value: 'sesame', in: place } }
  const input = collectionText(
    [postmanRequest('https://api.example.com/a', {}, { response: [{ code: 200 }] })],
    { auth },
  )
  const convert = async (...flags: string[]) =>
    (await wharf(['convert', 'postman', '-', ...flags], { input })).stdout
  const [plain, masked] = [await convert(), await convert('--mask')]
  expect(plain).toContain('sesame')
  expect(masked).not.toContain('sesame')
  for (const traffic of [input, plain, masked]) {
    const text = await specText(traffic)
    expect(text).not.toContain('sesame')
    expect(Object.values(JSON.parse(text).components.securitySchemes)).toEqual([
      { type: 'apiKey', in: place, name },
    ])
  }
})
