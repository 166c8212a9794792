import { describe, expect, test } from 'vitest'
import { describeProblem } from '../../../shared/spec-problems'
import { specText } from '../document/spec-text'
import { validateSpec } from '../validate/validate-spec'
import { resolveAddress } from './addresses'
import { loadSpec } from './load'
import { parseSpec } from './parse'
import { usableDocument } from './usable'

const HEAD = 'openapi: 3.1.0\ninfo: {title: T, version: "1"}\n'

function load(files: Record<string, string>, readRemote?: (url: string) => Promise<string>) {
  const read = async (file: string) =>
    files[file] ?? Promise.reject(Object.assign(new Error(), { code: 'ENOENT' }))
  return loadSpec(Object.keys(files)[0], { read, readRemote })
}

describe('text that cannot be read', () => {
  const bomb = [
    'a0: &a0 [x, x]',
    ...Array.from({ length: 12 }, (_, n) => `a${n + 1}: &a${n + 1} [${Array(9).fill(`*a${n}`)}]`),
  ]
  test.each([
    ['an open bracket', 'a: 1\nb: [1,\nc: 2', /^Line 3, column 1: .*still open/],
    ['a Markdown fence', '```yaml\na: 1\n```', /^Line 1, column 1: .*Markdown/],
    ['a no-break space', 'a:\u00a01\nb: 2', /^Line 1, column 1: .*no-break space/],
    ['a tab', 'a:\n\tb: 1', /^Line 2, column 1: .*tab/],
    ['a repeated key', 'a: 1\na: 2', /^Line 2, column 1: .*twice/],
    ['a repeated key in JSON', '{"a": 1,\r\n "a": 2}', /^Line 2, column 2: .*JSON.*twice/],
    [
      'a missing comma, which YAML would read as text',
      '{"a":1\n"b":2}',
      /^Line 2, column 1: .*comma expected/,
    ],
    ['two documents', 'a: 1\n---\nb: 2', /^Line 2, column 1: .*second document/],
    ['an alias bomb', bomb.join('\n'), /^Line 8, column \d+: .*\*a6.*limit/],
    [
      'a long text repeated by aliases',
      `a: &a ${'x'.repeat(1e6)}\nb: [${Array(200).fill('*a')}]`,
      /^Line 2, .*limit/,
    ],
    ['an alias inside itself', 'a: &a [*a]', /^Line 1, column 8: .*own anchor/],
    ['deep nesting', `{"a":${'['.repeat(100_000)}`, /^Line 1, column \d+: .*500 levels/],
  ])('%s is reported with its place', (_name, text, message) => {
    const { document, problems } = parseSpec(text)
    expect(document).toBeUndefined()
    expect(describeProblem(problems[0])).toMatch(message)
  })
})

test('YAML is read as version 1.2, with merge keys, and aliases share nothing', () => {
  const document: any = parseSpec(
    '\ufeffa: &a {on: no, day: 2024-01-01}\nb: {<<: *a}\nc: *a\n__proto__: 1',
  ).document
  expect(document.b).toEqual({ on: 'no', day: '2024-01-01' })
  expect(document.c).not.toBe(document.a)
  expect(Object.keys(document)).toContain('__proto__')
})

test.each(['yaml', 'json'] as const)('every digit survives reading and writing %s', (format) => {
  const read = (text: string): any => parseSpec(text, { exactNumbers: true }).document
  const text = specText(read('big: 9223372036854775807\nlong: 0.12345678901234567890123'), format)
  expect(specText(read(text), 'yaml')).toBe('big: 9223372036854775807\nlong: 0.12345678901234567890123\n')
})

test('a place is the key, or the nearest one that is written', () => {
  const { placeOf } = parseSpec('a:\r\n  - x\r\n  - "b": 1\r\n')
  expect(placeOf(['a', 1, 'b'])).toEqual({ line: 3, column: 5, endLine: 3, endColumn: 8 })
  expect(placeOf(['a', 7])).toMatchObject({ line: 1, column: 1 })
})

describe('a description in several files', () => {
  const files = {
    'api/main.yaml': `${HEAD}paths:\n  /pets: {$ref: paths/pets.yaml}\ncomponents:\n  schemas:\n    Animal: {$ref: ../shared/pet.yaml}\n    Id: {type: integer}`,
    'api/paths/pets.yaml':
      'get:\n  responses:\n    200:\n      description: OK\n      content:\n        application/json:\n          schema: {$ref: ../../shared/pet.yaml}',
    'shared/pet.yaml':
      'properties:\n  mother: {$ref: "#"}\n  id: {$ref: "../api/main.yaml#/components/schemas/Id"}\n  tag: {$ref: "my%20tags.json#/Id"}',
    'shared/my tags.json': '{"Id": {"type": "string"}}',
  }

  test('becomes one document, with its cycles and the names that its author gave', async () => {
    const spec = await load(files)
    const { paths, components }: any = spec.document
    expect(validateSpec(spec)).toEqual([])
    expect(paths['/pets'].get.responses[200].content['application/json'].schema).toEqual({
      $ref: '#/components/schemas/Animal',
    })
    expect(
      Object.values(components.schemas.Animal.properties).map((each: any) => each.$ref.split('/').pop()),
    ).toEqual(['Animal', 'Id', 'Id2'])
    expect(components.schemas.Id2).toEqual({ type: 'string' })
  })

  test('has each problem placed in its own file', async () => {
    const spec = await load({ ...files, 'shared/pet.yaml': 'type: thing\nitems: {$ref: gone.yaml}' })
    expect(validateSpec(spec, { warnings: false }).map(describeProblem)).toEqual([
      expect.stringMatching(/^shared\/pet.yaml:1:1: "type" must be/),
      'shared/pet.yaml:2:9: Cannot follow "gone.yaml": shared/gone.yaml: no such file or folder.',
    ])
  })

  test('may not include itself for ever', async () => {
    const spec = await load({ 'a.yaml': `${HEAD}paths: {$ref: b.yaml}`, 'b.yaml': '$ref: b.yaml' })
    expect(() => usableDocument(spec)).toThrow(/b.yaml:1:1: .*back to itself/)
  })

  test.each([
    ['../../.aws/credentials', 'me/.aws/credentials'],
    ['%2e%2e/%2e%2e/.docker/config.json', 'me/.docker/config.json'],
    ['../../id_rsa', 'me/id_rsa'],
    ['.env', 'me/work/api/.env'],
  ])('cannot bring in %s', async (address, file) => {
    const spec = await load({
      'me/work/api/a.yaml': `${HEAD}components:\n  examples:\n    A: {$ref: "${address}"}`,
      [file]: 'value: secret',
    })
    expect(spec.problems).toMatchObject([{ line: 5, message: expect.stringContaining('hidden') }])
    expect(spec.files).toHaveLength(1)
    expect(JSON.stringify(spec.document)).not.toContain('secret')
  })

  test('fetches a web address only when asked', async () => {
    const remote = {
      'a.yaml': `${HEAD}components:\n  schemas:\n    A: {$ref: "https://specs.test/a/x.yaml"}`,
    }
    expect(validateSpec(await load(remote))).toMatchObject([{ severity: 'warning', line: 5 }])
    const texts = {
      'https://specs.test/a/x.yaml': 'items: {$ref: ../y.yaml}',
      'https://specs.test/y.yaml': 'type: string',
    }
    const { document }: any = await load(remote, async (url) => texts[url])
    expect(document.components.schemas.y).toEqual({ type: 'string' })
  })

  test.each([
    ['bucket:specs/a.yaml', '../b.yaml', 'bucket:b.yaml'],
    ['s3://bucket/x/a.yaml', './b.yaml', 's3://bucket/x/b.yaml'],
    ['a.yaml', './other:b.yaml', './other:b.yaml'],
    ['a.yaml', 'other:b.yaml', undefined],
    ['a.yaml', '/home/b.yaml', undefined],
    ['a.yaml', '%2Fhome/b.yaml', undefined],
    ['a.yaml', '\\\\server\\share\\b.yaml', undefined],
    ['a.yaml', 'file:///b.yaml', undefined],
    ['s3://bucket/a.yaml', '../other/b.yaml', undefined],
    ['team:specs/a.yaml', '../../b.yaml', undefined],
    ['https://specs.test/a.yaml', 'file:///b.yaml', undefined],
  ])('from %s, %s is %s', (base, address, location) => {
    expect(resolveAddress(base, address)).toBe(location)
  })
})

test('a dangling reference stops the commands that need the whole description', async () => {
  const spec = await load({
    'a.yaml': `${HEAD}components:\n  schemas:\n    A: {$ref: "#/components/schemas/B"}`,
  })
  expect(() => usableDocument(spec)).toThrow('a.yaml:5:9: "#/components/schemas/B" leads nowhere.')
})
