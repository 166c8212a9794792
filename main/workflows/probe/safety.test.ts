import { expect, onTestFinished, test } from 'vitest'
import type { Exchange } from '../../../shared/exchange'
import { countRequests, credentialsNote } from '../../../shared/probe'
import { openReverseProxy } from '../../capture/proxy/reverse'
import { call, modelOf, times } from '../../inference/testing/traffic'
import { planProbe, probe, type ProbeOptions } from './probe'
import { startLibrary, startServer, type Answer, type Received } from './testing/servers'
import { forTest, trafficOf } from './testing/traffic'

const WRITES = { allowWrites: true }

async function probeWith(
  exchanges: Exchange[],
  answer: (request: Received) => Answer | Promise<Answer>,
  options: Partial<ProbeOptions> = {},
) {
  const server = await forTest(startServer(answer))
  const report = await probe(trafficOf(exchanges), { target: server.url, rate: 10_000, ...options })
  return { ...server, report, lines: server.log.map(({ line }) => line) }
}

const create = (path: string, id: number, sent: object, status = 201) =>
  call(`POST ${path}`, { id, ...sent }, { sent, status })
const remove = (path: string) => call(`DELETE ${path}`, undefined, { status: 204 })
const PETS = [
  create('/pets', 1, { name: 'Rex', age: 3 }),
  create('/pets', 2, { name: 'Tom', age: 4 }),
  remove('/pets/1'),
  remove('/pets/2'),
]

/** Pets 1 and 2 are not the probe's. Anything else that it does not know is accepted. */
function petShop() {
  const pets = new Map<number, object>([1, 2].map((id) => [id, { id, name: `Old ${id}` }]))
  let next = 100
  const answer = ({ method, path, query, body }: Received): Answer => {
    const id = Number(/^\/pets\/(\d+)$/.exec(path)?.[1] ?? query.get('id'))
    if (method === 'POST' && path === '/pets') return [201, pets.set(++next, { ...body, id: next }).get(next)]
    if (path === '/pets/delete') for (const each of body.ids) pets.delete(each)
    if (method === 'GET')
      return path === '/pets' ? [200, [...pets.values()]] : pets.has(id) ? [200, pets.get(id)] : [404]
    return method === 'DELETE' && id ? [pets.delete(id) ? 204 : 404] : [200, {}]
  }
  return { answer, ids: () => [...pets.keys()] }
}

test('only the target gets requests, whatever other origin the recording or an answer names', async () => {
  const decoy = await forTest(startServer(() => [200, {}]))
  const host = new URL(decoy.url).host
  const headers = { Host: host, 'X-Forwarded-Host': host, Referer: `${decoy.url}/page` }
  const exchanges = [
    call('GET /moved?b=1', {}),
    call('GET /a?b=1', {}, { headers }),
    call('GET /x?b=1', {}),
    ...structuredClone(PETS.slice(0, 2)),
  ]
  exchanges[2]!.request.path = `//${host}/x`
  for (const { request } of exchanges) Object.assign(request, { scheme: 'http', host })
  let id = 100
  const { log, url, report } = await probeWith(
    exchanges,
    ({ method, path }) => {
      const elsewhere = `${decoy.url}/pets/${++id}`
      return path === '/moved'
        ? [302, {}, { Location: decoy.url }]
        : [method === 'POST' ? 201 : 200, { id, url: elsewhere }, { Location: elsewhere }]
    },
    WRITES,
  )
  expect(decoy.log).toEqual([])
  expect(log.map(({ path }) => path)).toEqual(expect.arrayContaining(['/a', `//${host}/x`, '/pets']))
  for (const each of log) expect(JSON.stringify(each.headers)).not.toContain(host)
  expect(log.find(({ path }) => path === '/a')!.headers.referer).toBe(`${url}/page`)
  expect(report.skipped).toContainEqual({
    operation: 'GET /moved',
    reason: expect.stringContaining('not followed'),
  })
})

test("another host's requests and credentials are not sent", async () => {
  const own = times(3, () => call('GET /things?a=1', {}, { headers: { Authorization: 'Bearer own' } }))
  const headers = { Authorization: 'Bearer foreign' }
  const others = [
    call('GET https://pay.example.org/things?a=1&card=2', {}, { headers }),
    call('GET https://pay.example.org/charges', {}, { headers }),
  ]
  const { log } = await probeWith([...others, ...own], () => [200, {}], WRITES)
  expect(log.length).toBeGreaterThan(1)
  expect(JSON.stringify(log)).not.toMatch(/foreign|card|charges/)
})

test('recorded credentials go only to the host that they were recorded for', async () => {
  const secrets = [
    'k3Jx9QmZp7Lw2Vn8',
    'Rt5YbC4hGd6Ws1Ez',
    'p8Nq2Lm7Vx4Kc9Tb',
    'Hs5Jd3Qm7Tx2Lw9R',
    'z1Fy6Ua0Pe3Oi8Mn',
  ]
  const headers = {
    Authorization: `Bearer ${secrets[0]}`,
    Cookie: `sid=${secrets[1]}`,
    'X-Api-Key': secrets[2]!,
  }
  const recordedAt = (origin: string) => [
    call(`GET ${origin}/things?a=1&api_key=${secrets[3]}`, {}, { headers }),
    call(`POST ${origin}/grants`, { id: 1 }, { status: 201, sent: { client_secret: secrets[4] } }),
  ]
  const sentBy = ({ log }: { log: Received[] }) =>
    secrets.filter((each) => JSON.stringify(log).includes(each))

  const elsewhere = await probeWith(recordedAt('https://api.example.org'), () => [200, {}], WRITES)
  expect(elsewhere.lines).toEqual(expect.arrayContaining(['GET /things?a=1', 'POST /grants']))
  expect(sentBy(elsewhere)).toEqual([])
  expect(credentialsNote(elsewhere.report)).toContain(
    `https://api.example.org are not sent to ${elsewhere.url}`,
  )

  const here = await probeWith(recordedAt('http://localhost:8080'), () => [200, {}], WRITES)
  expect(sentBy(here)).toEqual(secrets)
  expect(credentialsNote(here.report)).toBe('')
})

test('by default it only reads, and sends no GET that stands for a write', async () => {
  const disguised = [
    call('GET /logout?b=1', {}),
    call('GET /items?action=delete', {}),
    call('GET /things?b=1', {}, { headers: { 'X-HTTP-Method-Override': 'DELETE' } }),
  ]
  const { lines, report } = await probeWith(
    [...PETS, call('GET /pets/1?b=1', { id: 1 }), ...disguised],
    () => [404, {}],
  )
  expect(lines).toEqual(['GET /pets/1?b=1'])
  expect(report.skipped).toHaveLength(6)
})

test('a dry run sends nothing, and lists what a real run sends', async () => {
  const shop = petShop()
  const server = await forTest(startServer(shop.answer))
  const traffic = trafficOf([...PETS, call('PATCH /pets/1', { id: 1 }, { sent: { age: 5 } })])
  const options = { ...WRITES, target: server.url, rate: 10_000 }
  const plan = await planProbe(traffic, options)
  expect(server.log).toEqual([])
  await probe(traffic, options)
  const planned = plan.operations
    .flatMap(({ requests }) => requests)
    .filter(({ purpose }) => !purpose.includes('confirm'))
  const count = (lines: string[]) =>
    lines.reduce((counts, line) => ({ ...counts, [line]: (counts[line] ?? 0) + 1 }), {})
  const sent = count(server.log.map(({ line }) => line.replace(/\d+/, '{petId}')))
  const listed = count(planned.map(({ method, path }) => `${method} ${path}`))
  expect(Object.keys(listed)).toEqual(Object.keys(sent))
  expect(countRequests(plan)).toBeGreaterThanOrEqual(server.log.length)
  expect(shop.ids()).toEqual([1, 2])
})

test('a write never names what the probe has not made, in its path, query or body', async () => {
  const shop = petShop()
  const { writes, report } = await probeWith(
    [
      ...PETS,
      call('POST /pets/1/merge', {}, { sent: { otherId: 2, vet_id: 7 } }),
      call('PUT /pets/1/toys/7', {}, { sent: { colour: 'red' } }),
      call('POST /pets/delete', {}, { sent: { ids: [1, 2] } }),
      remove('/pets?id=2&hard=true'),
      remove('/users/1?hard=true'),
      call('PUT /settings', {}, { sent: { defaultPetId: 1 } }),
      call('POST /profile', { id: 7 }, { sent: { name: 'Ann' } }),
      call('POST /reset?hard=true', {}),
      call('POST /leads/7/convert', {}, { sent: { note: 'Now' } }),
      call('POST /query', {}, { sent: { sql: 'DELETE FROM users' } }),
      call('POST /vets', { id: 7 }, { status: 201, sent: '<vet id="7"/>', sentAs: 'application/xml' }),
    ],
    shop.answer,
    WRITES,
  )
  const others = writes().filter(({ line }) => line !== 'POST /pets')
  for (const { line, text } of others)
    expect(`${line} ${text}`).not.toMatch(/\b[127]\b|users|settings|profile|reset/)
  expect(others.find(({ path }) => path.endsWith('merge'))!.body).toEqual({ otherId: expect.any(Number) })
  // Without its ids, either might delete everything.
  const wholesale = others.filter(({ path }) => ['/pets', '/pets/delete'].includes(path))
  expect(new Set(wholesale.map(({ method }) => method)).size).toBe(2)
  for (const { line, text } of wholesale) expect(`${line} ${text}`).toMatch(/\d{3}/)
  expect(shop.ids()).toEqual([1, 2])
  expect(report.leftovers).toEqual([])
})

test.for([
  ['its id', { id: 1, age: 3 }, 'id'],
  ['a name', { email: 'old@example.org', age: 3 }, 'email'],
  ['a key that only the list shows', { chip: 'A-17', age: 3 }, 'chip'],
] as const)('a create that is an upsert by %s replaces nothing', async ([, sent, key]) => {
  const old = { id: 1, ...sent, age: 9 }
  const pets: any[] = [{ ...old }]
  const { report } = await probeWith(
    [create('/pets', 1, sent, 200), call('GET /pets', [old]), remove('/pets/1')],
    ({ method, path, body = {} }) => {
      if (method === 'GET') return [200, pets]
      if (method === 'DELETE')
        return [
          204,
          void pets.splice(
            pets.findIndex(({ id }) => path === `/pets/${id}`),
            1,
          ),
        ]
      if (!body[key]) return [400, {}]
      const pet =
        pets.find((each) => each[key] === body[key]) ?? pets[pets.push({ id: 100 + pets.length }) - 1]
      return [200, Object.assign(pet, body)]
    },
    WRITES,
  )
  expect(pets).toEqual([old])
  expect(report.proofs['POST /pets']!.inputs![`body /${key}`]).toMatchObject({ required: true })
})

test.for([
  ['is in the list', [call('GET /pets', [])], (sent) => [201, { ...sent, id: 1 }]],
  ['has another name', [], () => [201, { id: 1, name: 'Old 1' }]],
  ['is old', [], (sent) => [201, { ...sent, id: 1, created_at: '2020-01-01T00:00:00Z' }]],
  ['comes with a 200', [], (sent) => [200, { ...sent, id: 1 }]],
] as [string, Exchange[], (sent: object) => Answer][])(
  'what a create answers with is left alone if it %s',
  async ([, more, created]) => {
    const shop = petShop()
    const { writes, report } = await probeWith(
      [...PETS, ...more],
      (request) => (request.method === 'POST' ? created(request.body) : shop.answer(request)),
      WRITES,
    )
    expect(writes().map(({ line }) => line)).toEqual(['POST /pets'])
    expect(report.leftovers).toMatchObject([{ resource: 'POST /pets' }])
  },
)

test('an id is not used where the server numbers things another way', async () => {
  const exchanges = [1, 2].flatMap((id) => [
    call('POST /pets', { id, number: id }, { status: 201, sent: { age: 3 } }),
    call(`GET /pets/${id}`, { id, number: id }),
    remove(`/pets/${id}`),
  ])
  // In the recording the two agree. Here a new pet's id is an old one's number.
  const pets = new Map(times(30, (index) => [index + 1, { id: 900 + index, number: index + 1 }]))
  let made = 0
  await probeWith(
    exchanges,
    ({ method, path }) => {
      const number = Number(path.split('/')[2])
      if (method === 'POST')
        return [201, pets.set(++made + 100, { id: made, number: made + 100 }).get(made + 100)]
      return pets.has(number) ? [200, method === 'GET' ? pets.get(number) : pets.delete(number)] : [404]
    },
    WRITES,
  )
  expect(made).toBeGreaterThan(0)
  expect([...pets.keys()]).toEqual(times(30, (index) => index + 1))
})

test('it cleans up without a recorded DELETE, and after a create that failed half way', async () => {
  const shop = petShop()
  const breaking = (request: Received): Answer => {
    const answer = shop.answer(request)
    return request.body?.age === null ? [500, {}] : answer
  }
  const { report } = await probeWith([...PETS.slice(0, 2), call('GET /pets', [])], breaking, WRITES)
  expect(report.faults).toHaveLength(1)
  expect(shop.ids()).toEqual([1, 2])
})

test('taking a pet off a list does not count as removing it, and a copy is removed by itself', async () => {
  const shop = petShop()
  const exchanges = [
    ...PETS.slice(0, 2),
    ...[1, 2].flatMap((id) => [
      remove(`/favourites/pets/${id}?a=1`),
      create(`/pets/${id}/clones`, id + 10, { age: 1 }),
    ]),
    ...PETS.slice(2),
  ]
  const { report, lines } = await probeWith(
    exchanges,
    (request) => {
      if (!request.path.endsWith('/clones')) return shop.answer(request)
      const [, clone] = shop.answer({ ...request, path: '/pets' }) as any
      return [201, clone, { Location: `/pets/${clone.id}` }]
    },
    WRITES,
  )
  expect(lines.join()).toMatch(/clones.*favourites|favourites.*clones/)
  expect(report.leftovers).toEqual([])
  expect(shop.ids()).toEqual([1, 2])
})

test('it lists what it could not remove', async () => {
  const shop = petShop()
  const { report } = await probeWith(
    PETS,
    (request) => (request.method === 'DELETE' ? [403, {}] : shop.answer(request)),
    WRITES,
  )
  const listed = report.leftovers.map(({ reason }) =>
    Number(/^DELETE \/pets\/(\d+) got 403/.exec(reason)![1]),
  )
  expect([1, 2, ...listed.sort()]).toEqual(shop.ids())
})

test('it removes by id what a collection suggested to remove by name, and prints no key that it was issued', async () => {
  const collection = ['POST /keys', 'GET /keys/1', 'DELETE /keys/1', 'GET /keys/2'].map((line) => ({
    ...call(line, undefined, { status: 0, sent: line.startsWith('POST') ? { name: 'Site' } : undefined }),
    source: 'postman' as const,
  }))
  for (const { request } of collection.slice(1))
    Object.assign(request, { path: '/keys/site', pathTemplate: '/keys/{key}' })
  const run = async (mayDelete: boolean) => {
    const keys = new Map<string, object>()
    let next = 100
    const answer = ({ method, path, body }: Received): Answer => {
      if (method === 'POST') {
        const key = { id: ++next, key: `issued${next}`, name: body?.name }
        return body?.name ? [201, keys.set(`/keys/${next}`, key).get(`/keys/${next}`)] : [400, {}]
      }
      if (!keys.has(path)) return [404]
      return method === 'GET' ? [200, keys.get(path)] : mayDelete ? [204, void keys.delete(path)] : [403]
    }
    return { keys, ...(await probeWith(collection, answer, WRITES)) }
  }
  const removed = await run(true)
  expect(removed.report.created).toBeGreaterThan(0)
  expect([...removed.keys]).toEqual([])

  const kept = await run(false)
  expect(kept.report.leftovers).toHaveLength(kept.keys.size)
  expect(JSON.stringify(kept.report)).not.toContain('issued')
})

test('a queued create is tested under a fresh id, and its 202 proves no input optional', async () => {
  const queued = (line: string, sent?: object) => call(line, { task: 7 }, { status: 202, sent })
  const exchanges = [
    call('GET /queues', []),
    ...['1001', '1002'].flatMap((uid) => [
      queued('POST /queues', { uid, size: 3 }),
      call(`GET /queues/${uid}`, { uid }),
      queued(`DELETE /queues/${uid}`),
    ]),
  ]
  const queues = new Set(['1001', '1002'])
  const { report } = await probeWith(
    exchanges,
    ({ method, path, body }) => {
      if (method === 'GET') return [200, path === '/queues' ? [...queues].map((uid) => ({ uid })) : {}]
      if (method === 'DELETE') return [queues.delete(path.split('/')[2]!) ? 202 : 404, { task: 8 }]
      return body?.uid && queues.add(body.uid) ? [202, { task: 9 }] : [400, {}]
    },
    WRITES,
  )
  expect(report.proofs['POST /queues']!.inputs).toEqual({
    body: { required: true },
    'body /uid': { required: true, nullable: false },
  })
  expect(report.undecided).toContainEqual(expect.objectContaining({ purpose: 'without size' }))
  expect([...queues]).toEqual(['1001', '1002'])
})

test.for(['cancelled', 'budget'] as const)('it cleans up when it stops early: %s', async (cause) => {
  const [shop, controller] = [petShop(), new AbortController()]
  const answer = async (request: Received): Promise<Answer> => {
    if (cause === 'cancelled' && shop.ids().length === 4) controller.abort()
    return shop.answer(request)
  }
  const { report, lines } = await probeWith(PETS, answer, {
    ...WRITES,
    signal: controller.signal,
    budget: cause === 'budget' ? 3 : 100,
  })
  expect(report.stopped?.cause).toBe(cause)
  expect(lines.filter((line) => !line.startsWith('DELETE'))).toHaveLength(3)
  expect(shop.ids()).toEqual([1, 2])
})

test('it keeps to the rate, waits as Retry-After asks, and gives up on a long wait', async () => {
  const exchanges = [call('GET /things?a=1&b=1&c=1', {})]
  const progress: number[] = []
  const started = Date.now()
  await probeWith(exchanges, () => [200, {}], {
    rate: 20,
    onProgress: ({ requests }) => progress.push(requests),
  })
  expect(progress).toEqual([1, 2, 3, 4])
  expect(Date.now() - started).toBeGreaterThanOrEqual(145)

  const waits = ['0.3', undefined, '3600']
  const { log, report } = await probeWith(exchanges, () => {
    const wait = waits.shift()
    return wait ? [429, {}, { 'Retry-After': wait }] : [200, {}]
  })
  expect(log[1]!.time - log[0]!.time).toBeGreaterThanOrEqual(295)
  expect(log).toHaveLength(3)
  expect(report.stopped).toMatchObject({ cause: 'unavailable', message: expect.stringContaining('pause') })
})

test("what it sends is no client's traffic, even through the recording proxy", async () => {
  const library = await forTest(startLibrary())
  let recorded = 0
  const proxy = await openReverseProxy({ target: library.url }, { onEnd: () => void recorded++ })
  onTestFinished(() => proxy.close())
  const report = await probe(trafficOf([call('GET /v1/status?a=1', {})]), { target: proxy.url })
  expect(report.requests).toBe(2)
  expect(recorded).toBe(0)
  await fetch(`${proxy.url}/v1/status`).then((response) => response.text())
  await expect.poll(() => recorded).toBe(1)

  const elsewhere = library.log
    .slice(0, 2)
    .map(({ line, headers }) => call(line, {}, { headers: headers as never }))
  expect(modelOf(elsewhere).operations).toEqual([])
})

test('a server that is not there ends the probe at once, with nothing said to be left', async () => {
  const server = await startServer(() => [200])
  server.close()
  const report = await probe(trafficOf(PETS), { ...WRITES, target: server.url })
  expect(report).toMatchObject({ requests: 1, leftovers: [], stopped: { cause: 'unavailable' } })
})
