import { readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { gunzipSync, gzipSync } from 'node:zlib'
import { diffArrays } from 'diff'
import fc from 'fast-check'
import { describe, expect, test } from 'vitest'
import type { Exchange } from '../../shared/exchange'
import { call, harFile, summaryOf } from '../inference/testing/traffic'
import { convertDocument, findDrift, parseSpec, specText, validateSpec } from '../openapi'
import { documentOf, ok, ref } from '../openapi/testing/documents'
import { anySchema, anyValue, plain } from '../openapi/testing/schemas'
import { folderWith } from '../testing/temp'
import { fileTraffic, openSpec, updateSpec, type Traffic, type UpdateOptions } from '.'
import { checkDrift } from './drift'
import { NO_PROJECT, type Project } from './project/project'
import { parseSettings } from './project/read-project'

function trafficOf(exchanges: Exchange[], project: Partial<Project> = {}): Traffic {
  const traffic: Traffic = {
    name: 'visits',
    files: [],
    metadata: {},
    project: { ...NO_PROJECT, ...project },
    corrections: [],
    summarise: async () => summaryOf(exchanges),
    exchanges: () => [exchanges.map((exchange, index) => ({ exchange, seq: index + 1 }))],
    rereadable: (work) => work(traffic),
  }
  return traffic
}

function specIn(files: Record<string, string | Buffer>) {
  const folder = folderWith(files)
  const location = join(folder, Object.keys(files)[0])
  const read = (name = Object.keys(files)[0]) => readFileSync(join(folder, name), 'utf8')
  return {
    location,
    read,
    document: (): any => parseSpec(read()).document,
    errors: async () => validateSpec(await openSpec(location), { warnings: false }),
    update: (exchanges: Exchange[], options?: UpdateOptions, project?: Partial<Project>) =>
      updateSpec(location, trafficOf(exchanges, project), options),
  }
}

const lostLines = (before: string, after: string) =>
  diffArrays(
    ...([before, after].map((text) => text.split('\n').map((line) => line.replace(/,$/, ''))) as [
      string[],
      string[],
    ]),
  )
    .filter(({ removed }) => removed)
    .flatMap(({ value }) => value)

const HEAD = `# By hand.
openapi: 3.0.3
info: {title: Zoo, version: '1'}
servers:
    - url: https://api.example.com/zoo
`
const answering = (schema: string) => `            responses:
                '200':
                    description: Found
                    content:
                        application/json; charset=utf-8:
                            schema: ${schema}
`
const ZOO = `${HEAD}paths:
    /animals/{id}:
        parameters:
            - {name: id, in: path, required: true, schema: {type: integer}}
        get:
            tags: [Beasts]
${answering("{$ref: '#/components/schemas/Animal'}")}    /mascot:
        get:
${answering("{$ref: '#/components/schemas/Animal'}")}components:
    schemas:
        Named:
            required: [name]
            properties:
                name: {type: string} # in full
        Animal:
            allOf:
                - properties:
                      legs: {type: integer}
                      mood: {enum: [calm]}
                      keeper: {$ref: '#/components/schemas/Named'}
                      home:
                          oneOf:
                              - properties:
                                    kind: {enum: [cage]}
                              - properties:
                                    kind: {enum: [pond]}
                - $ref: '#/components/schemas/Named'
`
const animal = (more = {}, line = 'GET /zoo/animals/1') => call(line, { name: 'Rex', legs: 4, ...more })
const subjects = (causes: { subject: string }[]) => causes.map(({ subject }) => subject)

test('adds each field once, in its own member of an allOf and its branch of a oneOf, and leaves contradictions', async () => {
  const spec = specIn({ 'zoo.yaml': ZOO })
  const traffic = [
    animal({ age: 3, home: { kind: 'pond', depth: 2 } }),
    animal({ age: 1.5, legs: 'many' }, 'GET /zoo/mascot'),
  ]
  const { accepted, left } = await spec.update(traffic)
  expect(accepted).toMatchObject([
    { subject: 'Animal.age', operations: ['GET /animals/{id}', 'GET /mascot'] },
    { subject: 'Animal.home.depth' },
  ])
  const line =
    spec
      .read()
      .split('\n')
      .findIndex((each) => each.includes('legs:')) + 1
  expect(left!.causes).toMatchObject([{ subject: 'Animal.legs', file: spec.location, line }])
  const { properties } = spec.document().components.schemas.Animal.allOf[0]
  expect(properties).toMatchObject({
    age: { type: 'number' },
    home: { oneOf: [{}, { properties: { depth: {} } }] },
  })
  expect(lostLines(ZOO, spec.read())).toEqual([])
})

test('loosening makes one use of a component nullable, and keeps comments', async () => {
  const spec = specIn({ 'zoo.yaml': ZOO })
  const { left } = await spec.update([animal({ keeper: null, mood: 'wild' }), animal({ name: [1] })], {
    loosen: true,
  })
  const { Named, Animal } = spec.document().components.schemas
  expect([left!.findings, Named.nullable, Named.anyOf]).toEqual([[], undefined, undefined])
  expect(Animal.allOf[0].properties).toMatchObject({
    keeper: { anyOf: [ref('Named'), {}] },
    mood: { enum: ['calm', 'wild'] },
  })
  expect(spec.read()).toContain('# in full')
})

test("a new operation uses the author's parameters, tags and schemas", async () => {
  const spec = specIn({ 'zoo.yaml': ZOO })
  const whole = { mood: 'calm', keeper: { name: 'Ann' } }
  const young = [1, 2].map((id) => call(`GET /zoo/animals/${id}/young`, []))
  await spec.update([
    animal(whole, 'PUT /zoo/animals/1'),
    ...young,
    animal({}, 'GET /zoo/animals/1?full=true'),
  ])
  const { paths } = spec.document()
  const { get, put } = paths['/animals/{id}']
  expect(put).toMatchObject({
    tags: ['Beasts'],
    responses: { 200: { content: { 'application/json': { schema: ref('Animal') } } } },
  })
  expect([put.parameters, Object.keys(get)]).toEqual([undefined, ['tags', 'parameters', 'responses']])
  expect(Object.keys(paths)).toContain('/animals/{id}/young')
  expect(await spec.errors()).toEqual([])
})

test.each<[string, Exchange[]]>([
  ['a cache buster', [animal({}, 'GET /zoo/mascot?1700000000000')]],
  ['another host', [animal(), call('GET https://flags.test/all', {})]],
  ['a word where the template has a number', [call('GET /zoo/animals/count', { total: 2 })]],
])('%s adds nothing', async (_name, traffic) => {
  expect((await specIn({ 'zoo.yaml': ZOO }).update(traffic)).files).toEqual([])
})

test('a new part fits all of its traffic, and holds no secret', async () => {
  const spec = specIn({ 'zoo.yaml': ZOO })
  const toy = (n: number) => (n < 299 ? { n, sort: 'ball', password: 'hunter2-hush' } : { n: null, more: 1 })
  const traffic = Array.from({ length: 300 }, (_, n) => animal({ toy: toy(n), email: 'ann.lee@real.test' }))
  expect((await spec.update(traffic)).left!.findings).toEqual([])
  expect(spec.read()).not.toMatch(/hunter2|ann\.lee/)
})

test("a new field that only its neighbours show to be a person's has a made-up example", async () => {
  const spec = specIn({ 'zoo.yaml': ZOO })
  await spec.update([
    animal({ keeper: { name: 'Zenobia Quill', email: 'zq@real.test' }, note: 'Fed by Zenobia Quill' }),
  ])
  expect(spec.read()).toMatch(/^(?![^]*Zenobia)[^]*note:/)
})

test('an edit goes to the anchor, and aliases and merge keys stay', async () => {
  const text = `${HEAD}x-common: &common
    pen:
        properties:
            size: {type: integer}
paths:
    /a:
        get:
${answering('&thing')}                                properties:
                                    <<: *common
                                    id: {type: integer}
    /b:
        get:
${answering('*thing')}`
  const spec = specIn({ 'zoo.yaml': text })
  const traffic = [call('GET /zoo/b', { age: 1, pen: { roof: true } }), call('GET /zoo/a', { age: null })]
  await spec.update(traffic)
  expect(lostLines(text, spec.read())).toEqual([])
  expect(spec.document()['x-common'].pen.properties).toHaveProperty('roof')
  expect((await findDrift(spec.document(), traffic)).findings).toEqual([])
})

describe('a split description', () => {
  const SPLIT = {
    'api.yaml': `${HEAD}paths:\n    /mascot: {$ref: paths/mascot.yaml}\n`,
    'paths/mascot.yaml': `get:\n${answering("{$ref: '../my animal.json'}")}`,
    'my animal.json': '{\n\t"properties": {\n\t\t"name": {},\n\t\t"legs": {}\n\t}\n}',
  }
  const traffic = [animal({ age: 1 }, 'GET /zoo/mascot'), animal({ age: 1 }, 'PUT /zoo/mascot')]

  test('gains each part in the file that it belongs in', async () => {
    const spec = specIn(SPLIT)
    expect((await spec.update(traffic)).files).toHaveLength(2)
    expect(spec.read()).toBe(SPLIT['api.yaml'])
    expect(spec.read('my animal.json')).toMatch(/"legs": \{\},\n\t\t"age": \{\n\t\t\t"type"[^]*\}$/)
    expect(spec.read('paths/mascot.yaml')).toMatch(/put:[^]*\.\.\/my%20animal\.json/)
    expect([await spec.errors(), (await spec.update(traffic)).files]).toEqual([[], []])
  })

  test('is not written at all if one of its files changes meanwhile', async () => {
    const spec = specIn(SPLIT)
    const source = trafficOf(traffic)
    const { exchanges } = source
    source.exchanges = () => (writeFileSync(join(spec.location, '../my animal.json'), '{}'), exchanges())
    await expect(updateSpec(spec.location, source)).rejects.toThrow(/my animal.json has changed meanwhile/)
    expect(spec.read('paths/mascot.yaml')).toBe(SPLIT['paths/mascot.yaml'])
  })
})

test.each<[string, (text: string) => Buffer]>([
  ['a byte order mark and CRLF', (text) => Buffer.from(`\ufeff${text.replaceAll('\n', '\r\n')}`)],
  ['UTF-16', (text) => Buffer.from(`\ufeff${text}`, 'utf16le')],
  ['big-endian UTF-16', (text) => Buffer.from(text, 'utf16le').swap16()],
  ['Windows-1252', (text) => Buffer.from(text, 'latin1')],
  [
    'mixed line ends',
    (text) => Buffer.from(text.replace('Café', '$&\r').replace('Found', '$&\r').replace(/^/, '#\n')),
  ],
  ['no final line break', (text) => Buffer.from(text.trimEnd())],
])('a file with %s stays so', async (_name, save) => {
  const text = ZOO.replace('By hand.', 'Café')
  const [clean, odd] = [specIn({ 'zoo.yaml': text }), specIn({ 'zoo.yaml': save(text) })]
  for (const spec of [clean, odd]) await spec.update([animal({ age: 1 })])
  expect(readFileSync(odd.location).toString('latin1')).toBe(save(clean.read()).toString('latin1'))
})

test('a value that lacks much of its branch does not give its fields to a smaller one', async () => {
  const objectOf = (...required: string[]) => ({
    type: 'object',
    required,
    properties: Object.fromEntries(required.map((name) => [name, { type: 'integer' }])),
  })
  const schema = { anyOf: [objectOf('since'), objectOf(...'abcdefgh')] }
  const spec = specIn({
    'api.yaml': specText(documentOf({ '/a': { get: { responses: ok(schema) } } }), 'yaml'),
  })
  const { files, left } = await spec.update([call('GET /a', { a: 1, b: 2 })])
  expect([files, left!.findings.map(({ field }) => field)]).toEqual([[], [...'cdefgh']])
})

test('a misspelt type is named, and is no reason to learn nothing', async () => {
  const schema = { allOf: [{ type: 'Object' }, { type: 'object', properties: { id: { type: 'int' } } }] }
  const spec = specIn({
    'api.yaml': specText(documentOf({ '/a': { get: { responses: ok(schema) } } }), 'yaml'),
  })
  const { accepted, left } = await spec.update([call('GET /a', { id: 1, age: 2 })])
  expect([subjects(accepted), left!.findings]).toEqual([['GET /a 200 age'], []])
  expect(left!.unchecked).toEqual(['the unknown type “Object”', 'the unknown type “int”'])
})

test('a compressed file stays so', async () => {
  const spec = specIn({ 'zoo.yaml.gz': gzipSync(ZOO) })
  await spec.update([animal({ age: 1 })])
  expect(gunzipSync(readFileSync(spec.location)).toString()).toContain('age:')
})

describe('what the project lists as deleted', () => {
  const deleted = [
    'Animal.age',
    'GET /animals/{animalId} ?full',
    'GET /mascot 404',
    'GET /mascot 200 text/csv',
    'GET /keepers/{login}',
    'GET /shop 200 [].cost',
    'POST /shop request',
  ]
  const traffic = [
    animal({ age: 1 }, 'GET /zoo/animals/1?full=true'),
    call('GET /zoo/mascot', {}, { status: 404 }),
    call('GET /zoo/mascot', 'a,b', { answeredAs: 'text/csv' }),
    call('GET /zoo/keepers/ann', {}),
    call('GET /zoo/shop', [{ cost: 1, label: 'Hat' }]),
    call('POST /zoo/shop', undefined, { sent: { wish: 1 } }),
  ]

  test('stays away, also inside a new operation', async () => {
    const spec = specIn({ 'zoo.yaml': ZOO })
    const { accepted, left } = await spec.update(traffic, {}, { deleted })
    expect([subjects(accepted), left!.findings]).toEqual([['GET /zoo/shop', 'POST /zoo/shop'], []])
    expect(spec.read()).not.toMatch(/cost|wish/)
  })

  test('is no drift, and counts as ignored', async () => {
    const { document } = parseSpec(ZOO)
    const report = (await checkDrift(document!, trafficOf(traffic, { deleted }))).report()
    expect(subjects(report.causes)).toEqual(['GET /zoo/shop', 'POST /zoo/shop'])
    expect([report.ignored, report.exchanges.ignored]).toEqual([4, 1])
  })

  test('follows a path that has become a case of a template', async () => {
    const spec = specIn({ 'zoo.yaml': ZOO })
    const visits = [animal({}, 'GET /zoo/animals/7?full=true&lang=en')]
    await spec.update(visits, {}, { deleted: ['GET /animals/7 ?full'] })
    expect([/name: full/.test(spec.read()), /name: lang/.test(spec.read())]).toEqual([false, true])
  })

  test('leaves no link to it in a new description', async () => {
    const id = '7c9e6679-7425-40de-944b-e07fc1f90ae7'
    const visits = [
      call('POST /pets', { id }, { status: 201 }),
      call(`GET /pets/${id}`, { id }),
      call(`DELETE /pets/${id}`, undefined, { status: 204 }),
    ]
    const linksWithout = async (...names: string[]) => {
      const location = join(folderWith({}), 'api.json')
      await updateSpec(location, trafficOf(visits, { deleted: names }))
      const { links } = JSON.parse(readFileSync(location, 'utf8')).paths['/pets'].post.responses[201]
      return links && Object.keys(links)
    }
    expect(await linksWithout('GET /pets/{id}')).toEqual(['deletePet'])
    expect(await linksWithout('GET /pets/{id}', 'DELETE /pets/{id}')).toBeUndefined()
  })

  test('is checked for its form', () => {
    expect(parseSettings(JSON.stringify({ deleted }), 'wharf.yaml')).toEqual({ deleted })
    for (const name of ['/pets', 'get /pets', 'Pet', 'GET /pets limit'])
      expect(() => parseSettings(`deleted:\n  - ${name}`, 'wharf.yaml')).toThrow(
        /wharf.yaml:2:.*must name a part/,
      )
  })
})

describe('a file that a $ref names', () => {
  const PACKAGE = '{ "name": "mine", "description": "Mine", "type": "module", "scripts": {} }'
  const asResponse = ($ref: string) => ({ '/a': { get: { responses: { 200: { $ref } } } } })
  const withPart = (paths: object, text: string) =>
    specIn({ 'api.yaml': specText(documentOf(paths), 'yaml'), 'other.json': text })
  const traffic = [call('GET /a', { id: 1 }), call('GET /b', { id: 1 })]

  test.each([asResponse('other.json'), asResponse('other.json#/scripts'), { '/a': { $ref: 'other.json' } }])(
    'is not changed if it is no part of a description: %j',
    async (paths) => {
      const spec = withPart(paths, PACKAGE)
      const before = spec.read()
      await expect(spec.update(traffic)).rejects.toThrow(/other.json would have to change/)
      expect([spec.read(), spec.read('other.json')]).toEqual([before, PACKAGE])
    },
  )

  test.each([
    [asResponse('other.json#/Found'), { Found: { description: 'Found' } }],
    [{ '/a': { $ref: 'other.json' } }, { put: { responses: ok({}) } }],
    [{ $ref: 'other.json' }, { '/c': { get: { responses: ok({}) } } }],
  ])('is changed however little it holds: %j', async (paths, part) => {
    const spec = withPart(paths, JSON.stringify(part))
    await spec.update(traffic)
    expect(spec.read('other.json')).toContain('application/json')
    expect(spec.read('other.json')).toContain('"id"')
  })
})

test('a missing file is created, except by a check', async () => {
  const location = join(folderWith({}), 'api.json')
  const traffic = fileTraffic([harFile([animal()])])
  for (const check of [true, false])
    expect(await updateSpec(location, traffic, { check })).toMatchObject({ isCreated: true })
  expect(JSON.parse(readFileSync(location, 'utf8')).openapi).toMatch(/^3\.1/)
  expect((await updateSpec(location, traffic, { loosen: true })).files).toEqual([])
})

test('for any description and traffic: lines stay, loosening ends all drift, and a second run changes nothing', async () => {
  const anyExchange = fc
    .record({
      line: fc.constantFrom(
        'GET /a',
        'GET /a',
        'GET /b',
        'GET /a?n=1',
        'GET /a?n=x&l[]=1',
        'PUT /a',
        'GET /c/1',
        'GET /c/2',
      ),
      answer: anyValue,
      status: fc.constantFrom(200, 200, 200, 400),
      sent: fc.option(anyValue, { nil: undefined }),
    })
    .map(({ line, answer, status, sent }) =>
      call(line, answer, { status, sent: line.startsWith('PUT') ? sent : undefined }),
    )
  const property = fc.asyncProperty(
    fc.tuple(anySchema, anySchema).map(plain),
    fc.array(anyExchange, { minLength: 1, maxLength: 8 }),
    fc.constantFrom('3.0', '3.1'),
    fc.constantFrom('yaml', 'json'),
    async ([Shared, own], traffic, version, format) => {
      const paths = {
        '/a': { get: { responses: ok(ref('Shared')) } },
        '/b': { get: { responses: ok({ allOf: [ref('Shared'), own] }) } },
      }
      const text = specText(
        convertDocument(documentOf(paths, { components: { schemas: { Shared } } }), version).document,
        format,
      )
      const spec = specIn({ [`api.${format}`]: text })
      const { left } = await spec.update(traffic)
      expect(lostLines(text, spec.read())).toEqual([])
      expect(left!.findings.filter(({ kind }) => kind.startsWith('undocumented'))).toEqual([])
      expect((await spec.update(traffic)).files).toEqual([])
      await spec.update(traffic, { loosen: true })
      expect((await findDrift(spec.document(), traffic)).findings).toEqual([])
      expect((await spec.update(traffic, { loosen: true })).files).toEqual([])
      expect(await spec.errors()).toEqual([])
    },
  )
  await fc.assert(property, { seed: 1, numRuns: 60 })
})

test('neither new examples nor evidence name someone whom only another exchange shows to be a person', async () => {
  const document = documentOf({
    '/reviews': { get: { responses: ok({ type: 'object', properties: { id: {} } }) } },
  })
  const spec = specIn({ 'api.json': JSON.stringify(document) })
  const exchanges = [
    call('GET /reviews', { text: 'Thanks, Mehmet Yilmaz' }),
    call('GET /customers', [{ id: 1, name: 'Mehmet Yilmaz' }]),
  ]
  const [evidence] = (await findDrift(document, exchanges)).findings.flatMap((each) =>
    each.field ? each.evidence : [],
  )
  expect(evidence.value).toBe('"Thanks, Robin Sample"')
  await spec.update(exchanges)
  expect(spec.read()).toContain('Thanks, Robin Sample')
})

test.each(['3.0.3', '3.1.0'])(
  'a field named $ref is admitted in %s without a key that reads as a reference',
  async (version) => {
    const text = `${HEAD.replace('3.0.3', version)}paths:\n    /links:\n        get:\n${answering('{properties: {id: {type: integer}}}')}`
    const spec = specIn({ 'api.yaml': text })
    const traffic = [call('GET /zoo/links', { id: 1, $ref: 'a/b' })]
    expect((await spec.update(traffic)).left!.causes).toEqual([])
    expect(spec.read()).not.toBe(text)
    expect(spec.read()).not.toMatch(/\$ref['"]?:/)
    expect(await spec.errors()).toEqual([])
  },
)
