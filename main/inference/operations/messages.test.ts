import { expect, test } from 'vitest'
import { maskExchange } from '../../../shared/secrets'
import { convertDocument } from '../../openapi/convert/convert'
import { emit } from '../../openapi/generate'
import { parseSummary, redact, resolve, serialiseSummary } from '..'
import { modelOf, socket, summaryOf, times } from '../testing/traffic'

type Messages = Parameters<typeof socket>[1]

const messagesOf = (messages: Messages, address = '/live') =>
  modelOf([socket(address, messages)]).operations[0]!.messages!
const namesOf = (messages: Messages, address?: string) =>
  messagesOf(messages, address).map(({ direction, name }) => `${direction} ${name}`)

test.each<[unknown, string, string | undefined]>([
  [{ type: 'chat.posted', id: 1 }, 'chat.posted', 'type'],
  [{ event: 'join', data: { type: 'public' } }, 'join', 'event'],
  [{ op: 10, t: null }, '10', 'op'],
  [{ op: 0, t: 'READY' }, 'READY', 't'],
  [{ header: { msg_type: 'status' }, type: 'x' }, 'status', 'header.msg_type'],
  [{ payload: { action: 'move' } }, 'move', 'payload.action'],
  [{ type: 'room:123456' }, 'room:*', 'type'],
  [[{ topic: 'user/ann', data: 1 }], 'user/*', 'topic'],
  [['stdin', 'ls'], 'stdin', '0'],
  [['1', '2', 'room:lobby', 'phx_join', {}], 'phx_join', '3'],
  [Buffer.from('{"type":"packed"}'), 'packed', 'type'],
  [['ann', 'bob', 'eve'], 'other', undefined],
  [{ type: '3f2a9c81d7e04b55', t: 1700000000 }, 'other', undefined],
  ['PING', 'PING', undefined],
  ['hello', 'text', undefined],
  ['2', 'text', undefined],
  [Buffer.from([0, 255]), 'binary', undefined],
])('%j is of the kind %s', (message, name, discriminator) => {
  expect(messagesOf([['sent', message]])).toMatchObject([{ name, discriminator, samples: 1 }])
})

test('a reply of JSON-RPC is named for its call, in any order', () => {
  expect(
    namesOf([
      ['sent', { jsonrpc: '2.0', id: 1, method: 'add', params: [1, 2] }],
      ['sent', { jsonrpc: '2.0', id: 2, method: 'files/read' }],
      ['received', { jsonrpc: '2.0', id: 2, error: { code: -1 } }],
      ['received', { jsonrpc: '2.0', id: 1, result: 3 }],
      ['received', { jsonrpc: '2.0', id: 9, result: 3 }],
    ]),
  ).toEqual([
    'sent add',
    'sent files/read',
    'received add result',
    'received files/read error',
    'received result',
  ])
})

test('Socket.IO has events, their acknowledgements and packets of its own', () => {
  const messages: Messages = [
    ['received', '0{"pingInterval":25000}'],
    ['sent', '42/chat,7["say",{"text":"hi"},2]'],
    ['received', '43/chat,7[true]'],
    ['received', '2'],
  ]
  expect(namesOf(messages, '/socket.io/?EIO=4')).toEqual([
    'sent say',
    'received open',
    'received ping',
    'received say ack',
  ])
  expect(messagesOf(messages)[0]!.schema.prefixItems).toMatchObject([
    { const: 'say' },
    { properties: { text: { type: 'string' } } },
    { type: 'integer' },
  ])
})

test('kinds in one envelope keep their own schemas, in every version of OpenAPI', () => {
  const model = modelOf([
    socket('/kernels/1/channels', [
      ['received', { header: { msg_type: 'status' }, content: { state: 'idle' } }],
      ['received', { header: { msg_type: 'stream' }, content: { text: 'a' } }],
      ['received', { header: { msg_type: 'stream' }, content: { text: null } }],
    ]),
  ])
  const operationIn = (document: any) => Object.values<any>(document.paths)[0].get
  const operation = operationIn(emit(model))
  expect(operation.operationId).toBe('connectKernelChannels')
  const { status, stream } = operation['x-websocket-messages'].received
  expect(status.properties.header.properties.msg_type).toEqual({ type: 'string', const: 'status' })
  expect(Object.keys(stream.properties.content.properties)).toEqual(['text'])
  expect(operationIn(convertDocument(emit(model), '3.0').document)).toEqual(
    operationIn(emit(model, { version: '3.0' })),
  )
})

test('kinds without end are described as one, and the summary stops growing', () => {
  const word = (n: number) => n.toString(26).replace(/\d/g, (digit) => 'qrstuvwxyz'[Number(digit)]!)
  const summaryWith = (count: number) =>
    summaryOf([
      socket(
        '/live',
        times(count, (n) => ['sent', { type: word(n) }]),
      ),
    ])
  expect(resolve(summaryWith(600)).operations[0]!.messages).toMatchObject([{ name: 'other', samples: 600 }])
  expect(serialiseSummary(summaryWith(5000)).length).toBeLessThan(
    serialiseSummary(summaryWith(600)).length + 50,
  )
})

test('no secret or person reaches the description or a stored summary, and a redacted one has no value', () => {
  const exchange = socket('/live', [
    ['sent', { type: 'login', password: 'SECRETone1', login: 'annabel', note: 'VALUE' }],
    ['sent', '42["auth",{"token":"SECRETtwo2"},"SECRETthree"]'],
    ['sent', ['stdin', 'SECRETfour']],
    ['sent', 'SECRETfive'],
    [
      'received',
      { type: 'echo', said: 'SECRETone1', again: 'SECRETtwo2', email: 'ann@corp.io', text: 'hi annabel' },
    ],
  ])
  const summary = summaryOf([exchange])
  expect(JSON.stringify(emit(resolve(summary)))).not.toMatch(/SECRET|annabel|corp\.io/)
  expect(serialiseSummary(summary)).not.toContain('SECRET')
  expect(emit(modelOf([maskExchange(exchange)]))).toEqual(emit(resolve(summary)))
  const redacted = serialiseSummary(redact(summary))
  expect(redacted).not.toMatch(/SECRET|VALUE|annabel|corp\.io/)
  expect(resolve(parseSummary(redacted)).operations[0]!.messages).toHaveLength(5)
})

test('a message that signs in or carries keystrokes keeps its types, and none of its values', () => {
  const summary = summaryOf([
    socket('/live', [
      ['sent', { op: 'login', args: ['SECRET-key', 'SECRET-phrase'] }],
      ['sent', { action: 'auth', params: 'SECRET' }],
      ['sent', { jsonrpc: '2.0', id: 1, method: 'session.signIn', params: ['root', 'SECRET'] }],
      ['received', { jsonrpc: '2.0', id: 1, result: 'SECRET' }],
      ['sent', { header: { msg_type: 'input_reply' }, content: { value: 'SECRET' } }],
      ['sent', ['pin', 918273]],
      ['received', { type: 'author.added', shelf: 'poetry' }],
    ]),
  ])
  const model = resolve(summary)
  expect(JSON.stringify(emit(model)) + serialiseSummary(summary)).not.toMatch(/SECRET|918273/)
  const schemaOf = (kind: string) => model.operations[0]!.messages!.find(({ name }) => name === kind)!.schema
  expect(schemaOf('login').properties).toMatchObject({
    op: { const: 'login' },
    args: { items: { type: 'string' } },
  })
  expect(schemaOf('pin').prefixItems![1]!.type).toBe('integer')
  expect(schemaOf('author.added').properties!.shelf!.examples).toEqual(['poetry'])
})

test('a kind ends where it names a person or a secret', () => {
  const summary = summaryOf([
    socket('/live', [
      ['sent', { type: 'hello', username: 'annabel', token: 'Opensesame77' }],
      ['sent', Buffer.from('{"type":"hello","owner":"yorick"}')],
      ['received', { type: 'typing:annabel' }],
      ['received', { type: 'typing:yorick' }],
      ['received', { type: 'feed/Opensesame77' }],
      ['received', ['yorick', 'hi']],
    ]),
  ])
  const redacted = serialiseSummary(redact(summary))
  for (const model of [resolve(summary), resolve(parseSummary(redacted))]) {
    expect(model.operations[0]!.messages!.map(({ name, samples }) => `${name} ${samples}`)).toEqual([
      'hello 2',
      'feed/* 1',
      'typing:* 2',
      'other 1',
    ])
    expect(JSON.stringify(emit(model)) + redacted).not.toMatch(/annabel|yorick|sesame/)
  }
})

test('a handshake without messages is a WebSocket all the same, and that of a development server is noise', () => {
  const { operations, noise } = modelOf([socket('/live', []), socket('/ws', [['received', { type: 'hot' }]])])
  expect(operations).toMatchObject([{ path: '/live', messages: [] }])
  expect(noise).toMatchObject([{ noise: 'asset', exchanges: 1 }])
})
