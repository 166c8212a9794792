import fc from 'fast-check'
import { expect, test } from 'vitest'
import { ExactNumber, parseExact, stringifyExact } from './exact-json'
import { compactJson, indentJson, prettyJson } from './json-text'

const EXACT =
  '{"id":9223372036854775807,"list":[-9007199254740993,0.10000000000000000001,1e400,1.5],"text":"9223372036854775807"}'

test('numbers that a double would change keep every digit, and no others are touched', () => {
  expect(parseExact(EXACT)).toEqual({
    id: new ExactNumber('9223372036854775807'),
    list: [
      ...['-9007199254740993', '0.10000000000000000001', '1e400'].map((text) => new ExactNumber(text)),
      1.5,
    ],
    text: '9223372036854775807',
  })
  expect(stringifyExact(parseExact(EXACT))).toBe(EXACT)
  expect(compactJson(prettyJson(EXACT)!)).toBe(EXACT)
})

test('on any JSON, the helpers agree with the built-in ones', () => {
  const property = fc.property(fc.jsonValue(), (value) => {
    const text = JSON.stringify(value)
    expect(prettyJson(text)).toBe(JSON.stringify(value, null, 2))
    expect(compactJson(JSON.stringify(value, null, '\t'))).toBe(text)
    expect(stringifyExact(parseExact(text))).toBe(text)
  })
  fc.assert(property, { seed: 1, numRuns: 300 })
})

test('JSON that is cut off is laid out as far as it goes', () => {
  expect(indentJson('{"a":1}\n{}\n')).toBe('{\n  "a": 1\n}\n{}')
  expect(indentJson('{"a":[1,"tw')).toBe('{\n  "a": [\n    1,\n    "tw')
})

test('what is not JSON, or is nested too deep, is refused', () => {
  const deep = '['.repeat(501) + ']'.repeat(501)
  expect([prettyJson('{"a":'), prettyJson(deep)]).toEqual([undefined, undefined])
  expect(() => parseExact(deep)).toThrow('nested more than 500 levels')
  expect(() => parseExact('{12345678901234567890:1}')).toThrow(SyntaxError)
})
