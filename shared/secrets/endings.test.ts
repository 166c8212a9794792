import fc from 'fast-check'
import { expect, test } from 'vitest'
import { Endings } from './endings'

const unit = fc.constantFrom('a', 'b', 'c', '\u0161', '\ud83d')

test('striding finds what a search for each ending finds', () => {
  const some = fc.array(fc.string({ unit, minLength: 6, maxLength: 6 }), { maxLength: 8 })
  fc.assert(
    fc.property(some, fc.string({ unit }), fc.string({ unit }), fc.nat(6), (all, before, after, cut) => {
      const endings = new Endings()
      for (const ending of all) endings.add(ending)
      const text = before + (all[cut] ?? all[0]?.slice(1) ?? '') + after
      expect(endings.mayBeIn(text)).toBe(all.some((ending) => text.includes(ending)))
    }),
    { seed: 1, numRuns: 2000 },
  )
})

test('an ending that finds no room is not missed', () => {
  const endings = new Endings()
  for (let number = 100_000; number <= 105_000; number++) endings.add(String(number))
  expect(endings.mayBeIn('x105000')).toBe(true)
})
