import { existsSync, readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { call, harFile } from '../inference/testing/traffic'
import { wharf } from '../testing/cli'
import { testEngine } from '../testing/engine'
import { tempFolder } from '../testing/temp'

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
