import { writeFileSync } from 'node:fs'
import { describe, expect, test } from 'vitest'
import { call, harFile } from '../../inference/testing/traffic'
import { testEngine } from '../../testing/engine'
import { editorOn, files, imported, opened, START, WRITTEN } from './testing/editor'

describe('going back', () => {
  test('to an earlier version says that traffic went too, and learns just that again', async () => {
    const first = await imported()
    const { sessionId } = first
    await first.type(/ {8}nick:\n(?: {10}.*\n)+/, '')
    await first.learn()
    const [{ id }] = await first.engine.call('spec:versions', { sessionId })
    await first.engine.call('spec:restore', { sessionId, id })
    await first.engine.close()
    const { engine, get } = editorOn(testEngine(first.engine.home), sessionId)
    expect(await get()).toMatchObject({ hasGoneBack: true, text: expect.not.stringContaining('colour') })

    await engine.call('spec:relearn', { sessionId, what: 'undone' })
    expect(await get()).toMatchObject({ hasGoneBack: false, text: expect.stringContaining('colour:') })
    expect((await get()).text).not.toContain('nick:')
    await engine.call('spec:relearn', { sessionId, what: 'all' })
    expect((await get()).text).toContain('nick:')
  })

  test('over nothing but edits says nothing', async () => {
    const { engine, sessionId, type } = await imported()
    await type('Example API', 'Mine')
    const [{ id }] = await engine.call('spec:versions', { sessionId })
    expect(await engine.call('spec:restore', { sessionId, id })).toMatchObject({ hasGoneBack: false })
  })

  test.each([
    ['as it was saved', WRITTEN, 'undone', true],
    ['as changed outside', WRITTEN.replace('Café', 'Theirs'), 'undone', true],
    ['for good', WRITTEN, 'nothing', false],
  ] as const)('to the file %s', async (_name, text, what, isLearnt) => {
    const location = files({ 'api.yaml': WRITTEN })
    const { engine, sessionId, get, learn } = await opened(location)
    await learn(START)
    writeFileSync(location, text)
    await engine.call('spec:settleFile', { sessionId, keep: 'theirs' })
    expect(await get()).toMatchObject({ hasGoneBack: true, text })
    await engine.call('spec:relearn', { sessionId, what })
    const state = await get()
    expect([state.hasGoneBack, state.text!.includes('legs')]).toEqual([false, isLearnt])
  })
})

const pet = (legs, index) => call(`GET /pets/${index + 1}?legs=${legs}`, { id: 1, legs })

async function clashing(first, later) {
  const editor = await imported(harFile([first, first].map(pet)))
  await editor.type(/(?<= {8}legs:).*\n(?: {10}.*\n)*/, '\n          type: boolean\n')
  await editor.type(/(?<=name: legs\n(?:.*\n)*? +type: )\w+/, 'boolean')
  expect((await editor.learn(later.map(pet))).clashCount).toBeGreaterThan(0)
  return editor
}

test.each([
  ['ours', [null]],
  ['ours', ['x']],
  ['ours', ['x', null]],
  ['ours', [{ a: 1 }, null]],
  ['theirs', ['x', null]],
] as const)('a clash that is settled as %s stays so through other versions, with %j', async (side, later) => {
  const { engine, sessionId, at, get } = await clashing(1, later)
  const { clashes } = await engine.call('spec:tryMerge', { sessionId, source: 'traffic', choices: {} })
  const choices = Object.fromEntries(clashes.map(({ id }) => [id, side]))
  const { text } = await engine.call('spec:merge', { ...(await at()), source: 'traffic', choices })
  for (const version of ['3.0', '3.2', '3.1'] as const) {
    await engine.call('spec:convert', { ...(await at()), version })
    expect([version, (await get()).clashCount]).toEqual([version, 0])
  }
  expect((await get()).text).toBe(text)
})

test('an open clash is pointed out before a switch of version, and outlasts it', async () => {
  const { engine, sessionId, at, get } = await clashing(1, [1.5])
  const { clashCount } = await get()
  expect(await engine.call('spec:conversionWarnings', { sessionId, version: '3.0' })).toEqual([
    expect.stringMatching(/still open/),
  ])
  await engine.call('spec:convert', { ...(await at()), version: '3.0' })
  expect((await get()).clashCount).toBe(clashCount)
})
