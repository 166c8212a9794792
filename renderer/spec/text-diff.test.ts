import { Text } from '@codemirror/state'
import fc from 'fast-check'
import { expect, test } from 'vitest'
import { diffText } from './text-diff'

const text = fc
  .array(fc.constantFrom('a', 'b', 'c: 1', '\n', '\n', '🚢', '🚤'), { maxLength: 40 })
  .map((parts) => parts.join(''))

test('the difference turns one text into the other, and splits no character', () => {
  fc.assert(
    fc.property(text, text, (before, after) => {
      const changes = diffText(before, after)
      expect(changes.apply(Text.of(before.split('\n'))).toString()).toBe(after)
      changes.iterChanges((from, to) =>
        expect(`${before[from]}${before[to]}`).not.toMatch(/[\udc00-\udfff]/u),
      )
    }),
    { seed: 8, numRuns: 500 },
  )
})

test('a place between thousands of changes keeps its meaning', () => {
  const lines = Array.from({ length: 10_000 }, (_, index) => `line ${index}\n`)
  const [before, after] = [lines.join(''), lines.join('new\n')]
  expect(diffText(before, after).mapPos(before.indexOf('5000'))).toBe(after.indexOf('5000'))
})
