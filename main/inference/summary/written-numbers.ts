/** What the text of a JSON body says about its numbers, and parsing loses. It is searched only when asked. */
export class WrittenNumbers {
  readonly #text: string
  #decimalKeys: Set<string> | undefined
  #exponentKeys: Set<string> | undefined
  #longIntegers: Map<number, string> | undefined

  constructor(text: string) {
    this.#text = text
  }

  /** Whether a number under this key was written like `10.0` or `2.5E7`, and so need not be whole. */
  isDecimal(key: string, value: number): boolean {
    if (Math.abs(value) >= MIN_WITH_EXPONENT) {
      this.#exponentKeys ??= exponentKeysIn(this.#text)
      if (this.#exponentKeys.has(key)) return true
    }
    this.#decimalKeys ??= decimalKeysIn(this.#text)
    return this.#decimalKeys.size > 0 && this.#decimalKeys.has(key)
  }

  /** The digits of an integer that was parsed as `value`. */
  digitsOf(value: number): string | undefined {
    this.#longIntegers ??= new Map(
      (this.#text.match(LONG_INTEGER) ?? []).map((digits) => [Number(digits), digits]),
    )
    return this.#longIntegers.get(value)
  }
}

const LONG_INTEGER = /(?<=^|[\s:,[])-?[1-9]\d{15,39}(?=[\s,}\]]|$)/g
/** No common writer gives a smaller whole number an exponent, so most bodies need no search for one. */
const MIN_WITH_EXPONENT = 1e5
const WITH_EXPONENT = /"\s*:\s*\[?-?\d+(?=(?:\.\d+)?[eE])/g
const ZERO_FRACTION = /^\.0+[\s,}\]]/
const KEY_AND_NUMBER = /"([^"\\]+)"\s*:\s*\[?-?\d+$/
const LONGEST_NUMBER = 12
const LONGEST_KEY_AND_NUMBER = 100

function decimalKeysIn(text: string): Set<string> {
  const keys = new Set<string>()
  for (let point = text.indexOf('.0'); point >= 0; point = text.indexOf('.0', point + 2)) {
    if (!ZERO_FRACTION.test(text.slice(point, point + LONGEST_NUMBER))) continue
    const key = KEY_AND_NUMBER.exec(text.slice(Math.max(0, point - LONGEST_KEY_AND_NUMBER), point))?.[1]
    if (key) keys.add(key)
  }
  return keys
}

function exponentKeysIn(text: string): Set<string> {
  const keys = new Set<string>()
  for (const { 0: found, index } of text.matchAll(WITH_EXPONENT)) {
    const end = index + found.length
    const key = KEY_AND_NUMBER.exec(text.slice(Math.max(0, end - LONGEST_KEY_AND_NUMBER), end))?.[1]
    if (key) keys.add(key)
  }
  return keys
}
