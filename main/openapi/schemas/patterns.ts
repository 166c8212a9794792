import { createContext, Script } from 'node:vm'
import { memoize } from '../../../shared/memoize'

/** For one text. */
const TIMEOUT_MS = 1000
/** A pattern that exceeds this time this many times is no longer evaluated. */
const SLOW = { ms: 100, times: 20 }
const MAX_UNGUARDED_STEPS = 10_000_000

const guardedTest = new Script('pattern.test(text)')
const guardedScope = createContext()

/** Says whether text fits; `undefined` when the pattern is broken, or has taken too long. */
export type PatternTest = (text: string) => boolean | undefined

/** Patterns come from the description, which is untrusted. */
export const patternTest: (source: string) => PatternTest = memoize((source) => {
  let pattern = compile(source, 'u') ?? compile(source, '')
  let slowTimes = 0
  const safeLength = safeLengthFor(source)
  return (text) => {
    if (!pattern || text.length < safeLength) return pattern?.test(text)
    const startedAt = performance.now()
    try {
      return guardedTest.runInContext(Object.assign(guardedScope, { pattern, text }), { timeout: TIMEOUT_MS })
    } catch {
      return (pattern = undefined)
    } finally {
      if (performance.now() - startedAt > SLOW.ms && ++slowTimes >= SLOW.times) pattern = undefined
    }
  }
})

/**
 * Shorter text cannot take long, so it is spared the guard, which is slow. Each choice may double the work, and
 * each repeat may end anywhere in the text, as an unanchored match may start anywhere.
 */
function safeLengthFor(source: string): number {
  const repeatsGroup = /\)[*+{]/.test(source)
  if (repeatsGroup || source.length > 200) return 0
  const count = (mark: RegExp): number => source.match(mark)?.length ?? 0
  const isAnchored = source.startsWith('^') && !source.includes('|')
  const repeats = count(/[*+]|\{\d+,|\{\d{3}|\\[1-9k]/g) + Number(!isAnchored)
  const steps = MAX_UNGUARDED_STEPS / 2 ** count(/[?|]/g)
  return steps < 1 ? 0 : steps ** (1 / Math.max(1, repeats))
}

function compile(source: string, flags: string): RegExp | undefined {
  try {
    return new RegExp(source, flags)
  } catch {
    return undefined
  }
}
