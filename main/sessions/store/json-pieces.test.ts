import fc from 'fast-check'
import { expect, test } from 'vitest'
import { jsonPieces } from './json-pieces'

test('the pieces are the text of JSON.stringify, and none ends inside a character', () => {
  const unit = fc.string({ unit: fc.constantFrom(...'a"\\\n😀я', '\ud800'), minLength: 1, maxLength: 7 })
  fc.assert(
    fc.property(unit, unit, (first, second) => {
      const value = { a: first.repeat(40_000), b: [1, second, second.repeat(31_000)] }
      const bytes = Buffer.concat([...jsonPieces(value)].map((piece) => Buffer.from(piece)))
      expect(bytes.equals(Buffer.from(JSON.stringify(value)))).toBe(true)
    }),
    { seed: 5, numRuns: 40 },
  )
})
