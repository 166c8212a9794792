import { memoize } from '../../../shared/memoize'
import { sum } from '../collections'
import {
  FOLDER_SCOPE,
  identifierTest,
  JOINED_SCOPE,
  mergeIdentifiers,
  scopeOf,
  SENT_SCOPE,
  type Identifiers,
} from '../summary/identifiers'
import { descendantsOf } from '../summary/path-tree'
import { forEachField, type Objects, type Shape } from '../summary/shape'
import { spellingOf } from '../summary/spelling'
import type { Site } from '../summary/summary'
import { isApiWord } from '../vocabulary'
import { singular, wordsOf } from '../words'
import { isIdEdge } from './branches'
import { CallIndex } from './call-index'
import { ODD_STYLE } from './weights'

/** What the whole of the traffic says, and that bears on any one segment. */
export interface TrafficStatistics {
  /** With `collection`, only as the identifier of a thing of that kind. */
  isIdentifier(text: string, collection?: string): boolean
  /** A listing gave it out with a slash at its end. */
  isFolder(text: string): boolean
  /** A request's body held it as the name or id of its subject. */
  wasSent(text: string): boolean
  /** A body held it, with its one slash, as a name or an id. */
  isJoinedName(text: string): boolean
  /** The words in the names of fields. */
  fieldWords: ReadonlySet<string>
  /** The words of a compound such as `statuspages`, if a field's name has them apart. */
  spelledApart(text: string): string | undefined
  /** The names of its collections are mostly known words, so that an unknown word stands out. */
  speaksEnglish: boolean
  /** How far a spelling is from that of the API's fixed names, as the weight of a piece of evidence. */
  oddnessOf(text: string): number
  calls: CallIndex
}

export function statisticsOf(sites: readonly Site[]): TrafficStatistics {
  const identifiers: Identifiers = new Map()
  for (const site of sites) mergeIdentifiers(identifiers, site.identifiers)
  const isIdentifier = identifierTest(identifiers)
  const fields = fieldNamesOf(sites).map(wordsOf)
  const fieldWords = new Set(fields.flat())
  const pairs = fields.flatMap((words) => words.slice(1).map((word, at) => `${words[at]} ${singular(word)}`))
  const compounds = new Map(pairs.sort().map((pair) => [pair.replace(' ', ''), pair]))
  return {
    isIdentifier: (text, collection) => isIdentifier(text, scopeOf(collection ?? '')),
    isFolder: (text) => isIdentifier(text, FOLDER_SCOPE),
    wasSent: (text) => isIdentifier(text, SENT_SCOPE),
    isJoinedName: (text) => isIdentifier(text, JOINED_SCOPE),
    fieldWords,
    spelledApart: (text) => (fieldWords.has(singular(text)) ? undefined : compounds.get(singular(text))),
    speaksEnglish: usesEnglishNames(sites),
    oddnessOf: oddnessIn(sites),
    calls: new CallIndex(sites),
  }
}

function fieldNamesOf(sites: readonly Site[]): string[] {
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
  return [...keys]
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
  [/^[A-Z]/, ODD_STYLE.capital],
  [/^[^a-z]*[A-Z]{2}[^a-z]*$/, ODD_STYLE.allCapitals],
  [/^[a-z].*[A-Z]/, ODD_STYLE.camelCase],
  [/.\../, ODD_STYLE.dot],
  [/^[@~]/, ODD_STYLE.sigil],
  [/._./, ODD_STYLE.underscore],
  [/.-./, ODD_STYLE.hyphen],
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
