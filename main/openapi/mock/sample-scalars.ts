import RandExp from 'randexp'
import { violationsOf } from '../schemas/constraints'
import type { Variant } from '../schemas/variant'

const FORMAT_SAMPLES = new Map([
  ['date-time', '2024-01-15T09:30:00Z'],
  ['date', '2024-01-15'],
  ['time', '09:30:00Z'],
  ['duration', 'P1D'],
  ['email', 'user@example.com'],
  ['idn-email', 'user@example.com'],
  ['hostname', 'example.com'],
  ['ipv4', '192.0.2.1'],
  ['ipv6', '2001:db8::1'],
  ['uri', 'https://example.com/'],
  ['url', 'https://example.com/'],
  ['iri', 'https://example.com/'],
  ['uri-reference', '/example'],
  ['uri-template', 'https://example.com/{id}'],
  ['json-pointer', '/example'],
  ['byte', 'ZXhhbXBsZQ=='],
])
const LONGEST_TEXT = 100_000
const PATTERN_TRIES = 30

/** `index` tells the items of a list apart. */
export function sampleString(variant: Variant, name: string, index: number): string {
  const { format } = variant
  if (format === 'uuid') return `3f2b8c1e-5d4a-4b6f-9c7d-${String(index + 1).padStart(12, '0')}`
  const least = Math.min(variant.bound('least')?.limit ?? 0, LONGEST_TEXT)
  const most = variant.bound('most')?.limit ?? Infinity
  const suffix = index > 0 ? String(index + 1) : ''
  const word = (name || 'string').slice(0, Math.max(0, most - suffix.length)) + suffix
  const plain = formatSample(format, index) ?? word.padEnd(least, 'x')
  const pattern = variant.first('pattern')
  const fits = (text: string): boolean => violationsOf(text, variant).length === 0
  if (typeof pattern !== 'string' || fits(plain)) return plain
  for (let attempt = 0; attempt < PATTERN_TRIES; attempt++) {
    const text = textMatching(
      pattern,
      Math.max(least * (1 + (attempt % 2)), 3),
      index * PATTERN_TRIES + attempt,
    )
    const fitting =
      text === undefined
        ? undefined
        : [text + suffix, text, text.padEnd(least, text.at(-1) ?? 'x')].find(fits)
    if (fitting !== undefined) return fitting
  }
  return plain
}

/** Later items of a list count up from the first number in the sample, or get one after its first word. */
function formatSample(format: string | undefined, index: number): string | undefined {
  const sample = FORMAT_SAMPLES.get(format ?? '')
  if (sample === undefined || index === 0) return sample
  if (format === 'byte') return Buffer.from(`example${index + 1}`).toString('base64')
  return sample.replace(/user|example|\d+/, (part) =>
    /\d/.test(part) ? String(Number(part) + index).padStart(part.length, '0') : `${part}${index + 1}`,
  )
}

/** Seeded, so that a mock always gives the same answer. */
function textMatching(pattern: string, repeats: number, seed: number): string | undefined {
  if (/\{\d{6}/.test(pattern)) return undefined
  let state = seed + 1
  let choices = 0
  try {
    const generator = new RandExp(pattern)
    generator.max = repeats
    generator.randInt = (from, to) => {
      if (++choices > LONGEST_TEXT) throw new RangeError('The text would be too long.')
      state = (state * 48_271) % 2_147_483_647
      return from + (state % (to - from + 1))
    }
    return generator.gen()
  } catch {
    return undefined
  }
}

export function sampleNumber(variant: Variant, index: number): number {
  const [least, most] = [variant.bound('least')?.limit, variant.bound('most')?.limit]
  const multipleOf = Number(variant.first('multipleOf'))
  const step = multipleOf > 0 && !(variant.type === 'integer' && multipleOf < 1) ? multipleOf : 1
  const near = (value: number, steps: number): number =>
    Number(((Math.ceil(value / step) + steps) * step).toPrecision(15))
  const candidates = [
    ...[0, 1, 2, 3, 4, 5, 6, 7, 8, 9].map((steps) => near(Math.max(least ?? 1, 1), index + steps)),
    ...(least === undefined ? [] : [near(least, index), near(least, index + 1)]),
    ...(most === undefined ? [] : [near(most, -index), near(most, -index - 1)]),
    ...(most === undefined || least === undefined ? [] : [least + (most - least) / (index + 2)]),
  ]
  const fits = (value: number): boolean =>
    (variant.type === 'number' || Number.isInteger(value)) && violationsOf(value, variant).length === 0
  return candidates.find(fits) ?? least ?? 0
}
