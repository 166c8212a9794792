import fc from 'fast-check'
import { expect, test } from 'vitest'
import { indentJson, unicodeEscape } from '../json-text'
import { parseFilter, searchedInBodies } from '../traffic-filter'
import { bodyHolds, findHits, searchPattern } from './search'

const found = (text: string, typed: string) =>
  findHits(text, typed).map(({ start, end }) => text.slice(start, end))

test.each([
  ['"a": 1', '{"a":1,"b":{"a" :\n 1}}', ['"a":1', '"a" :\n 1']],
  ['"a":1', '{ "a": 1 }', ['"a": 1']],
  ['CAFÉ', String.raw`["caf\u00e9", "Café", "cafe"]`, [String.raw`caf\u00e9`, 'Café']],
  ['a/b', String.raw`"a\/b"`, [String.raw`a\/b`]],
  ['😀', String.raw`"\uD83D\uDE00"`, [String.raw`\uD83D\uDE00`]],
  ['say "hi"', String.raw`"say \"hi\""`, [String.raw`say \"hi\"`]],
  [String.raw`C:\new`, String.raw`C:\new "C:\\new"`, [String.raw`C:\new`, String.raw`C:\\new`]],
  ['<a> <b>', '<a><b>', ['<a><b>']],
  ['out of', 'outof out  of', ['out  of']],
  ['a.c', 'abc', []],
  ['', 'abc', []],
])('%s is found in %s', (typed, text, hits) => expect(found(text, typed)).toEqual(hits))

test('a form is searched as sent and as decoded, and other binary bodies not at all', () => {
  const form = { contentType: 'application/x-www-form-urlencoded', body: { text: 'q=caf%C3%A9+au+lait' } }
  for (const typed of ['q=café au', '%C3%A9+au']) expect(bodyHolds(form, searchPattern(typed))).toBe(true)
  expect(bodyHolds({ ...form, contentType: 'text/plain' }, searchPattern('café'))).toBe(false)
  const body = { text: btoa('\xff caf\xc3\xa9'), encoding: 'base64' as const }
  expect(bodyHolds({ body, contentType: 'multipart/form-data; boundary=x' }, searchPattern('café'))).toBe(
    true,
  )
  expect(bodyHolds({ body, contentType: 'image/png' }, searchPattern('café'))).toBe(false)
})

test('any lines of laid-out JSON are found in the text that was sent', () => {
  fc.assert(
    fc.property(fc.jsonValue({ stringUnit: 'grapheme' }), fc.nat(), (value, at) => {
      const compact = JSON.stringify(value)
      const lines = indentJson(compact).split('\n')
      const typed = lines
        .slice(at % lines.length)
        .slice(0, 3)
        .join(' ')
        .trim()
      const sent = compact.replace(/[^\s -~]/g, unicodeEscape).replaceAll('/', '\\/')
      expect(findHits(sent, typed, 1)).toHaveLength(1)
    }),
    { seed: 5, numRuns: 200 },
  )
})

test('runs of backslashes and of space do not make a search endless', () => {
  expect(found('\\\\"'.repeat(5000), `${'\\"'.repeat(200)}x`)).toEqual([])
  expect(found(`,${' '.repeat(2_000_000)}`, ' , x')).toEqual([])
})

test('JSON can be typed after body: as it is shown', () => {
  const typed = ['"a": 1', '"a":"b c"', '{"a": 1, "b": true}']
  for (const text of typed) expect(searchedInBodies(`body:${text} -body:no get`)).toEqual([text])
  expect(searchedInBodies('body:"a b" body:"""a"": 1" body:""a": 1" body:"half')).toEqual([
    'a b',
    '"a": 1',
    '"a": 1',
    'half',
  ])
  expect(parseFilter('body:"a": -status:200').map(({ values }) => values)).toEqual([['"a":'], ['200']])
})
