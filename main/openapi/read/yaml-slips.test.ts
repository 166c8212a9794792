import { expect, test } from 'vitest'
import { readTree } from '../../../shared/merge/structured-read'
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
