import { readFileSync, readdirSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { call, harFile } from '../../inference/testing/traffic'
import { wharf } from '../../testing/cli'
import { tempFolder } from '../../testing/temp'
import { imported } from '../../sessions/spec/testing/editor'

const TOKEN = 'tok-4f9a81c2d7e6b305'
const MEMBER = { id: 1, name: 'Ingrid Holm', email: 'ingrid@holm.se', city: 'Uppsala', locker: 'north-17' }
const CLUB = [call('GET /members/1', MEMBER, { headers: { Authorization: `Bearer ${TOKEN}` } })]

test('a spec with real examples becomes safe without a clash, and keeps what was typed', async () => {
  const { engine, sessionId, get, type } = await imported(harFile(CLUB))
  await engine.call('masking:setExamples', { sessionId, examples: 'real' })
  await type('Uppsala', 'Lund')
  await type(/title: .*/, `title: Club\n  description: Ask ingrid@holm.se for ${TOKEN}`)
  await engine.call('masking:setExamples', { sessionId, examples: 'safe' })

  const { text, clashCount } = await get()
  expect(clashCount).toBe(0)
  expect(text).not.toContain('Ingrid Holm')
  for (const kept of ['Lund', 'Ask ingrid@holm.se', 'Robin Sample']) expect(text).toContain(kept)
  const report = await engine.runJob('masking:scanSpec', { sessionId })
  expect(report.warnings).toEqual([expect.stringContaining('on line 4')])
  expect(report.personal).toContainEqual({ kind: 'email', place: 'text', name: 'email', count: 1 })
  const exported = await wharf(['export', sessionId, '--examples', 'real'], { home: engine.home })
  expect(exported.stdout).toMatch(/Ingrid Holm[^]*Lund/)
})

test('a name holds in the window and on the command line, and moves to the project file', async () => {
  const { engine, sessionId, get } = await imported(harFile(CLUB))
  const folder = tempFolder()
  const run = async (...args) => (await wharf(args, { home: engine.home })).stdout
  await engine.call('masking:addSecret', { sessionId, name: ' locker ' })
  expect((await get()).text).not.toContain('north-17')
  expect(await run('export', sessionId)).not.toContain('north-17')
  expect(await run('merge', '--session', sessionId, '--mask')).toContain('"locker":"REDACTED"')

  await engine.call('spec:saveAs', { sessionId, location: join(folder, 'api.yaml'), link: true })
  const file = join(folder, 'wharf.yaml')
  expect(await engine.call('masking:settings', { sessionId })).toEqual({
    examples: 'safe',
    secrets: ['locker'],
    file,
  })
  expect(readFileSync(file, 'utf8')).toContain('locker')
  await engine.call('masking:removeSecret', { sessionId, name: 'locker' })
  expect(readFileSync(file, 'utf8')).not.toContain('locker')
  expect((await get()).text).toContain('north-17')
  await expect(engine.call('masking:addSecret', { sessionId, name: '--' })).rejects.toThrow(
    'a letter or a digit',
  )
})

test('no output names a person, unless it is asked to', async () => {
  const [input, folder] = [harFile(CLUB), tempFolder()]
  const run = async (...args) => (await wharf([...args, '-i', input])).stdout
  const spec = join(folder, 'numbers.json')
  const wrong = harFile([call('GET /members/1', { id: 1, name: 1, email: 1, city: 1 })])
  await wharf(['generate', wrong, '-o', spec])
  await run('site', '-o', join(folder, 'site'))
  const pages = join(folder, 'site/endpoints')
  const outputs = [
    await run('generate'),
    await run('merge', '--mask'),
    await run('drift', spec, '--json'),
    readFileSync(join(pages, readdirSync(pages)[0]), 'utf8'),
  ]
  for (const output of outputs) {
    expect(output).toContain('Robin Sample')
    expect(output).not.toMatch(/ingrid|holm|uppsala/i)
  }
  expect((await wharf(['generate', input])).stderr).toBe(
    'Kept 1 secret and 3 personal values out of the description.\n',
  )
  expect(await run('merge', '--mask', '--examples', 'real')).toContain('Ingrid Holm')
})
