import { existsSync, readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test, vi } from 'vitest'
import { testEngine } from '../../testing/engine'
import { tempFolder } from '../../testing/temp'

const SPEC = `openapi: 3.1.0
info: {title: Pets, version: '1'}
paths:
  /pets:
    get:
      responses:
        '200':
          description: OK # for now
          content:
            application/json:
              schema:
                type: object
                properties:
                  name: {const: Rex}
`

async function setUp(text = SPEC) {
  const folder = tempFolder()
  const [location, traffic] = [join(folder, 'pets.yaml'), join(folder, 'visits.ndjson')]
  const response = { status: 200, contentType: 'application/json', body: { name: 'Rex', age: 3 } }
  writeFileSync(location, text)
  writeFileSync(traffic, JSON.stringify({ request: { method: 'GET', path: '/pets' }, response }))
  const engine = testEngine()
  const { sessionId } = await engine.runJob('imports:start', { locations: [traffic] })
  const idsFor = async (spec: any) =>
    (await engine.runJob('review:drift', { sessionId, spec })).findings.map(({ id }) => id)
  return { ...engine, folder, location, sessionId, idsFor }
}

test("a finding is accepted into a session's spec, and comments stay", async () => {
  const { call, runJob, location, sessionId, idsFor } = await setUp()
  const spec = { kind: 'spec', sessionId: (await call('spec:open', { location, link: true })).id } as const
  await runJob('review:accept', { sessionId, spec, ids: await idsFor(spec) })
  const { text } = await call('spec:get', { sessionId: spec.sessionId })
  expect(text!.slice(0, SPEC.length)).toBe(SPEC)
  expect(text!.slice(SPEC.length)).toMatch(/^ {18}age:/)
  expect(await idsFor(spec)).toEqual([])
})

test('a file keeps its byte order mark and line ends', async () => {
  const saved = `\ufeff${SPEC.replaceAll('\n', '\r\n')}`
  const { runJob, location, sessionId, idsFor } = await setUp(saved)
  const spec = { kind: 'file', location } as const
  await runJob('review:accept', { sessionId, spec, ids: await idsFor(spec) })
  expect(readFileSync(location, 'utf8').split(saved)).toEqual([
    '',
    expect.stringMatching(/^ +age:(?:[^\n]*\r\n)+$/),
  ])
})

test.each(['paths:', 'responses:', "'200':", 'properties:'])(
  'a finding is accepted under "%s" with nothing after it',
  async (key) => {
    const start = SPEC.replace('type: object', 'additionalProperties: false').split(key)[0]
    const { runJob, location, sessionId, idsFor } = await setUp(`${start}${key}\n`)
    const spec = { kind: 'file', location } as const
    await runJob('review:accept', { sessionId, spec, ids: await idsFor(spec) })
    expect(readFileSync(location, 'utf8')).toMatch(/ age:/)
    expect(await idsFor(spec)).toEqual([])
  },
)

test('a finding about a separate file of the spec is accepted there', async () => {
  const split = SPEC.replace(/schema:[^]*/, 'schema: {$ref: pet.yaml}\n')
  const { call, runJob, folder, location, sessionId, idsFor } = await setUp(split)
  writeFileSync(join(folder, 'pet.yaml'), 'properties: {name: {}}')
  const opened = { kind: 'spec', sessionId: (await call('spec:open', { location, link: true })).id } as const
  for (const spec of [opened, { kind: 'file', location } as const]) {
    await runJob('review:accept', { sessionId, spec, ids: await idsFor(spec) })
    expect(await idsFor(spec)).toEqual([])
  }
  expect(readFileSync(join(folder, 'pet.yaml'), 'utf8')).toMatch(/^properties: \{name: \{\}, age: /)
  expect(readFileSync(location, 'utf8')).toBe(split)
})

test('a dismissal belongs to one spec, and can be taken back', async () => {
  const { call, location, sessionId } = await setUp()
  const [file, own] = [{ kind: 'file', location } as const, { kind: 'spec', sessionId } as const]
  await call('review:dismiss', { spec: file, ids: ['a', 'b'], isDismissed: true })
  await call('review:dismiss', { spec: file, ids: ['a'], isDismissed: false })
  expect([
    await call('review:dismissed', { spec: file }),
    await call('review:dismissed', { spec: own }),
  ]).toEqual([['b'], []])
})

test('a mock follows edits, outlives broken text, and ends with its session', async () => {
  const { call, location } = await setUp()
  const { id: sessionId } = await call('spec:open', { location, link: false })
  const { url } = await call('review:startServer', { sessionId, kind: 'mock' })
  const write = async (text: string) =>
    call('spec:write', { sessionId, text, revision: (await call('spec:get', { sessionId })).revision })
  const soon = (check: () => Promise<void>) => vi.waitFor(check, { timeout: 30_000 })
  const answer = async () => (await fetch(`${url}/pets`)).json()

  await write(SPEC.replace('Rex', 'Tom'))
  await soon(async () => expect(await answer()).toEqual({ name: 'Tom' }))
  await write(`${SPEC}broken: [`)
  await soon(async () => expect((await call('review:servers'))[0].problem).toMatch(/^pets:15:/))
  expect(await answer()).toEqual({ name: 'Tom' })
  await call('sessions:delete', { sessionId })
  await soon(async () => expect(await call('review:servers')).toEqual([]))
})

test('a merge that is cancelled writes nothing', async () => {
  const { call, folder, location } = await setUp()
  const [source, output] = [{ kind: 'file', location } as const, join(folder, 'merged.yaml')]
  const job = await call('review:merge', { sources: [source, source], output })
  await call('jobs:cancel', job)
  await expect(call('jobs:wait', job)).rejects.toMatchObject({ kind: 'cancelled' })
  expect(existsSync(output)).toBe(false)
})

test('a merge overwrites no part of an input, however that is spelt', async () => {
  const { runJob, folder } = await setUp()
  const [location, part] = [join(folder, 'split.yaml'), join(folder, 'pet.yaml')]
  const components = 'components: {schemas: {Pet: {$ref: pet.yaml}}}'
  writeFileSync(location, `openapi: 3.1.0\ninfo: {title: Pets, version: '1'}\n${components}\n`)
  writeFileSync(part, 'type: object\n')
  const source = { kind: 'file', location } as const
  await expect(
    runJob('review:merge', { sources: [source, source], output: `${folder}/./pet.yaml` }),
  ).rejects.toThrow('is an input')
  expect(readFileSync(part, 'utf8')).toBe('type: object\n')
})

test('Swagger 2.0 is checked for drift, but takes no fix until it is converted', async () => {
  const swagger = `swagger: '2.0'\ninfo: {title: Pets, version: '1'}\npaths: {/pets: {get: {responses: {'204': {description: OK}}}}}\n`
  const { runJob, location, sessionId, idsFor } = await setUp(swagger)
  const spec = { kind: 'file', location } as const
  const ids = await idsFor(spec)
  expect(ids).toHaveLength(1)
  await expect(runJob('review:accept', { sessionId, spec, ids })).rejects.toThrow('this is Swagger 2.0')
  expect(readFileSync(location, 'utf8')).toBe(swagger)
})

test('a comparison passes over what the project file ignores', async () => {
  const { runJob, folder, location } = await setUp(SPEC.replace('Rex', 'Tom'))
  const old = join(tempFolder(), 'old.yaml')
  writeFileSync(old, SPEC)
  const sides = { before: { kind: 'file', location: old }, after: { kind: 'file', location } } as const
  expect((await runJob('review:diff', sides)).changes).not.toEqual([])
  writeFileSync(join(folder, 'wharf.yaml'), 'ignore:\n  paths: [/pets]\n')
  expect((await runJob('review:diff', sides)).changes).toEqual([])
})
