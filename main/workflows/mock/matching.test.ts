import fc from 'fast-check'
import { expect, test } from 'vitest'
import { call } from '../../inference/testing/traffic'
import { replayOf } from './testing/replay'

test('the query and the body choose the answer, in any order and with any cache-buster', async () => {
  const { ask, log } = await replayOf([
    call('GET /pets?kind=cat&page=1&_=1700000000001', 'cats'),
    call('GET /pets?kind=dog&page=1&1700000000002', 'dogs'),
    call('GET /pets?kind=dog&page=2&token=REDACTED', 'more dogs'),
    call('GET /pets?kind=fish&page=1', 'no fish', { status: 400 }),
    call('POST /search', 'big', { sent: { size: 'big', tame: true } }),
    call('POST /search', 'small', { sent: { size: 'small', tame: true } }),
  ])
  expect(await ask(`GET /pets?page=1&kind=dog&t=${Date.now()}`)).toBe('dogs')
  expect(await ask('GET /pets?kind=cat&page=1&0.4817263544')).toBe('cats')
  expect(await ask('GET /pets?kind=dog&page=2&token=mine')).toBe('more dogs')
  expect(await ask('GET /pets?kind=fish&page=1')).toBe('no fish')
  expect(await ask('POST /search', '{ "tame": true, "size": "small" }')).toBe('small')
  expect(log.map(({ source }) => source)).toEqual(Array(5).fill('recording'))

  expect(await ask('GET /pets?kind=cat')).toBe('cats')
  expect(log.at(-1)).toMatchObject({
    source: 'nearest',
    seq: 1,
    reason: expect.stringContaining('differs in ?page'),
  })
  expect(await ask('GET /pets?kind=fish&page=2')).toBe('more dogs')
})

test('a read shows the writes that were replayed, and no others, until the replay starts over', async () => {
  const { ask, send, log } = await replayOf([
    call('GET /pets', ['Rex']),
    call('GET /pets/1', 'Rex'),
    call('POST /pets', { id: 2, name: 'Tom' }, { sent: { name: 'Tom' }, status: 201 }),
    call('GET /pets', ['Rex', 'Tom']),
    call('DELETE /pets/1', undefined, { status: 204 }),
    call('GET /pets/1', 'gone', { status: 404 }),
    call('GET /pets', ['Tom']),
  ])
  for (let round = 0; round < 2; round++) {
    for (let again = 0; again < 5; again++) expect(await ask('GET /pets')).toEqual(['Rex'])
    expect(log.at(-1)!.reason).toBe('Recorded: answer 1 of 3. The next follows POST /pets.')
    expect(await ask('POST /pets', { name: 'Max' })).toEqual({ id: 2, name: 'Max' })
    expect([await ask('GET /pets'), await ask('GET /pets/1')]).toEqual([['Rex', 'Tom'], 'Rex'])
    await ask('DELETE /pets/1')
    expect([await ask('GET /pets'), await ask('GET /pets/1')]).toEqual([['Tom'], 'gone'])
    expect((await send('POST /__wharf/restart')).status).toBe(204)
  }
})

test('polling moves on, past a write elsewhere that the client never makes, but not past signing in', async () => {
  const { ask } = await replayOf([
    call('GET /me', 'nobody', { status: 401 }),
    call('GET /jobs/1', 'queued'),
    call('GET /jobs/1', 'running'),
    call('PUT /layout', undefined, { status: 204 }),
    call('GET /jobs/1', 'done'),
    call('POST /login', 'welcome', { sent: { password: 'REDACTED' } }),
    call('GET /me', 'ann'),
  ])
  const seen = []
  for (let poll = 0; poll < 6; poll++) seen.push(`${await ask('GET /jobs/1')} ${await ask('GET /me')}`)
  expect([...new Set(seen)]).toEqual(['queued nobody', 'running nobody', 'done nobody'])
  await ask('POST /login', { password: 'mine' })
  expect(await ask('GET /me')).toBe('ann')
})

test('a client that repeats the recording gets the recorded answers', async () => {
  const line = fc.constantFrom(
    'GET /a',
    'GET /a/1',
    'GET /a/2',
    'GET /b',
    'POST /a',
    'PUT /a/1',
    'DELETE /a/2',
    'POST /b',
  )
  await fc.assert(
    fc.asyncProperty(fc.array(line, { minLength: 1, maxLength: 14, size: 'max' }), async (lines) => {
      const { ask } = await replayOf(
        lines.map((each, index) => call(each, index)),
        { document: {} },
      )
      for (const [index, each] of lines.entries()) expect(await ask(each)).toBe(index)
    }),
    { seed: 7, numRuns: 30 },
  )
})

test('procedures at one address are told apart, and an answer has the id of its call', async () => {
  const graphql = (query: string) => ({ sent: { query } })
  const { ask, send } = await replayOf([
    call('POST /graphql', { data: 0 }, graphql('query Count { count }')),
    call('POST /graphql', { data: 'added' }, graphql('mutation Add { add }')),
    call('POST /graphql', { data: 1 }, graphql('query Count { count }')),
    call('POST /rpc', { id: 1, result: { id: 1 } }, { sent: { jsonrpc: '2.0', method: 'getPet', id: 1 } }),
  ])
  const count = async () => (await ask('POST /graphql', { query: 'query Count { count }' })).data
  expect([await count(), await count()]).toEqual([0, 0])
  await send('POST /graphql', { query: 'mutation Add { add }' })
  expect(await count()).toBe(1)
  expect(await ask('POST /rpc', { jsonrpc: '2.0', method: 'getPet', id: 8 })).toEqual({
    id: 8,
    result: { id: 1 },
  })
})

test('a thing that was never recorded gets one whole answer of its operation, with its own id', async () => {
  const pet = (id: number) =>
    `{"id":${id},"legs":1,"owner":{"id":1},"self":"/pets/${id}","big":9007199254740993}`
  const json = { answeredAs: 'application/json' }
  const { send, ask, log } = await replayOf([
    call('GET /pets/404', 'none', { status: 404 }),
    call('GET /pets/1', pet(1), json),
    call('GET /users/1/posts', [{ id: 1, user_id: 1 }]),
    call('GET /shops/1', { number: 1, floor: 1 }),
    call('GET /shops/2', { number: 2, floor: 1 }),
  ])
  expect(await (await send('GET /pets/77')).text()).toBe(pet(77))
  expect(log[0]!.reason).toBe(
    'Never recorded. Made from the answer to /pets/1, which is also GET /pets/{petId}.',
  )
  expect(await ask('GET /users/9/posts')).toEqual([{ id: 1, user_id: 9 }])
  expect(await ask('GET /shops/9')).toEqual({ number: 9, floor: 1 })
  expect(await ask('GET /pets/77', undefined, { prefer: 'code=404' })).toBe('none')
  expect(await ask('GET /toys')).toMatchObject({
    status: 404,
    detail: expect.stringContaining('Never recorded'),
  })
})

test('a page and data at one address go by Accept, and a cache hit gets the body that was recorded', async () => {
  const { send } = await replayOf([
    call('GET /pets', '<p>Pets</p>', { answeredAs: 'text/html', headers: { Accept: 'text/html,*/*' } }),
    call('GET /pets', undefined, { status: 304, headers: { Accept: 'application/json' } }),
    call('GET /pets', ['Rex'], { headers: { Accept: 'application/json' } }),
  ])
  const text = async (line: string, accept: string) => (await send(line, undefined, { accept })).text()
  expect(await text('GET /pets', 'application/json')).toBe('["Rex"]')
  expect(await text('GET /pets', '*/*')).toBe('["Rex"]')
  expect(await text('GET /pets', 'text/html')).toBe('<p>Pets</p>')
  expect(await text('GET /pets/deep/link', 'text/html')).toBe('<p>Pets</p>')
})
