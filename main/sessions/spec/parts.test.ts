import { readFileSync, rmSync, statSync, writeFileSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { gunzipSync } from 'node:zlib'
import { expect, test } from 'vitest'
import { parseSpec } from '../../openapi'
import { wharf } from '../../testing/cli'
import { testEngine } from '../../testing/engine'
import { editorOn, files, opened, SPLIT, WRITTEN } from './testing/editor'

const PET = SPLIT['parts/pet.yaml']

async function split() {
  const location = files(SPLIT)
  const file = join(dirname(location), 'parts/pet.yaml')
  const editor = await opened(location)
  const watch = () => editor.engine.call('spec:watchFile', { sessionId: editor.sessionId })
  return { ...editor, location, file, watch, onDisk: () => readFileSync(file, 'utf8') }
}

test('typing in a part survives a restart, is checked, and is written only by Save', async () => {
  const first = await split()
  const { file, location, sessionId, onDisk } = first
  await first.type('objekt', 'array', file)
  await first.engine.close()
  const { engine, get, check, textOf } = editorOn(testEngine(first.engine.home), sessionId)
  expect((await get()).parts).toEqual([{ location: file, isSaved: false }])
  expect((await check()).errorCount).toBe(0)
  expect(onDisk()).toBe(PET)

  const { mtimeMs } = statSync(location)
  expect((await engine.call('spec:save', { sessionId })).parts).toEqual([{ location: file, isSaved: true }])
  expect(onDisk()).toContain('type: array')
  expect(statSync(location).mtimeMs).toBe(mtimeMs)

  const versions = await engine.call('spec:versions', { sessionId, file })
  expect(versions.map(({ label }) => label)).toEqual(['Saved to pet.yaml', 'Before editing'])
  expect(await engine.call('spec:versions', { sessionId })).toEqual([])
  await engine.call('spec:restore', { sessionId, id: versions[1].id })
  expect([await textOf(file), await textOf()]).toEqual([PET, SPLIT['api.yaml']])
})

test('a part follows its file, and a clash with it stops the whole Save until it is settled', async () => {
  const { engine, sessionId, location, file, get, at, type, textOf, watch, onDisk } = await split()
  await get()
  writeFileSync(file, PET.replace('Pets', 'Animals'))
  await watch()
  expect(await textOf(file)).toContain('# Animals')

  await type('objekt', 'array', file)
  await type('Café', 'Mine')
  const outside = `${onDisk().replace('objekt', 'object')}  title: Pet\n`.replaceAll('\n', '\r\n')
  writeFileSync(file, outside)
  await expect(engine.call('spec:save', { sessionId })).rejects.toThrow(/pet.yaml was changed outside/)
  expect([onDisk(), readFileSync(location, 'utf8')]).toEqual([outside, SPLIT['api.yaml']])
  expect((await get()).parts).toMatchObject([{ outside: 'changed' }])

  const { clashes } = await engine.call('spec:tryMerge', { sessionId, source: 'file', file, choices: {} })
  expect(clashes).toMatchObject([{ ours: 'type: array', theirs: 'type: object' }])
  await engine.call('spec:merge', {
    ...(await at()),
    source: 'file',
    file,
    choices: { [clashes[0].id]: 'ours' },
  })
  await engine.call('spec:save', { sessionId })
  expect(onDisk()).toBe(outside.replace('object', 'array'))
  expect(readFileSync(location, 'utf8')).toContain('Mine')

  rmSync(file)
  await watch()
  expect((await get()).parts).toMatchObject([{ outside: 'missing' }])
  await engine.call('spec:save', { sessionId })
  expect(onDisk()).toContain('type: array')
})

test('parts come and go with their $refs, but never while they hold something unsaved', async () => {
  const { location, file, get, type, watch } = await split()
  const toy = join(dirname(location), 'toy.yaml')
  const listed = async () => (await get()).parts.map((part) => part.location)
  await type('{ type: string }', '{ $ref: toy.yaml }')
  expect(await listed()).toEqual([file])
  writeFileSync(toy, 'type: string\n')
  await watch()
  expect(await listed()).toEqual([file, toy])
  await type('objekt', 'array', file)
  await type('info:', 'info: "')
  expect(await listed()).toEqual([file, toy])
  await type(/info: "([^]*)components:[^]*/, 'info: { title: A, version: a }\npaths: {}\n')
  expect(await listed()).toEqual([file])
})

test('a $ref in a part leads on from that part', async () => {
  const { engine, sessionId, file } = await split()
  const locate = (reference: string) => engine.call('spec:locate', { sessionId, file, reference })
  expect(await locate('../api.yaml#/components/schemas/Id')).toEqual({ line: 8, column: 5 })
  expect(await locate('#/Pet/items')).toEqual({ file, line: 4, column: 3 })
})

test('`wharf export` has what is unsaved in a part, and writes the part only when it replaces the main file', async () => {
  const { engine, location, file, type, onDisk } = await split()
  await type('objekt', 'array', file)
  const exportTo = (output: string) => wharf(['export', '--name', 'api', '-o', output], { home: engine.home })
  const copy = join(dirname(location), 'copy.yaml')
  await exportTo(copy)
  expect(readFileSync(copy, 'utf8')).toContain('type: array')
  expect(onDisk()).toBe(PET)

  writeFileSync(file, `${PET}# Theirs\n`)
  expect((await exportTo(location)).stderr).toMatch(/pet.yaml was changed outside/)
  writeFileSync(file, PET)
  await exportTo(location)
  expect([onDisk(), readFileSync(location, 'utf8')]).toEqual([
    PET.replace('objekt', 'array'),
    SPLIT['api.yaml'],
  ])
})

test('a part learns from traffic, and a clash in it is settled there', async () => {
  const location = files({
    'api.yaml': WRITTEN.replace(
      'paths: {}',
      "paths:\n  /pets/{id}:\n    get:\n      responses:\n        '200':\n          description: Found\n          content:\n            application/json:\n              schema: { $ref: pet.yaml }",
    ),
    'pet.yaml': 'properties:\n  legs: { type: integer } # whole\n',
  })
  const [main, file] = [readFileSync(location, 'utf8'), location.replace(/api\.yaml$/, 'pet.yaml')]
  const { engine, sessionId, learn, at } = await opened(location)
  await learn()
  const { clashes } = await engine.call('spec:tryMerge', { sessionId, source: 'traffic', choices: {} })
  expect(clashes).toMatchObject([{ file, line: 2, ours: 'type: integer', theirs: 'type: number' }])
  await engine.call('spec:merge', {
    ...(await at()),
    source: 'traffic',
    choices: { [clashes[0].id]: 'theirs' },
  })
  expect(await engine.call('spec:save', { sessionId })).toMatchObject({ clashCount: 0 })
  expect(readFileSync(file, 'utf8')).toMatch(
    /^properties:\n {2}legs: \{ type: number \} # whole\n[^]*colour:/,
  )
  expect(readFileSync(location, 'utf8')).toBe(main)
})

test('switching version converts every file, there and back', async () => {
  const pet = '# Pets\nPet:\n  properties:\n    nick:\n      type: [string, "null"] # may be unknown\n'
  const location = files({ 'api.yaml': SPLIT['api.yaml'], 'parts/pet.yaml': pet })
  const file = join(dirname(location), 'parts/pet.yaml')
  const { engine, at, textOf } = await opened(location)
  const nick = async () => (parseSpec(await textOf(file)).document as any).Pet.properties.nick
  await engine.call('spec:convert', { ...(await at()), version: '3.0' })
  expect(await nick()).toEqual({ type: 'string', nullable: true })
  expect(await textOf(file)).toMatch(/# Pets[^]*# may be unknown/)
  expect(await textOf()).toContain("$ref: 'parts/pet.yaml#/Pet'")
  await engine.call('spec:convert', { ...(await at()), version: '3.1' })
  expect(await nick()).toEqual({ type: ['string', 'null'] })
})

test('switching version keeps the comments and digits of a key that a part loses', async () => {
  const pet =
    'Pet:\n  # fixed\n  const: 12345678901234567891 # in euros\n  examples:\n    - 7 # the only one\n'
  const location = files({ 'api.yaml': SPLIT['api.yaml'], 'parts/pet.yaml': pet })
  const { engine, at, textOf } = await opened(location)
  await engine.call('spec:convert', { ...(await at()), version: '3.0' })
  const text = await textOf(join(dirname(location), 'parts/pet.yaml'))
  expect(parseSpec(text).document).toMatchObject({ Pet: { enum: [expect.anything()], example: 7 } })
  for (const kept of ['# fixed', '# in euros', '# the only one', '12345678901234567891'])
    expect(text).toContain(kept)
})

test('a switch of version that would move what a $ref leads to in a part is refused', async () => {
  const pet = "Pet:\n  items: { $ref: '#/Pet/$defs/Tag' }\n  $defs:\n    Tag: { type: string }\n"
  const { engine, at } = await opened(files({ 'api.yaml': SPLIT['api.yaml'], 'parts/pet.yaml': pet }))
  await expect(engine.call('spec:convert', { ...(await at()), version: '3.0' })).rejects.toThrow(
    /Nothing was converted.*pet\.yaml#\/Pet\/.*defs\/Tag/,
  )
})

test('Save as a compressed name writes a copy, and keeps the link', async () => {
  const location = files({ 'api.yaml': WRITTEN })
  const { engine, sessionId } = await opened(location)
  const copy = join(dirname(location), 'copy.json.gz')
  const state = await engine.call('spec:saveAs', { sessionId, location: copy, link: true })
  expect(JSON.parse(gunzipSync(readFileSync(copy)).toString()).info.title).toBe('Café')
  expect(state.file?.location).toBe(location)
})
