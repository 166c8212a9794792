import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import fc from 'fast-check'
import { load } from 'js-yaml'
import { format } from 'prettier'
import { expect, test } from 'vitest'
import { z } from 'zod'
import type { Correction } from '../../../shared/endpoints'
import { call, harOf } from '../../inference/testing/traffic'
import { wharf } from '../../testing/cli'
import { folderWith } from '../../testing/temp'
import { addCorrection, addTo, editProject, removeCorrection } from './edit-project'
import { findProjectFile, loadProject } from './project'
import { settingsSchema } from './settings'

const projectWith = (text: string | Buffer) => join(folderWith({ 'wharf.yaml': text }), 'wharf.yaml')

test('the project file is found in a folder above, but not beyond the root of the repository', () => {
  const root = folderWith({ 'wharf.yaml': '', 'a/b/x': '', 'clone/.git/HEAD': '', 'clone/src/x': '' })
  expect(findProjectFile(join(root, 'a/b'))).toBe(join(root, 'wharf.yaml'))
  expect(findProjectFile(join(root, 'clone/src'))).toBeUndefined()
})

test.each([
  ['spec: a.yaml\nsecret: [x]\n', ':2:1: “secret” is not a setting.'],
  ['ignore:\n  paths: /internal\n', ':2:3: ignore.paths must be a list'],
  ['paths:\n  - /a/{b}\n  - pets/:id\n', ':3:5: An item of paths must be a path such as'],
  ['ignore:\n  kinds: [fields]\n', ':2:11: An item of ignore.kinds must be one of undocumented-operation'],
  ['corrections:\n  - kind: host\n    origin: x\n', ': corrections.isShown is missing.'],
  ['secrets: [a\n', 'Cannot read this YAML'],
  ['spec: ../other/api.yaml\n', ':1:1: spec must be a path inside'],
  ['spec: ./backup:api.yaml\n', ':1:1: spec must be a path inside'],
  ['spec: s3://bucket/api.yaml\n', ':1:1: spec must be a path inside'],
])('a mistake in %j names its place', async (text, message) => {
  await expect(loadProject(projectWith(text))).rejects.toThrow(message)
})

test('it may be empty, or saved as UTF-16 with CRLF', async () => {
  expect((await loadProject(projectWith('# nothing yet\nignore:\n'))).corrections).toEqual([])
  expect(
    (await loadProject(projectWith(Buffer.from('\ufeffsecrets:\r\n- sha1\r\n', 'utf16le')))).secrets,
  ).toEqual(['sha1'])
})

test('an edit keeps comments and line ends, and adds nothing twice', async () => {
  const file = projectWith('# ours\r\nsecrets:\r\n  - sha1 # a token\r\n')
  await editProject(file, [addTo(['secrets'], ['sha1', 'seed'])])
  expect(readFileSync(file, 'utf8')).toBe('# ours\r\nsecrets:\r\n  - sha1 # a token\r\n  - seed\r\n')
})

test('every correction is read back as it was written, and can be taken out again', async () => {
  const text = fc.oneof(
    fc.constantFrom('no', '12', '*', 'a: b', '# c', '{}', '-', '__proto__x'),
    fc.string({ minLength: 1 }),
  )
  const correction: fc.Arbitrary<Correction> = fc.tuple(text, fc.boolean(), fc.nat(6)).map(
    ([value, flag, index]) =>
      (
        [
          { kind: 'segment', parent: '/a/{}', value, isParameter: flag },
          { kind: 'map', endpointId: 'GET /a', body: '200', keys: [value], isMap: flag },
          { kind: 'host', origin: value, isShown: flag },
          { kind: 'template', template: `/a/{${flag ? '+' : ''}b}` },
          { kind: 'ignoredPath', pattern: value },
          { kind: 'ignoredParameter', name: value },
          { kind: 'schemaName', target: `GET /${value}`, name: 'Pet' },
        ] satisfies Correction[]
      )[index]!,
  )
  await fc.assert(
    fc.asyncProperty(
      fc.uniqueArray(correction, { selector: (each) => JSON.stringify(each), maxLength: 6 }),
      async (all) => {
        const file = projectWith('# ours\n')
        for (const each of all) await editProject(file, [addCorrection(each)])
        expect(new Set((await loadProject(file)).corrections)).toEqual(new Set(all))
        await editProject(file, all.map(removeCorrection))
        expect((await loadProject(file)).corrections).toEqual([])
        expect(readFileSync(file, 'utf8')).toContain('# ours')
      },
    ),
    { seed: 17, numRuns: 40 },
  )
})

test('the published JSON Schema is that of the settings (`vitest -u` writes it)', async () => {
  const schema = JSON.stringify(z.toJSONSchema(settingsSchema, { target: 'draft-7' }))
  await expect(await format(schema, { parser: 'json', printWidth: 110 })).toMatchFileSnapshot(
    '../../../resources/wharf.schema.json',
  )
})

test('generate follows the project file, unless told otherwise', async () => {
  const pet = (id: number) => ({ id, name: 'Rex', age: 3, owner: { id: 9, city: 'Oslo', since: 2020 } })
  const root = folderWith({
    'wharf.yaml': `
ignore: { paths: [/internal/**], parameters: [trace] }
names:
  operations: { 'GET /pets/{id}': showAnimal, GET /gone: nothing }
  schemas: { GET /v1/pets 200: Animal }`,
    'other.yaml': 'ignore: { paths: [/v1/pets] }',
    'tests/t.har': harOf([
      call('GET /v1/pets?trace=1&page=2', [pet(1), pet(2)]),
      call('GET /v1/pets/1', pet(1)),
      call('GET /v1/internal/health', { ok: true }),
    ]),
  })
  const run = (...flags: string[]) => wharf(['generate', 't.har', ...flags], { cwd: join(root, 'tests') })
  const [found, named, none, missing] = await Promise.all([
    run(),
    run('--config', '../other.yaml'),
    run('--no-config'),
    run('--config', 'x.yaml'),
  ])
  const pathsIn = ({ stdout }: { stdout: string }) => (load(stdout) as any).paths
  expect(Object.keys(pathsIn(found))).toEqual(['/pets', '/pets/{petId}'])
  expect(pathsIn(found)['/pets'].get.parameters.map(({ name }: any) => name)).toEqual(['page'])
  expect(pathsIn(found)['/pets/{petId}'].get).toMatchObject({
    operationId: 'showAnimal',
    responses: {
      200: { content: { 'application/json': { schema: { $ref: '#/components/schemas/Animal' } } } },
    },
  })
  expect(found).toMatchObject({ code: 0, stderr: expect.stringContaining('no operation is at “GET /gone”') })
  expect(Object.keys(pathsIn(named))).toEqual(['/internal/health'])
  expect(Object.keys(pathsIn(none))).toHaveLength(3)
  expect(missing).toMatchObject({ code: 1, stderr: expect.stringContaining('x.yaml') })
})
