import { existsSync, readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import type { Correction } from '../../shared/endpoints'
import { call, harFile } from '../inference/testing/traffic'
import { wharf } from '../testing/cli'
import { testEngine } from '../testing/engine'
import { tempFolder } from '../testing/temp'
import { imported } from './spec/testing/editor'

const LITERAL = { kind: 'segment', parent: '/pets', value: '1', isParameter: false } as const

async function session() {
  const [engine, folder] = [testEngine(), tempFolder()]
  const traffic = harFile([
    call('GET /pets/1', { id: 1 }),
    call('GET /pets/2', { id: 2 }),
    call('GET /ping', { ok: true }),
  ])
  const { sessionId } = await engine.runJob('imports:start', { locations: [traffic] })
  const paths = async () =>
    (await engine.call('endpoints:list', { sessionId })).endpoints.map(({ path }) => path).sort()
  const link = () => engine.call('spec:saveAs', { sessionId, location: join(folder, 'api.yaml'), link: true })
  return { engine, sessionId, folder, traffic, paths, link, file: join(folder, 'wharf.yaml') }
}

test("saving a session's spec puts its decisions in the project file, where a teammate's terminal finds them", async () => {
  const { engine, sessionId, folder, traffic, paths, link, file } = await session()
  const spec = { kind: 'spec', sessionId } as const
  await engine.call('endpoints:correct', { sessionId, correction: LITERAL })
  await engine.call('review:dismiss', { spec, ids: ['0123456789ab'], isDismissed: true })
  await link()
  expect(readFileSync(file, 'utf8')).toMatch(/^spec: api.yaml\ncorrections:[^]*0123456789ab/)
  expect(await paths()).toEqual(['/pets/1', '/pets/{petId}', '/ping'])
  const { stdout } = await wharf(['generate', traffic], { cwd: folder })
  expect(stdout).toBe(readFileSync(join(folder, 'api.yaml'), 'utf8'))

  await engine.call('spec:discardEdits', { sessionId, unlink: true })
  writeFileSync(file, '')
  expect(await paths()).toContain('/pets/1')
  expect(await engine.call('review:dismissed', { spec })).toEqual(['0123456789ab'])
})

test('a linked session reads and writes the project file, and names the line of a mistake in it', async () => {
  const { engine, sessionId, paths, link, file } = await session()
  await link()
  expect(existsSync(file)).toBe(false)
  writeFileSync(file, '# by hand\nignore:\n  paths: [/ping]\n')
  const stored = await engine.call('endpoints:correct', { sessionId, correction: LITERAL })
  expect(stored.file).toBe(file)
  expect(await paths()).toEqual(['/pets/1', '/pets/{petId}'])
  await engine.call('endpoints:undo', { sessionId, correctionId: stored.id })
  expect(await paths()).toEqual(['/pets/{petId}'])
  expect(readFileSync(file, 'utf8')).toContain('# by hand\nignore:\n  paths: [/ping]\n')

  writeFileSync(file, 'ignore:\n  path: [/ping]\n')
  await expect(paths()).rejects.toThrow(`${file}:2:3`)
})

test.each([false, true])(
  'a correction of any kind that is sent twice at once is stored once (linked: %s)',
  async (isLinked) => {
    const { engine, sessionId, link } = await session()
    if (isLinked) await link()
    const all: Correction[] = [
      LITERAL,
      { kind: 'map', endpointId: 'GET /ping', body: '200', keys: [], isMap: true },
      { kind: 'parameterName', parent: '/pets', name: 'pet' },
      { kind: 'ignoredOperation', target: 'GET /ping' },
      { kind: 'host', origin: 'https://other.example.com', isShown: false },
      { kind: 'noise', noise: 'asset', isShown: true },
      { kind: 'template', template: '/pets/{+name}' },
      { kind: 'ignoredPath', pattern: '/internal' },
      { kind: 'ignoredParameter', name: 'trace' },
      { kind: 'operationName', target: 'GET /ping', name: 'ping' },
      { kind: 'schemaName', target: 'Pet', name: 'Animal' },
    ]
    for (const correction of all) {
      const send = () => engine.call('endpoints:correct', { sessionId, correction })
      const [first, second] = await Promise.all([send(), send()])
      expect(second).toEqual(first)
    }
    const { corrections } = await engine.call('endpoints:list', { sessionId })
    expect(corrections.map(({ correction }) => correction)).toEqual(all)
  },
)

test.each([false, true])('a correction that is made again wins again (linked: %s)', async (isLinked) => {
  const { engine, sessionId, link, paths } = await session()
  if (isLinked) await link()
  for (const template of ['/pets/{a}', '/pets/{b}', '/pets/{a}'])
    await engine.call('endpoints:correct', { sessionId, correction: { kind: 'template', template } })
  expect(await paths()).toEqual(['/pets/{a}', '/ping'])
  expect((await engine.call('endpoints:list', { sessionId })).corrections).toHaveLength(2)
})

test('a renamed parameter and an operation that is left out reach the linked spec and the command', async () => {
  const { engine, sessionId, folder, traffic, link } = await session()
  await link()
  const corrections: Correction[] = [
    { kind: 'template', template: '/pets/{+name}' },
    { kind: 'parameterName', parent: '/pets', name: 'tag' },
    { kind: 'ignoredOperation', target: 'GET /ping' },
  ]
  for (const correction of corrections) await engine.call('endpoints:correct', { sessionId, correction })
  const { stdout } = await wharf(['generate', traffic], { cwd: folder })
  expect(stdout).toMatch(/\/pets\/\{tag\}:[^]*x-multi-segment/)
  expect(stdout).not.toContain('/ping')
  expect((await engine.call('spec:get', { sessionId })).text).toBe(stdout)
  writeFileSync(join(folder, 'api.yaml'), stdout)
  expect(await wharf(['drift', '-i', traffic], { cwd: folder })).toMatchObject({ code: 0 })
})

test('an edited spec follows a renamed parameter, and its undoing', async () => {
  const { engine, sessionId, type, get } = await imported()
  await type('summary: Get pet', 'summary: Mine')
  const { text } = await get()
  const correction = { kind: 'parameterName', parent: '/pets', name: 'tag' } as const
  const { id } = await engine.call('endpoints:correct', { sessionId, correction })
  expect((await get()).text).toBe(text.replaceAll('petId', 'tag'))
  await engine.call('endpoints:undo', { sessionId, correctionId: id })
  expect((await get()).text).toBe(text)
})
