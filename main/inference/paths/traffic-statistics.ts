import { memoize } from '../../../shared/memoize'
import { entryOf, sum } from '../collections'
import { identifierTest, mergeIdentifiers, scopeOf, type Identifiers } from '../summary/identifiers'
import { descendantsOf } from '../summary/path-tree'
import { forEachField, type Objects, type Shape } from '../summary/shape'
import { spellingOf } from '../summary/spelling'
import type { Site } from '../summary/summary'
import { isApiWord } from '../vocabulary'
import { wordsOf } from '../words'
import { isIdEdge } from './branches'

/** What the whole of the traffic says, and that bears on any one segment. */
export interface TrafficStatistics {
  /** With `collection`, only as the identifier of a thing of that kind. */
  isIdentifier(text: string, collection?: string): boolean
  /** The words in the names of fields. */
  fieldWords: ReadonlySet<string>
  /** The names of its collections are mostly known words, so that an unknown word stands out. */
  speaksEnglish: boolean
  /** How far a spelling is from that of the API's fixed names, as the weight of a piece of evidence. */
  oddnessOf(text: string): number
}

/** What one pass over the paths found out, for the next to use in other places. */
export class Findings {
  readonly #values = new Map<string, Set<string>>()
  readonly #literals = new Map<string, Set<string>>()
  readonly #namedCollections = new Map<string, Set<string>>()

  addValue(text: string, parent: string, collection: string | undefined): void {
    if (spellingOf(text) === 'id') return
    entryOf(this.#values, text.toLowerCase(), () => new Set()).add(parent)
    if (collection) entryOf(this.#namedCollections, collection, () => new Set()).add(parent)
  }

  addLiteral(text: string, parent: string): void {
    entryOf(this.#literals, text, () => new Set()).add(parent)
  }

  isValueElsewhere(text: string, parent: string): boolean {
    return hasOther(this.#values.get(text.toLowerCase()), parent)
  }

  isLiteralElsewhere(text: string, parent: string): boolean {
    return hasOther(this.#literals.get(text), parent)
  }

  takesNamesElsewhere(collection: string, parent: string): boolean {
    return hasOther(this.#namedCollections.get(collection), parent)
  }
}

function hasOther(places: Set<string> | undefined, place: string): boolean {
  return places !== undefined && places.size > (places.has(place) ? 1 : 0)
}

export function statisticsOf(sites: readonly Site[]): TrafficStatistics {
  const identifiers: Identifiers = new Map()
  for (const site of sites) mergeIdentifiers(identifiers, site.identifiers)
  const isIdentifier = identifierTest(identifiers)
  return {
    isIdentifier: (text, collection) => isIdentifier(text, scopeOf(collection ?? '')),
    fieldWords: fieldWordsOf(sites),
    speaksEnglish: usesEnglishNames(sites),
    oddnessOf: oddnessIn(sites),
  }
}

function fieldWordsOf(sites: readonly Site[]): Set<string> {
  const keys = new Set<string>()
  const visitObjects = (objects: Objects): void =>
    forEachField(objects, (key, field) => {
      // The keys of a blend are often data.
      if (!objects.blend) keys.add(key)
      visit(field)
    })
  const visit = (shape: Shape): void => {
    if (shape.items) visit(shape.items)
    if (shape.objects) visitObjects(shape.objects)
  }
  for (const { root, entities } of sites) {
    entities.forEach(visitObjects)
    for (const { calls } of descendantsOf(root)) {
      for (const { responses } of calls.values()) {
        for (const { content } of responses.values())
          for (const { shapes } of content.values()) shapes.forEach(visit)
      }
    }
  }
  return new Set([...keys].flatMap(wordsOf))
}

const MIN_NAMES_OF_A_LANGUAGE = 3

/** Judged by the words before and after ids, since those are fixed names. */
function usesEnglishNames(sites: readonly Site[]): boolean {
  const names = new Set<string>()
  for (const node of sites.flatMap(({ root }) => descendantsOf(root))) {
    for (const [edge, { children }] of node.children) {
      for (const next of children.keys()) {
        if (isIdEdge(edge) !== isIdEdge(next)) names.add((isIdEdge(edge) ? next : edge).slice(1))
      }
    }
  }
  const words = [...names].filter((name) => spellingOf(name) === 'word')
  const known = words.filter((name) => wordsOf(name).some(isApiWord))
  return words.length < MIN_NAMES_OF_A_LANGUAGE || known.length * 4 >= words.length
}

/** Ways of spelling that an API either uses for its fixed names or does not, with the weight of breaking with it. */
const NAMING_CONVENTIONS: [pattern: RegExp, weight: number][] = [
  [/^[A-Z]/, 3],
  [/^[^a-z]*[A-Z]{2}[^a-z]*$/, 1],
  [/^[a-z].*[A-Z]/, 1.5],
  [/.\../, 2.5],
  [/^[@~]/, 2],
  [/._./, 0.7],
  [/.-./, 0.7],
]
const CONVENTION_SHARE = 0.08

/** Learns the habits from the segments that are made of common words, since those are mostly fixed names. */
function oddnessIn(sites: readonly Site[]): (text: string) => number {
  const fixed = new Set<string>()
  for (const { root } of sites) {
    for (const { children } of descendantsOf(root)) {
      for (const [edge, { echoes }] of children) {
        const text = edge.slice(1)
        const isWords = edge[0] === '/' && spellingOf(text) === 'word' && /[a-z]/.test(text)
        if (isWords && !echoes && wordsOf(text).every(isApiWord)) fixed.add(text)
      }
    }
  }
  const foreign = NAMING_CONVENTIONS.filter(([pattern]) => {
    return [...fixed].filter((text) => pattern.test(text)).length <= fixed.size * CONVENTION_SHARE
  })
  // A name or two show no habit.
  const trust = Math.min((fixed.size + 1) / 4, 1)
  return memoize((text) => trust * sum(foreign.map(([pattern, weight]) => (pattern.test(text) ? weight : 0))))
}
