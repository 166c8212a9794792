import { expect, test } from 'vitest'
import { readTree } from '../../../shared/merge/structured-read'
import { valueOf } from '../../../shared/merge/structured-tree'
import { parseSpec } from './parse'

test.each([
  ['info:\n  title: Pets: the API\n  version: "1"\n', 10],
  ['tags:\n  - name: See this:\n', 11],
  ['a: 1\n"/b": Note: this\r\nc: 2\r\n', 7],
  ['a: 1\ninfo: { version: "1", title: Pets: the API }\n', 30],
])('both readers say to quote the value in %j', (text, column) => {
  expect(parseSpec(text).problems).toMatchObject([
    { line: 2, column, message: expect.stringContaining('quote this value') },
  ])
  expect(() => readTree(text)).toThrow(/quote this value/)
})

test.each(['a: 1\n  b: 2\n', 'a: 1\na: http://b # c: d\n'])(
  'another fault is not blamed on a colon: %j',
  (text) => {
    expect(parseSpec(text).problems[0].message).not.toContain('quote this value')
  },
)

test.each(['[{name: q, description: "A query"}]', "[\n  { 'name': q }\n]", '[[a, b]]', '{name: q}'])(
  '%j is YAML',
  (text) => {
    expect(parseSpec(text)).toMatchObject({ format: 'yaml', problems: [] })
    expect(readTree(text).format).toBe('yaml')
  },
)

test.each([
  ['a:\n  b: "one\n  two\\\n three"\n  c: 1\n', { a: { b: 'one twothree', c: 1 } }],
  ["a:\r\n- b: 'it''s\r\n\r\n# so'\r\n", { a: [{ b: "it's\n# so" }] }],
  ['a:\n  b: [ # it\'s\n  1, "]",\n  {c: d\n  e}\n]\n', { a: { b: [1, ']', { c: 'd e' }] } }],
  ['a: |\n  b: "c\n\n  [\nd: e\n  "f\ng: "h\ni"\n', { a: 'b: "c\n\n[\n', d: 'e "f', g: 'h i' }],
])('both readers take the under-indented lines of %j', (text, value) => {
  expect(parseSpec(text)).toMatchObject({ document: value, problems: [] })
  expect(valueOf(readTree(text).root)).toEqual(value)
})

test('a quote that stays open is still an error', () => {
  expect(parseSpec('a: "one\nb: "two"\n').problems).toMatchObject([{ line: 2 }])
  expect(() => readTree('a: "one\nb: "two"\n')).toThrow(/line/)
})
