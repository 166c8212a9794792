import { join } from 'node:path'
import { expect, test } from 'vitest'
import { folderWith } from '../testing/temp'
import { hasComments } from './has-comments'

test.each([
  ['a:\n  - "Fixes #12"\nb: "and \\" #13"\n', false],
  ['a: |\n  # Title\n', false],
  ['a: "one" # "two"\n', true],
  ['a: "one #1"\r\n# b: "two"\r\n', true],
  ['a: b - "c # d"\n', true],
  ['- "one\\\\" # two"\n', true],
])('whether %j has comments', async (text, expected) => {
  expect(await hasComments(join(folderWith({ 'api.yaml': text }), 'api.yaml'))).toBe(expected)
})
