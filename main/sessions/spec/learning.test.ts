// A hand-written description in the editor.
import { readFileSync, writeFileSync } from 'node:fs'
import { dirname, join } from 'node:path'
import fc from 'fast-check'
import { expect, test } from 'vitest'
import { withDatabase } from '../../base/with-database'
import { redact } from '../../inference/redact'
import { call, harFile, summaryOf } from '../../inference/testing/traffic'
import { parseSpec, specText } from '../../openapi'
import { documentOf, ok } from '../../openapi/testing/documents'
import { anySchema, anyValue, plain } from '../../openapi/testing/schemas'
import { updateSpec as updateRow } from '../store/specs'
import { savePrivateSummary } from '../store/summaries'
import { testEngine } from '../../testing/engine'
import { fileTraffic, updateSpec } from '../../workflows'
import { loadProject } from '../../workflows/project/project'
import { files, imported, opened } from './testing/editor'
import STORED from './testing/written-in-0.2.0.json'

const ZOO = `# Ours, by hand.
openapi: 3.0.3
info: { title: Zoo, version: '2' }
servers:
  - url: https://api.example.com/zoo
paths:
  /keepers/{login}:
    parameters:
      - { name: login, in: path, required: true, schema: { type: string } }
    get:
      responses:
        '200':
          description: Found
          content:
            application/json:
              schema: { $ref: '#/components/schemas/Keeper' }
components:
  schemas:
    Keeper:
      allOf:
        - type: object
          properties:
            name: { type: string } # in full
            age: { type: integer, minimum: 0, exclusiveMinimum: true }
`
const keeper = (login: string, more = {}) =>
  call(`GET /zoo/keepers/${login}`, { name: login, age: 30, ...more })
const documentIn = (text?: string): any => parseSpec(text!).document
const fieldsIn = (text?: string) => documentIn(text).components.schemas.Keeper.allOf[0].properties
const inAnyOrder = (text?: string) =>
  JSON.parse(
    JSON.stringify(documentIn(text)),
    (key, value) => (key === 'required' && value.sort?.()) || value,
  )
type Editor = Awaited<ReturnType<typeof opened>>

const clashesOf = ({ engine, sessionId }: Editor) =>
  engine.call('spec:tryMerge', { sessionId, source: 'traffic', choices: {} })
async function settle(editor: Editor, side: 'ours' | 'theirs') {
  const choices = Object.fromEntries((await clashesOf(editor)).clashes.map(({ id }) => [id, side]))
  await editor.engine.call('spec:merge', { ...(await editor.at()), source: 'traffic', choices })
}
async function switchTo(editor: Editor, ...versions: ('3.0' | '3.1')[]) {
  for (const version of versions)
    await editor.engine.call('spec:convert', { ...(await editor.at()), version })
}

test('gives the text that `wharf update` gives, and but for order also when traffic comes in two lots', async () => {
  const engine = testEngine()
  const anyExchange = fc.tuple(fc.constantFrom('GET /a', 'GET /a?n=1', 'PUT /a', 'GET /b/1'), anyValue)
  const property = fc.asyncProperty(
    anySchema.map(plain),
    fc.array(anyExchange, { minLength: 1, maxLength: 5 }),
    fc.nat(),
    async (schema, calls, cut) => {
      const location = files({
        'api.yaml': specText(documentOf({ '/a': { get: { responses: ok(schema) } } }), 'yaml'),
      })
      const traffic = calls.map(([line, answer]) => call(line, answer))
      const editor = await opened(location, engine)
      const first = cut % traffic.length
      if (first > 0) await editor.learn(traffic.slice(0, first))
      const { text, clashCount } = await editor.learn(traffic.slice(first))
      const { left } = await updateSpec(location, fileTraffic([harFile(traffic)]))
      const form = first === 0 ? String : inAnyOrder
      expect([form(text), clashCount]).toEqual([form(readFileSync(location, 'utf8')), left!.causes.length])
    },
  )
  await fc.assert(property, { seed: 1, numRuns: 15 })
})

test('what traffic added follows later traffic, until the user touches it', async () => {
  const { learn, type } = await opened(files({ 'zoo.yaml': ZOO }))
  const first = await learn([keeper('ann', { shift: 1, room: 1 }), call('GET /zoo/cages/north', { size: 1 })])
  expect(first.text).toContain('/cages/north')
  await type('room:', 'room: # mine')
  const cages = ['a1b2', 'c3d4', 'e5f6', 'south', 'north'].map((id) =>
    call(`GET /zoo/cages/${id}`, { id, size: 1 }),
  )
  const { text, clashCount } = await learn([keeper('bob', { shift: 1.5, room: 1.5 }), ...cages])
  expect([fieldsIn(text), clashCount]).toMatchObject([
    { shift: { type: 'number' }, room: { type: 'integer' } },
    1,
  ])
  expect(Object.keys(documentIn(text).paths)).toEqual([
    '/keepers/{login}',
    expect.stringMatching(/^\/cages\/\{/),
  ])
})

test('a contradiction is a clash, which stays settled through a switch of version and back', async () => {
  const editor = await opened(files({ 'zoo.yaml': ZOO }))
  const { text } = await editor.learn([keeper('ann', { name: 7, age: 0, shift: 1 })])
  expect((await clashesOf(editor)).clashes).toMatchObject([
    { line: 23, ours: 'type: string', theirs: expect.stringContaining('integer') },
    { line: 24, ours: expect.stringContaining('minimum: 0') },
  ])
  await settle(editor, 'ours')
  await switchTo(editor, '3.1')
  expect((await editor.get()).clashCount).toBe(0)
  await switchTo(editor, '3.0')
  const back = await editor.get()
  expect([back.clashCount, documentIn(back.text).components]).toEqual([0, documentIn(text).components])
  expect((await editor.learn([keeper('bob', { age: 1.5 })])).clashCount).toBe(1)
  await settle(editor, 'theirs')
  const after = await editor.learn([keeper('cyd', { more: 1 })])
  expect([after.clashCount, fieldsIn(after.text)]).toMatchObject([
    0,
    { age: { type: 'number' }, name: { type: 'string' } },
  ])
})

test('what the user deletes stays away, through a renaming, and saving lists it for `wharf update`', async () => {
  const location = files({ 'zoo.yaml': ZOO })
  const { learn, type, engine, sessionId } = await opened(location)
  const traffic = [keeper('ann', { shift: 1 }), call('GET /zoo/cages', [])]
  await learn(traffic)
  await type(/ {2}\/cages:\n(?: {4}.*\n)+/, '')
  await type(/ +age:.*\n/, '')
  await learn([keeper('bob')])
  await type(/Keeper/g, 'Person')
  expect((await learn([keeper('cyd', { room: 1 })])).text).toMatch(/^(?![^]*(?:age:|cages))[^]*room:/)
  await engine.call('spec:save', { sessionId })
  const projectFile = join(dirname(location), 'wharf.yaml')
  const project = await loadProject(projectFile)
  expect([...project.deleted].sort()).toEqual(['GET /cages', 'Person.age'])
  expect((await updateSpec(location, fileTraffic([harFile(traffic)], { project }))).files).toEqual([])

  writeFileSync(projectFile, 'deleted: [GET /cages]')
  expect((await learn([keeper('dee')])).text).toContain('age:')
})

test('a generated description lists its deletions too, once it is saved to a file', async () => {
  const { type, engine, sessionId } = await imported()
  await type(/ +legs:\n(?: {9}.*\n)+/, '')
  const location = files({ 'api.yaml': '' })
  await engine.call('spec:saveAs', { sessionId, location, link: true })
  expect((await loadProject(join(dirname(location), 'wharf.yaml'))).deleted).toEqual(['Pet.legs'])
})

test('learns from a capture that kept only its summary', async () => {
  const { engine, sessionId, get } = await opened(files({ 'zoo.yaml': ZOO }))
  const seen = [
    keeper('ann?full=true', { since: '2021-03-04', badge: { level: 2, note: 'hush' } }),
    keeper('bob', { name: 7, badge: { level: 3 } }),
    call('POST /zoo/cages', { id: 1 }, { status: 201, sent: { size: 2.5 } }),
  ]
  await withDatabase(engine.home, async (database) =>
    savePrivateSummary(database, sessionId, 'a', redact(summaryOf(seen))),
  )
  const { text, clashCount } = await get()
  expect(fieldsIn(text)).toMatchObject({
    since: { type: 'string', format: 'date' },
    badge: { required: ['level'], properties: { note: { type: 'string' } } },
  })
  expect(documentIn(text).paths).toMatchObject({
    '/keepers/{login}': { get: { parameters: [{ name: 'full' }] } },
    '/cages': { post: { requestBody: {}, responses: { 201: {} } } },
  })
  expect([clashCount, /example/.test(text!.replace('api.example', ''))]).toEqual([1, false])
})

test('one that version 0.2.0 stored keeps its text, its deletions and its settled clash', async () => {
  const { engine, sessionId, learn } = await opened(files({ 'zoo.yaml': ZOO }))
  await withDatabase(engine.home, async (database) =>
    updateRow(database, sessionId, { ...STORED, revision: 9 }),
  )
  const traffic = [keeper('ann', { age: 'old', shift: 1, room: 1 }), call('GET /zoo/cages', [])]
  expect(await learn(traffic)).toMatchObject({ text: STORED.text, clashCount: 0 })
  const { text, clashCount } = await learn([keeper('bob', { room: 2, hat: true })])
  expect([clashCount, Object.keys(documentIn(text).components.schemas.Keeper.properties)]).toEqual([
    0,
    ['name', 'age', 'shift', 'hat'],
  ])
})

test('a learnt example goes when later traffic shows it to be a secret, and none come if none are wanted', async () => {
  const editor = await opened(files({ 'api.yaml': ZOO }))
  const key = 'plum-Tart77'
  const sending = (value: string) =>
    call('GET /zoo/gate', { open: true }, { headers: { 'X-Gate-Key': value } })
  const first = await editor.learn([keeper('ann', { badge: key, hut: 'north' }), sending('pear-Cake88')])
  expect(first.text).toContain(key)
  const { text } = await editor.learn([sending(key)])
  expect(text).not.toContain(key)
  expect(text).toContain('north')
  await editor.engine.call('masking:setExamples', { sessionId: editor.sessionId, examples: 'none' })
  expect((await editor.get()).text).not.toContain('north')
})

test('a generated schema that the user rewrote with allOf or oneOf learns in the right member', async () => {
  const animal = (id: number, more: object) => call(`GET /pets/${id}`, { id, legs: 4, nick: 'x', ...more })
  const editor = await imported(harFile([animal(1, { kind: 'cat' }), animal(2, { kind: 'dog' })]))
  const document = documentIn((await editor.get()).text)
  const { id, legs } = document.components.schemas.Pet.properties
  const kind = (name: string) => ({ properties: { kind: { const: name } } })
  document.components.schemas.Pet = {
    allOf: [{ properties: { id, legs } }, { oneOf: [kind('cat'), kind('dog')] }],
  }
  await editor.type(/^[^]*$/, specText(document, 'yaml'))
  const members = (text?: string) => documentIn(text).components.schemas.Pet.allOf
  const fields = (schema: any) => Object.keys(schema.properties)

  const { text, clashCount } = await editor.learn([animal(3, { kind: 'dog', bark: 'loud' })])
  const [common, { oneOf }] = members(text)
  expect(clashCount).toBe(0)
  // `nick` was deleted, and stays away.
  expect([common, ...oneOf].map(fields)).toEqual([['id', 'legs'], ['kind'], ['kind', 'bark']])

  await editor.type(/ +bark:\n( +)type: string\n(\1.*\n)*/, '')
  const later = await editor.learn([
    animal(4, { kind: 'dog', bark: 'soft' }),
    animal(5, { kind: 'cat', purr: true }),
  ])
  expect(members(later.text)[1].oneOf.map(fields)).toEqual([['kind', 'purr'], ['kind']])
})
