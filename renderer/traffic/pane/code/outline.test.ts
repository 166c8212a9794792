import fc from 'fast-check'
import { expect, test } from 'vitest'
import { graphqlOutlineOfJson, graphqlOutlineOfQuery } from './graphql'
import { formatJsonPath, jsonOutline, jsonPathOf, parseJsonPath } from './json'
import { textOutline } from './outline'
import { lineOfPathText, pathTextOf, valueTextOf } from './paths'
import { columnOf, rowStarts } from './rows'
import { xmlOutline } from './xml'

const shown = (outline) => outline.indented(0, outline.text.length)
const valueAt = (outline, path) => valueTextOf(outline, lineOfPathText(outline, path)!)
const escaped = (json) =>
  json.replace(/[^ -~\n]/g, (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`)
const SEEDED = { seed: 19, numRuns: 150 }

test('each line of any JSON has a path that leads back to it, and copies as the value there', () => {
  fc.assert(
    fc.property(fc.jsonValue({ stringUnit: 'binary' }), fc.boolean(), (given, isIndented) => {
      const text = escaped(JSON.stringify(given, null, isIndented ? 3 : 0))
      const outline = jsonOutline(text)
      for (let line = 0; line < outline.count; line++) {
        expect(lineOfPathText(outline, pathTextOf(outline, line))).toBe(outline.ownerOf(line))
        const value = jsonPathOf(outline, line).reduce((outer, step) => outer[step], JSON.parse(text))
        const copied = valueTextOf(outline, line)
        expect(typeof value === 'string' ? copied : JSON.parse(copied)).toEqual(value)
      }
    }),
    SEEDED,
  )
})

test('numbers keep their digits, and escapes show as letters unless those would be invisible', () => {
  const outline = jsonOutline(
    '\ufeff{"id":9223372036854775807,"n":1.10,"caf\\u00e9":"a\\/b\\\\u00e9\\u202e\\ud83d\\udea2"}',
  )
  expect(shown(outline)).toBe(
    '{\n  "id": 9223372036854775807,\n  "n": 1.10,\n  "café": "a/b\\\\u00e9\\u202e🚢"\n}',
  )
})

test('JSON that is cut off, or holds several values, still has its paths', () => {
  expect(valueAt(jsonOutline('{"a":[1,{"b":"unfini'), 'a[1].b')).toBe('unfini')
  const lines = jsonOutline('{"a":1}\n{"a":2}\n5\n6\n')
  expect(['[1].a', '[2]', '[3]'].map((path) => valueAt(lines, path))).toEqual(['2', '5', '6'])
})

test.each(['$.a[0]["b/c"]', "a.0['b/c']", '.a.[0].b/c', '/a/0/b~1c', '#/a/0/b~1c'])(
  '%s is read as a path',
  (text) => {
    expect(parseJsonPath(text)!.map(String)).toEqual(['a', '0', 'b/c'])
  },
)

test('a path that is malformed or leads nowhere finds no line', () => {
  const outline = jsonOutline('{"a":[1],"$ref":2}')
  expect(['a[', 'a[1]', 'a[0].b', 'b', 'a.x'].map((path) => lineOfPathText(outline, path))).toEqual(
    Array(5).fill(undefined),
  )
  expect([valueAt(outline, '$ref'), formatJsonPath(['$ref'])]).toEqual(['2', '$["$ref"]'])
})

test('rows hold all of the text, fit their width, and split no character', () => {
  fc.assert(
    fc.property(
      fc.array(fc.string({ unit: 'grapheme', maxLength: 90, size: 'max' })),
      fc.integer({ min: 20, max: 60 }),
      (lines, columns) => {
        for (const outline of [textOutline(lines.join('\n')), jsonOutline(JSON.stringify({ lines }))]) {
          const starts = rowStarts(outline, new Set(), columns)
          const rows = starts.map((start, index) =>
            outline.text.slice(start, starts[index + 1]).replace(/\n$/, ''),
          )
          expect(rows.join('')).toBe(outline.text.replaceAll('\n', ''))
          const isFaulty = (row, index) =>
            /\p{Surrogate}/u.test(row) ||
            row.length + columnOf(outline, outline.lineAt(starts[index]), starts[index], columns) > columns
          expect(rows.filter(isFaulty)).toEqual([])
        }
      },
    ),
    SEEDED,
  )
})

test('a fold takes the rows of its block away, and a note that does not fit gets one', () => {
  const outline = jsonOutline('{"a":[1,2],"b":3}')
  const linesOf = (...args) => rowStarts(outline, ...args).map((start) => outline.lineAt(start))
  expect(linesOf(new Set([1]), 40)).toEqual([0, 1, 5, 6])
  expect(
    linesOf(
      new Set(),
      40,
      new Map([
        [2, 10],
        [5, 39],
      ]),
    ),
  ).toEqual([0, 1, 2, 3, 4, 5, 5, 6])
})

test('XML is laid out, and its elements have paths', () => {
  const outline = xmlOutline(
    '<?xml version="1.0"?><!-- a <b> --><s:feed\r\n  note="a>b"><e>1 &lt; 2</e><br/><e><![CDATA[<x>]]></e><p>mixed <i>text</i></p></s:feed>',
  )
  expect(shown(outline).split('\n')).toEqual([
    '<?xml version="1.0"?>',
    '<!-- a <b> -->',
    '<s:feed note="a>b">',
    '  <e>1 &lt; 2</e>',
    '  <br/>',
    '  <e><![CDATA[<x>]]></e>',
    '  <p>',
    '    mixed',
    '    <i>text</i>',
    '  </p>',
    '</s:feed>',
  ])
  expect(pathTextOf(outline, 5)).toBe('/s:feed/e[2]')
  expect(['/s:feed/e', '/s:feed/e[2]'].map((path) => valueAt(outline, path))).toEqual(['1 < 2', '<x>'])
})

test('laying out XML changes nothing but space, however broken it is', () => {
  const piece = fc.constantFrom(
    '<a',
    '</a>',
    '<a>',
    '>',
    '/>',
    '"',
    "'",
    '<!--',
    '-->',
    '<![CDATA[',
    ']]>',
    '<?',
    ' x',
    '\n',
    '<',
  )
  fc.assert(
    fc.property(fc.array(piece, { maxLength: 30, size: 'max' }), (pieces) => {
      expect(xmlOutline(pieces.join('')).text.replace(/\s/g, '')).toBe(pieces.join('').replace(/\s/g, ''))
    }),
    SEEDED,
  )
})

test('a GraphQL request shows its query laid out, and its variables with their digits', () => {
  const query =
    'query Q($id:ID!,$n:[Int!]=[1,-2]){a:ship(id:$id,by:{x:"a, {b}"})@skip(if:false){...F,...on Tug{pull}name}} fragment F on Ship{id}'
  const body = `{"operationName":"Q","query":${JSON.stringify(query)},"variables":{"id":9223372036854775807}}`
  expect(shown(graphqlOutlineOfJson(body)).split('\n')).toEqual([
    'query Q($id: ID!, $n: [Int!] = [1, -2]) {',
    '  a: ship(id: $id, by: { x: "a, {b}" }) @skip(if: false) {',
    '    ...F',
    '    ... on Tug {',
    '      pull',
    '    }',
    '    name',
    '  }',
    '}',
    '',
    'fragment F on Ship {',
    '  id',
    '}',
    '',
    '# variables',
    '{',
    '  "id": 9223372036854775807',
    '}',
  ])
  expect(shown(graphqlOutlineOfQuery([['query', '{me{id}}']]))).toBe('{\n  me {\n    id\n  }\n}')
})

test.each([
  '{"query":"SELECT 1"}',
  '{"query":{"match":{}}}',
  '{"query":"{\\"a\\":1}"}',
  '{"query":"query terms"}',
  '{"query":"{job=\\"api\\"}"}',
])('%s is no GraphQL', (body) => expect(graphqlOutlineOfJson(body)).toBeUndefined())
