import { expect, test } from 'vitest'
import { findProblem, mergeFile } from './file'

test.each([
  ['a.yaml', 'z: 1\na:\n  k: 1\n', 'z: 1\na: &shared\n  k: 1\nb:\n  <<: *shared\n'],
  ['a.yaml', 'z: 1\na: >-\n  one\n  two\n', 'z: 1\na: >-\n  one\n  three\n'],
  ['a.json', '{\n  "z": 1,\n  "a": ["x"]\n}\n', '{\n  "z": 1,\n  "a": [\n    // "x"\n  ]\n}\n'],
])('their change to %s arrives as they wrote it', (path, base, theirs) => {
  const merged = mergeFile(path, { base, ours: base.replace('1', '2'), theirs })
  expect(merged).toEqual({ text: theirs.replace('1', '2'), clashes: [], isByKey: true })
})

test('keys decide where lines would merge cleanly into something else', () => {
  const versions = { base: 'a: 1\nb: 1\n', ours: 'c: 1\na: 1\nb: 1\n', theirs: 'a: 1\nb: 1\nc: 1\n' }
  expect(mergeFile('a.yaml', versions).text).toBe(versions.ours)
})

test('a version that does not parse is merged by lines', () => {
  const merged = mergeFile('a.json', { base: '[\n1,\n2\n]', ours: '[\n3,\n2\n]', theirs: '[\n1,\n2 "\n]' })
  expect(merged).toEqual({ text: '[\n3,\n2 "\n]', clashes: [], isByKey: false })
})

test('a typed result is checked', () => {
  expect(findProblem('a: 1\n')).toBeUndefined()
  expect(findProblem('{"a": 1 "b": 2}')).toBe(
    'The result is not well formed: line 1, column 9: comma expected',
  )
})
