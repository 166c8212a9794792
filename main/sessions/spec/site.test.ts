import { readdirSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { call, harFile } from '../../inference/testing/traffic'
import { wharf } from '../../testing/cli'
import { tempFolder } from '../../testing/temp'
import { imported } from './testing/editor'

const TRAFFIC = [
  ...[1, 2, 3].map((id) => call(`GET /users/${id}`, { id })),
  call('GET /users/me', { privateNote: 'hush' }),
  call('DELETE /users/1', { purged: true }),
  call('GET /health', { ok: true }),
]

test('a site leaves out the operations that were deleted from the session’s spec', async () => {
  const { engine, sessionId, type } = await imported(harFile(TRAFFIC))
  await type(/ {2}\/users\/me:\n(?: {4}.*\n)+/, '')
  await type(/ {4}delete:\n(?: {6}.*\n)+/, '')
  await type(/userId/g, 'number')
  const [fromWindow, fromCommand, narrowed] = [tempFolder(), tempFolder(), tempFolder()]
  const site = (...args: string[]) => wharf(['site', '--session', sessionId, ...args], { home: engine.home })
  expect(await engine.runJob('review:site', { sessionId, output: fromWindow, title: 'Users' })).toMatchObject(
    { endpoints: 2 },
  )
  await site('-o', fromCommand)
  for (const folder of [fromWindow, fromCommand]) {
    const pages = readdirSync(join(folder, 'endpoints')).sort()
    expect(pages).toEqual(['get-health.html', 'get-users-userid.html'])
    const all = ['index.html', 'assets/endpoints.js', ...pages.map((page) => `endpoints/${page}`)]
    expect(all.map((file) => readFileSync(join(folder, file), 'utf8')).join()).not.toMatch(
      /privateNote|purged|users\/me/,
    )
  }
  expect((await site('-o', narrowed, '--path', '/users/me')).stderr).toMatch(/spec has none of/)

  await type('info:', 'info: "')
  expect(await site('-o', narrowed)).toMatchObject({ code: 1, stderr: expect.stringMatching(/Mend/) })
  await expect(engine.runJob('review:site', { sessionId, output: narrowed, title: 'Users' })).rejects.toThrow(
    /Mend them in its Spec tab\./,
  )
  expect(readdirSync(narrowed)).toEqual([])
})
