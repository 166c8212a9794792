import { readFileSync, writeFileSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { expect, test } from 'vitest'
import { files, imported, MORE, opened, SPLIT, WRITTEN } from '../../sessions/spec/testing/editor'
import { harFile } from '../../inference/testing/traffic'
import { wharf } from '../../testing/cli'

test('beside an open window, export writes what its Spec tab shows, with traffic that the tab has yet to merge', async () => {
  const { engine, sessionId, type, get } = await imported()
  const run = (...flags: string[]) => wharf(['export', ...flags], { home: engine.home })
  await type('Example API', 'Mine # by hand')
  await engine.runJob('imports:start', { locations: [harFile(MORE)], sessionId })

  const [edited, converted, plain] = await Promise.all([
    run(),
    run('--json', '--openapi-version', '3.0'),
    run('--without-edits'),
  ])
  expect(edited).toEqual({ code: 0, stderr: '', stdout: (await get()).text })
  expect(edited.stdout).toMatch(/Mine # by hand[^]*colour:/)
  expect(JSON.parse(converted.stdout)).toMatchObject({ openapi: '3.0.3', info: { title: 'Mine' } })
  expect(converted.stderr).toContain('1 comment will be left out')
  expect(plain.stdout).toMatch(/Example API[^]*colour:/)

  await type('Mine', 'a: b')
  expect(await run()).toMatchObject({
    code: 1,
    stdout: '',
    stderr: expect.stringMatching(
      /Mend them in its Spec tab\.\n.*:3:10: .*quote this value.*\nAdd --without-edits/,
    ),
  })
})

test('export follows a linked file, joins its parts elsewhere, and overwrites neither a part nor a change', async () => {
  const location = files(SPLIT)
  const { engine, type } = await opened(location)
  const run = (...flags: string[]) =>
    wharf(['export', ...flags], { home: engine.home, cwd: dirname(location) })
  const outside = SPLIT['api.yaml'].replace('Café', 'Outside')
  writeFileSync(location, outside)
  const [joined, onPart] = await Promise.all([run(), run('-o', 'parts/pet.yaml'), run('-o', 'copy.yaml')])
  expect(joined.stdout).toMatch(/^(?![^]*\.yaml)[^]*Outside[^]*objekt/)
  expect(joined.stderr).toMatch(/1 error.*pet.yaml:3[^]*joined into one/)
  expect(readFileSync(join(dirname(location), 'copy.yaml'), 'utf8')).toBe(outside)
  expect(onPart.code).toBe(2)

  await type(/[^]*/, WRITTEN)
  expect(await run('-o', 'api.yaml')).toMatchObject({
    code: 1,
    stderr: expect.stringContaining('not been overwritten'),
  })
  expect(readFileSync(location, 'utf8')).toBe(outside)
})
