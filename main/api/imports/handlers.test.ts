import { spawnSync } from 'node:child_process'
import { readFileSync, rmSync } from 'node:fs'
import { join } from 'node:path'
import { gzipSync } from 'node:zlib'
import { expect, onTestFinished, test, vi } from 'vitest'
import { openDatabase } from '../../base/database'
import { testEngine } from '../../testing/engine'
import { tempFolder } from '../../testing/temp'
import { newRecord } from '../../traffic/record-builder'
import { appendExchanges, appendRows, sessionExchanges, toRow } from '../../sessions/store/exchanges'
import { beginImport, undoImport } from '../../sessions/store/running-imports'
import { createSession, sessionMetadata, sessionState } from '../../sessions/store/sessions'
import {
  collectionText,
  environmentText,
  harEntry,
  harText,
  headers,
  longHarText,
  postmanRequest,
  saveIn,
} from '../../traffic/testing/samples'

function setUp(home?: string) {
  const engine = testEngine(home)
  const folder = tempFolder()
  const database = openDatabase(engine.home)
  onTestFinished(() => void database.close())
  const save = (name: string, content: string | Buffer) => saveIn(folder, name, content)
  const run = (locations: string[], more = {}) => engine.runJob('imports:start', { locations, ...more })
  const pathsOf = (sessionId: string) =>
    [...sessionExchanges(database, sessionId)].flat().map(({ exchange }) => exchange.request.path)
  const storedRows = () =>
    database.prepare('SELECT 1 FROM exchanges UNION ALL SELECT 1 FROM exchange_contents').all().length / 2
  return { engine, folder, database, save, run, pathsOf, storedRows }
}

test('an import is a named session that outlives a restart, and can be renamed and deleted', async () => {
  const first = setUp()
  const { sessionId } = await first.run([first.save('shop.har.gz', gzipSync(longHarText(2500)))])
  expect(await first.engine.call('sessions:list')).toMatchObject([{ name: 'shop', exchangeCount: 2500 }])
  await first.engine.call('sessions:rename', { sessionId, name: 'Shop API' })
  await first.engine.close()

  const { engine, database, storedRows } = setUp(first.engine.home)
  expect(await engine.call('sessions:list')).toMatchObject([{ id: sessionId, name: 'Shop API' }])
  expect(await engine.call('traffic:exchange', { sessionId, seq: 2500 })).toMatchObject({
    request: { path: '/items/2499' },
  })
  await engine.call('sessions:delete', { sessionId })
  expect(await engine.call('sessions:list')).toEqual([])
  await vi.waitFor(() => expect(storedRows()).toBe(0), { timeout: 20_000 })
  // The space has gone back to the disk, and is not merely free inside the file.
  expect(database.prepare('PRAGMA freelist_count').all()).toEqual([{ freelist_count: 0 }])
})

test('a further file adds only what is new, and repeats within one file all count', async () => {
  const { save, run, pathsOf } = setUp()
  const entries = [harEntry('/a'), harEntry('/a')]
  const { sessionId } = await run([save('a.har', harText(entries))])
  expect(await run([save('again.har', gzipSync(harText(entries, 2)))], { sessionId })).toMatchObject({
    added: 0,
    repeated: 2,
  })
  expect(await run([save('longer.har', harText([...entries, harEntry('/b')]))], { sessionId })).toMatchObject(
    { added: 1 },
  )
  expect(pathsOf(sessionId)).toEqual(['/a', '/a', '/b'])
})

test('the same file opened again leads back to its session, and another of the same size does not', async () => {
  const { save, run } = setUp()
  const open = (name: string, prefix: string) => run([save(name, longHarText(1, prefix))], { reopen: true })
  const { sessionId } = await open('a.har', '/a')
  expect(await open('copy.har', '/a')).toMatchObject({ sessionId, added: 0 })
  expect((await open('a.har', '/b')).sessionId).not.toBe(sessionId)
})

test('a large file that differs only at its end gets a session of its own', async () => {
  const { save, run } = setUp()
  const long = harEntry('/long', {}, { content: { text: 'x'.repeat(300_000) } })
  const open = (last: string) => run([save('a.har', harText([long, harEntry(last)]))], { reopen: true })
  const { sessionId } = await open('/a')
  expect(await open('/b')).toMatchObject({ added: 2, repeated: 0 })
  expect(await open('/a')).toMatchObject({ sessionId, added: 0 })
})

test('importing a file again neither undoes a deletion nor lets an undo double a row', async () => {
  const { engine, database, save, run, pathsOf } = setUp()
  const entries = ['/a', '/b', '/c', '/d'].map((path) => harEntry(path))
  const file = save('a.har', harText(entries))
  const { sessionId } = await run([file], { reopen: true })
  await engine.call('traffic:delete', { sessionId, seqs: [1, 2, 3] })
  expect(await run([file], { reopen: true })).toMatchObject({ added: 4 })
  expect(pathsOf(sessionId)).toEqual(['/d'])
  await run([save('part.har', harText([entries[0], entries[2]]))], { sessionId })
  expect(await engine.call('traffic:restore', { sessionId, seqs: [1, 2, 3] })).toEqual([2])
  expect(pathsOf(sessionId)).toEqual(['/b', '/d', '/a', '/c'])
  expect(sessionState(database, sessionId).exchangeCount).toBe(4)
})

test('a failed import names every bad file', async () => {
  const { save, run } = setUp()
  const bad = [save('a.har', ''), save('b.har', '<html>')]
  await expect(run(bad)).rejects.toThrow(/^a.har is empty.\nb.har is an HTML page.*$/)
  await expect(run([...bad, save('c.har', harText([]))])).rejects.toThrow(/^a.har.*\nb.har.*\nc.har holds no/)
})

test('changing variables replaces the exchanges of that collection alone, without its file', async () => {
  const { engine, save, run, pathsOf } = setUp()
  const variable = [{ key: 'own', value: 'mine' }]
  const requests = ['/fixed', '/{{own}}/{{env}}/{{open}}'].map((path) => postmanRequest(`a.example${path}`))
  const locations = [
    save('other.json', collectionText([postmanRequest('a.example/other/{{open}}')])),
    save('shop.json', collectionText(requests, { variable })),
    save('dev.json', environmentText({ env: 'dev', unused: 'hush' })),
    save('a.har', harText([harEntry('/har')])),
  ]
  const { sessionId } = await run(locations)
  locations.forEach((location) => rmSync(location))
  const newest = async () => (await engine.call('imports:collections', { sessionId }))[0]
  const change = async (variables: Record<string, string>) =>
    engine.runJob('imports:setVariables', { sessionId, collectionId: (await newest()).id, variables })
  expect((await newest()).variables).toEqual([
    { name: 'own', ownValue: 'mine' },
    { name: 'env', value: 'dev' },
    { name: 'open' },
  ])
  await change({ open: '7', own: 'yours' })
  expect(pathsOf(sessionId)).toEqual(['/har', '/other/{{open}}', '/fixed', '/yours/dev/7'])
  await change({ own: '', env: '' })
  expect(pathsOf(sessionId)).toEqual(['/har', '/other/{{open}}', '/fixed', '/mine/{{env}}/7'])
  expect(await engine.call('imports:collections', { sessionId })).toHaveLength(2)
  await engine.call('traffic:removeAll', { sessionId })
  expect(await newest()).toBeUndefined()
})

test.each([
  ['', 'bad.har is empty.'],
  [harText([]), 'bad.har holds no entries.'],
  [
    harText([{ request: {} }, 7]),
    'No entry could be read. bad.har, line 1: request.method is missing (and 1 more entry).',
  ],
])('an import of %j fails with one message, and leaves no session', async (text, message) => {
  const { engine, save, run } = setUp()
  await expect(run([save('bad.har', text)])).rejects.toMatchObject({ message })
  expect(await engine.call('sessions:list')).toEqual([])
})

test('an import that fails half way leaves its session as it was, and says that rows went', async () => {
  const { database, save, run, pathsOf, storedRows } = setUp()
  const { sessionId } = await run([save('a.har', longHarText(1, '/a'))])
  const packed = gzipSync(longHarText(5000, '/c'))
  const damaged = packed.fill(7, packed.length - 8)
  await expect(run([save('b.har', longHarText(3)), save('c.har', damaged)], { sessionId })).rejects.toThrow(
    'c.har: the gzip data is damaged',
  )
  expect([pathsOf(sessionId), storedRows()]).toEqual([['/a/0'], 1])
  expect(sessionState(database, sessionId)).toMatchObject({ exchangeCount: 1 })
  expect(sessionState(database, sessionId).removals).toBeGreaterThan(1)
})

test('an exchange with a very large body is stored whole, and is known again', async () => {
  const { engine, save, run } = setUp()
  const text = '"é😀"\n'.repeat(700_000)
  const file = save(
    'large.har',
    harText(['/a', '/b'].map((path) => harEntry(path, {}, { content: { text } }))),
  )
  const { sessionId } = await run([file])
  const { request, response } = await engine.call('traffic:exchange', { sessionId, seq: 2 })
  expect([request.path, response.body?.text === text]).toEqual(['/b', true])
  expect(await run([file], { sessionId })).toMatchObject({ added: 0, repeated: 2 })
})

test('reports outlive a restart, and opening a file again pushes none out', async () => {
  const first = setUp()
  const file = first.save('shop.har', harText([harEntry('/a'), 7]))
  const { sessionId } = await first.run([file])
  for (const _again of [1, 2]) await first.run([file], { sessionId })
  await first.engine.close()
  expect(await setUp(first.engine.home).engine.call('imports:reports', { sessionId })).toMatchObject([
    { subject: 'shop.har', report: { added: 0, repeated: 1 } },
    { subject: 'shop.har', report: { added: 1, skipped: ['shop.har, entry 2: it is not a JSON object'] } },
  ])
})

test('undoing an import keeps its session if the spec was edited meanwhile', async () => {
  const { database, pathsOf } = setUp()
  const running = beginImport(database, { name: 'long' })
  const { sessionId, id: importId } = running
  const exchange = newRecord('GET', '/a', 200).build()
  appendRows(database, sessionId, [
    toRow(exchange, { json: JSON.stringify(exchange), importId, fingerprint: 1 }),
  ])
  database
    .prepare(
      `INSERT INTO specs (session_id, revision, clash_count, text, generated) VALUES (?, 1, 0, 'mine', '')`,
    )
    .run([sessionId])
  await undoImport(database, running)
  expect(pathsOf(sessionId)).toEqual([])
  expect(database.prepare('SELECT text FROM specs').all()).toEqual([{ text: 'mine' }])
})

test('undoing an import keeps its session if a capture has recorded into it meanwhile', async () => {
  const { engine, database } = setUp()
  const running = beginImport(database, { name: 'long' })
  const { sessionId } = running
  const settings = { target: 'http://127.0.0.1:9', port: 0, keepBodies: false }
  await engine.call('capture:start', { sessionId, settings })
  await undoImport(database, running)
  expect(await engine.call('capture:list')).toMatchObject([{ sessionId, status: 'active' }])
})

test('a collection gives the fingerprints that existing sessions hold, with an API key too', async () => {
  const { database, save, run } = setUp()
  const header = [
    { key: 'X-Shop', value: '', description: 'Yours.' },
    { key: 'X-Off', value: '1', disabled: true },
  ]
  const auth = { type: 'apikey', apikey: { key: 'X-Shop', value: 'sesame' } }
  const requests = [
    postmanRequest('a.example/a'),
    postmanRequest('a.example/b', { header }, { response: [{ code: 200, responseTime: 5 }] }),
  ]
  await run([save('shop.json', collectionText(requests, { auth }))])
  expect(database.prepare('SELECT fingerprint FROM exchanges ORDER BY seq').all()).toEqual([
    { fingerprint: 740921898835267 },
    { fingerprint: 3270149953820597 },
  ])
})

test('a cancelled import leaves no session', async () => {
  const { engine, save, storedRows } = setUp()
  const { jobId } = await engine.call('imports:start', { locations: [save('a.har', longHarText(5000))] })
  await engine.call('jobs:cancel', { jobId })
  await expect(engine.call('jobs:wait', { jobId })).rejects.toMatchObject({ kind: 'cancelled' })
  expect(await engine.call('sessions:list')).toEqual([])
  await vi.waitFor(() => expect(storedRows()).toBe(0), { timeout: 20_000 })
})

test('an import whose process died is undone at the next start, and live rows among its own stay', async () => {
  const { engine, database, pathsOf } = setUp()
  const record = (path: string) => newRecord('GET', path, 200).build()
  const { id: sessionId } = createSession(database, 'Live')
  for (const running of [
    beginImport(database, { name: 'Half made' }),
    beginImport(database, { sessionId }),
  ]) {
    const imported = { json: JSON.stringify(record('/imported')), importId: running.id, fingerprint: 1 }
    appendRows(database, running.sessionId, [toRow(record('/imported'), imported)])
    appendExchanges(database, sessionId, [record('/live')])
  }
  database.prepare('UPDATE running_imports SET pid = ?').run([spawnSync(process.execPath, ['-v']).pid])
  const restarted = testEngine(engine.home)
  await vi.waitFor(async () =>
    expect(await restarted.call('sessions:list')).toMatchObject([{ name: 'Live', exchangeCount: 2 }]),
  )
  expect(pathsOf(sessionId)).toEqual(['/live', '/live'])
})

test("a collection's open variables are found beforehand, and its title is kept", async () => {
  const { engine, database, save, run, pathsOf } = setUp()
  const locations = [
    save('dev.postman_environment.json', environmentText({ a: '1' })),
    save('shop.postman_collection.json', collectionText([postmanRequest('a.example/{{a}}/{{b}}/{{c}}')])),
  ]
  expect(await engine.runJob('imports:variables', { locations })).toEqual(['b', 'c'])
  const { sessionId, unresolved } = await run(locations, { variables: { b: '2' } })
  expect([pathsOf(sessionId), unresolved, sessionMetadata(database, sessionId)]).toEqual([
    ['/1/2/{{c}}'],
    ['c'],
    { title: 'Shop' },
  ])
  expect(await engine.call('sessions:list')).toMatchObject([{ name: 'shop' }])
})

test('an export is masked unless told otherwise, may be a selection, and imports as the same records', async () => {
  const { engine, folder, save, run } = setUp()
  const entries = ['/a', '/b', '/c'].map((path) =>
    harEntry(path, { headers: headers({ Cookie: 'sid=hush' }) }),
  )
  const { sessionId } = await run([save('a.har', harText(entries))])
  const location = join(folder, 'out')

  expect(await engine.runJob('imports:export', { sessionId, location, format: 'ndjson', seqs: [3, 1] })).toBe(
    2,
  )
  expect(readFileSync(location, 'utf8').match(/"\/\w"|sid=\w+/g)).toEqual([
    '"/a"',
    'sid=REDACTED',
    '"/c"',
    'sid=REDACTED',
  ])
  await engine.runJob('imports:export', { sessionId, location, format: 'har', mask: false })
  expect(await run([location], { sessionId })).toMatchObject({ added: 0, repeated: 3 })
})
