import { describe, expect, test } from 'vitest'
import { mergeStructured } from './structured'

const lines = (...all: string[]) => `${all.join('\n')}\n`
const merge = (base: string, ours: string, theirs: string, choices = {}) =>
  mergeStructured({ base, ours, theirs }, { choices })

describe('changes in different places', () => {
  test.each([
    ['keys', 'a: 1\nb: 2\n', 'a: 5 # mine\nb: 2\n', 'a: 1\nb: 3\nc: 4\n', 'a: 5 # mine\nb: 3\nc: 4\n'],
    [
      'our order stays',
      'a: 1\nb: 2\nc: 3\n',
      'c: 3\na: 1\nb: 2\n',
      'a: 1\nx: 0\nb: 2\nc: 3\n',
      'c: 3\na: 1\nx: 0\nb: 2\n',
    ],
    [
      'their order comes, with comments',
      'a: 1\n# b\nb: 2\n',
      'a: 9\n# b\nb: 2\n',
      '# top\n\nb: 2\na: 1\n',
      '# top\n\nb: 2\na: 9\n',
    ],
    [
      'their comments',
      'a: 1\nb: 2\n',
      'a: 7\nb: 2\n',
      'a: 1 # one\n# two\nb: 2\n# end\n',
      'a: 7 # one\n# two\nb: 2\n# end\n',
    ],
    [
      'comments of both',
      'x: 0\na: 1\n',
      'x: 0\n# mine\na: 1\n',
      'x: 0\n# yours\na: 1\n',
      'x: 0\n# mine\n# yours\na: 1\n',
    ],
    [
      'our indentation',
      'a:\n  b: 1\n',
      'a:\n    b: 1\nl:\n- x\n',
      'a:\n  b: 1\n  c:\n    d:\n      - 1\n',
      'a:\n    b: 1\n    c:\n        d:\n        - 1\nl:\n- x\n',
    ],
    [
      'required',
      'required: [a, b]\n',
      'required: [a, b, c]\n',
      'required: [b, d]\n',
      'required: [b, c, d]\n',
    ],
    [
      'enum',
      'enum:\n  - 1\n',
      'enum:\n  - 1\n  - "1"\n',
      'enum:\n  - 1\n  - 2\n',
      'enum:\n  - 1\n  - "1"\n  - 2\n',
    ],
    ['the first key of an item', '- a: 1\n  b: 2\n', '- a: 1\n  b: 3\n', '- b: 2\n', '- b: 3\n'],
    [
      'an empty map fills',
      'a: {}\nb: 1\n',
      'a: {} # later\nb: 1\n',
      'a:\n  c: 1\nb: 1\n',
      'a: # later\n  c: 1\nb: 1\n',
    ],
    ['a map empties', 'a:\n  b: 1\n  c: 2\n', 'a:\n  b: 1\n', 'a:\n  c: 2\n', 'a: {}\n'],
    [
      'a block of text',
      'a: x\nb: 1\n',
      'a: x\nb: 2\n',
      'a: |\n  one\n  two\nb: 1\n',
      'a: |\n  one\n  two\nb: 2\n',
    ],
    [
      'long and padded numbers',
      '{"a":9007199254740992,"v":1.1,"b":1}',
      '{"a":9007199254740992,"v":1.1,"b":2}',
      '{"a":9007199254740993,"v":1.10,"b":1}',
      '{"a":9007199254740993,"v":1.10,"b":2}',
    ],
    [
      'JSON with tabs and comments',
      '{\n\t"a": 1\n}\n',
      '{\n\t// why\n\t"a": 1 // one\n}\n',
      '{\n  "a": 1,\n  "b": [2]\n}\n',
      '{\n\t// why\n\t"a": 1, // one\n\t"b": [\n\t\t2\n\t]\n}\n',
    ],
    [
      'YAML into JSON',
      'a: 1\n',
      '{\n  "a": 2\n}\n',
      'a: 1\nb: yes # note\n',
      '{\n  "a": 2,\n  "b": "yes"\n}\n',
    ],
    [
      'CRLF and a byte order mark',
      'a: 1\nb: 1\n',
      '\ufeffa: 2\r\nb: 1',
      'a: 1\nb: 3\n',
      '\ufeffa: 2\r\nb: 3',
    ],
    ['tags', 'a: !Ref x\nb: 1\n', 'a: !Ref x\nb: 2\n', 'a: !Sub x\nb: 1\n', 'a: !Sub x\nb: 2\n'],
    ['no base', '', 'a: 1\n', 'b: 2\n', 'a: 1\nb: 2\n'],
    ['plain lists by position', '[1, 2, 3, 4]', '[0, 1, 2, 3, 4]', '[1, 2, 9, 4]', '[0, 1, 2, 9, 4]'],
    [
      'a key that objects inherit',
      '{"a": 1}',
      '{"a": 2}',
      '{"a": 1, "__proto__": 1}',
      '{"a": 2, "__proto__": 1}',
    ],
  ])('%s', (_name, base, ours, theirs, expected) => {
    expect(merge(base, ours, theirs)).toEqual({ text: expected, clashes: [] })
  })

  test.each([
    ['a: no', 'a: yes'],
    ['a: no', 'a: "no"'],
    ['a: "no"', 'a: no'],
    ['a: 22:22', 'a: "22:22"'],
    ['a: 2024-01-01', 'a: 2025-01-01'],
    ['a: [no, x]', 'a: [yes, x]'],
    ['a: x', 'a: !!binary aGk='],
    ['a: !!binary aGk=', 'a: !!binary aGo='],
    ['m:\n  a: 1', 'm:\n  a: 1\n  on: off\n  200: x\n  <<:\n    k: 1'],
  ])('%j becomes %j, which readers of YAML 1.1 tell apart from its other spellings', (before, after) => {
    // With other quotes than ours, nothing of their text can be copied whole.
    for (const quoted of ['"q"', "'q'"]) {
      const merged = merge(lines('z: "q"', before), lines('z: "r"', before), lines(`z: ${quoted}`, after))
      expect(merged).toEqual({ text: lines('z: "r"', after), clashes: [] })
    }
  })

  test('parameters are matched by name and place, wherever they stand', () => {
    const [query, header] = [lines('  - name: id', '    in: query'), lines('  - name: id', '    in: header')]
    const { text } = merge(
      `parameters:\n${query}${header}`,
      `parameters:\n${header}${query}    description: Mine\n`,
      `parameters:\n${query}    required: true\n${header}`,
    )
    expect(text).toBe(`parameters:\n${header}${query}    description: Mine\n    required: true\n`)
  })

  test('an alias stays while it still fits, and is spelled out when it does not', () => {
    const base = lines('a: &x', '  k: 1', 'b: *x', 'c: 0')
    const ours = base.replace('c: 0', 'c: 1')
    expect(merge(base, ours, base.replace('k: 1', 'k: 2')).text).toBe(ours.replace('k: 1', 'k: 2'))
    expect(merge(base, ours, 'a: {k: 2}\nb: {k: 1}\nc: 0\n').text).toBe(
      lines('a: &x', '  k: 2', 'b:', '  k: 1', 'c: 1'),
    )
    expect(merge(base, ours, 'b: {k: 1}\nc: 0\n').text).toBe(lines('b:', '  k: 1', 'c: 1'))
  })
})

describe('clashes', () => {
  const texts = ['a:\n  b: 1\nc: 1\nd: 1\n', 'a:\n  b: 2\nd: 1 # keep\n', 'a:\n  b: 3\nc: 2\n'] as const

  test('are listed with their place and sides, and keep ours', () => {
    const { text, clashes } = merge(...texts)
    expect(text).toBe(texts[1])
    expect(clashes).toMatchObject([
      { path: ['a', 'b'], line: 2, base: 'b: 1', ours: 'b: 2', theirs: 'b: 3' },
      { path: ['d'], line: 3, ours: 'd: 1 # keep', theirs: undefined },
      { path: ['c'], ours: undefined, theirs: 'c: 2' },
    ])
  })

  test('are settled one by one', () => {
    const [first, , third] = merge(...texts).clashes
    expect(merge(...texts, { [first.id]: 'theirs', [third.id]: 'theirs' }).text).toBe(
      'a:\n  b: 3\nd: 1 # keep\nc: 2\n',
    )
  })

  test('include two replacements of one item in a plain list', () => {
    expect(merge('run: [node, a]\n', 'run: [node, b]\n', 'run: [node, c]\n').clashes).toMatchObject([
      { path: ['run', '1'] },
    ])
  })
})

describe('what cannot be merged by key', () => {
  const bomb = Array.from({ length: 12 }, (_, n) => `k${n + 1}: &k${n + 1} [${Array(9).fill(`*k${n}`)}]`)
  test.each([
    ['a: 1\n b: 2\n', /Their version .*line 1, column 4/],
    ['{"a": 1 "b": 2}', /line 1, column 9: comma expected/],
    ['a: 1\na: 2\n', /line 2, column 1: the key “a” appears twice/],
    ['a: 1\n---\nb: 2\n', /second document/],
    ['a: &x [*x]\n', /no finished anchor/],
    [lines('k0: &k0 x', ...bomb), /line 8.*million/],
    ['['.repeat(100_000), /nested more than/],
    [`a: ${'['.repeat(5000)}${']'.repeat(5000)}`, /nested more than/],
  ])('%#', (theirs, message) => {
    expect(() => merge('a: 1\n', 'a: 2\n', theirs)).toThrow(message)
  })
})
