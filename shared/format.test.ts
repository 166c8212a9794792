import { expect, test } from 'vitest'
import { formatDuration } from './format'

test.each([
  [999, '999 ms'],
  [999.6, '1.0 s'],
  [59_960, '1 min 0 s'],
  [3_599_600, '1 h 0 min'],
  [86_399_000, '23 h 59 min'],
  [86_400_000, '1 d 0 h'],
  [30_503_040_000, '353 d 1 h'],
])('%d milliseconds read as %s', (milliseconds, text) => {
  expect(formatDuration(milliseconds)).toBe(text)
})
