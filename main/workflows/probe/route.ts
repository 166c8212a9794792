// What an operation's path says: where its parameters are, and which kinds of thing it is about.
import type { Operation } from '../../inference/model'
import { splitByPattern } from '../../inference/paths/router'
import { isPathPrefix, isVerb } from '../../inference/vocabulary'
import { singular, wordsOf } from '../../inference/words'
import { percentDecoded } from '../../openapi/document/references'

/** A segment with a parameter in it. */
export interface Slot {
  index: number
  name: string
  /** The pattern up to and with it, such as `/pets/{}`. */
  pattern: string
  /** What the nearest literal before it names: `pet`. */
  noun: string
  /** Another parameter follows it, as in `/repos/{owner}/{repo}`, and the two name one thing. */
  isScope: boolean
}

export function patternOf({ id, method }: Operation): string {
  return id.slice(method.length + 1)
}

export function slotsOf(operation: Operation): Slot[] {
  const segments = patternOf(operation).split('/')
  const names = operation.parameters.filter((parameter) => parameter.in === 'path').map(({ name }) => name)
  return segments.flatMap((segment, index) => {
    const [name] = names.splice(0, segment.split('{').length - 1)
    if (name === undefined) return []
    const pattern = [...segments.slice(0, index), segment.slice(0, segment.lastIndexOf('}') + 1)].join('/')
    const isScope = segments[index + 1]?.startsWith('{') ?? false
    return { index, name, pattern, noun: nounsIn(pattern).at(-1) ?? '', isScope }
  })
}

/** One for each literal that is more than a verb: `/v1/pets/{}/toy_boxes/create` gives `pet` and `box`. */
export function nounsIn(pattern: string): string[] {
  return pattern.split('/').flatMap((segment) => {
    const literal = segment.replace(/\{.*|[.:]\w+$/, '')
    const word = isPathPrefix(literal) ? undefined : wordsOf(literal).findLast((each) => !isVerb(each))
    return word === undefined ? [] : singular(word)
  })
}

/** The words of the last segment, without its parameter. */
export function lastWordsOf(operation: Operation): readonly string[] {
  const last = patternOf(operation).split('/').findLast(Boolean) ?? ''
  return wordsOf(last.replace(/\{.*\}|\.(?:json|xml|php)$/g, ''))
}

/** A path of an operation, whose parameters can be read and replaced. */
export class FilledPath {
  readonly #patterns: string[]
  readonly #pieces: string[]

  constructor(operation: Operation, path: string) {
    this.#patterns = patternOf(operation).split('/')
    this.#pieces = splitByPattern(patternOf(operation), path) ?? path.split('/')
  }

  get({ index }: Slot): string {
    const [start, end] = this.#around(index)
    const piece = this.#pieces[index] ?? ''
    return percentDecoded(piece.slice(start.length, piece.length - end.length))
  }

  set({ index }: Slot, value: string): void {
    const [start, end] = this.#around(index)
    const parts = this.#patterns[index]!.includes('{+}') ? value.split('/') : [value]
    this.#pieces[index] = start + parts.map(encodeURIComponent).join('/') + end
  }

  /** Up to and with a slot, but for an ending such as `:cancel`. */
  upTo({ index }: Slot): string {
    const path = this.#pieces.slice(0, index + 1).join('/')
    return path.slice(0, path.length - this.#around(index)[1].length)
  }

  toString(): string {
    return this.#pieces.join('/')
  }

  #around(index: number): [start: string, end: string] {
    const pattern = this.#patterns[index]!
    return [pattern.slice(0, pattern.indexOf('{')), pattern.slice(pattern.lastIndexOf('}') + 1)]
  }
}

export function isAtOrBelow(path: string, start: string): boolean {
  return path === start || path.startsWith(`${start}/`)
}
