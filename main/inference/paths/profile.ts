import { entryOf, sum } from '../collections'
import type { PathNode } from '../summary/path-tree'
import { isApiSegment } from '../vocabulary'
import { addKeys, isList, successShapes } from './answers'
import { isIdEdge, withFormatSuffixes, type Branch } from './branches'
import { answersWithTexts, keysListedBy } from './listed-keys'

interface Answers {
  /** The keys of what GET, PUT and PATCH answer with, since they all show the resource itself. */
  keys: Set<string>
  /** GET answers with a list. */
  isList: boolean
}

interface Below {
  /** The words one and two levels below, each after its level: `1/comments`, `2/reactions`. */
  words: Set<string>
  /** A segment right below is spelled like an id. */
  hasId: boolean
}

const IDENTITIES = ['id', 'name', 'slug', 'Id', 'ID', 'Name', 'Slug']
const SHOWS_RESOURCE = new Set(['GET', 'LIST', 'PUT', 'PATCH'])
/** A shape is plain from this many answers. */
const MAX_ANSWERS = 8

/**
 * How the API behaves at and below one path, in a form that can be compared with a sibling's.
 * Most segments are decided without most of it, so each part is worked out when first asked for.
 */
export class Profile {
  readonly methods = new Set<string>()
  /** The fields that repeated the segment, each with its least depth. */
  readonly echoes = new Map<string, number>()
  readonly branches: readonly Branch[]
  #answers: Answers | undefined
  #below: Below | undefined
  #listedKeys: Set<string> | undefined
  #keysBelow: Map<string, Set<string>> | undefined

  constructor(branches: readonly Branch[]) {
    this.branches = branches
    for (const { node } of withFormatSuffixes(branches))
      node.calls.forEach((_, method) => this.methods.add(method))
    for (const { node } of branches) {
      node.echoes?.forEach((depth, field) =>
        this.echoes.set(field, Math.min(depth, this.echoes.get(field) ?? depth)),
      )
    }
  }

  get keys(): ReadonlySet<string> {
    return (this.#answers ??= answersOf(this.branches)).keys
  }

  get isList(): boolean {
    return (this.#answers ??= answersOf(this.branches)).isList
  }

  /** It answers with one thing that has an id or a name. */
  get showsThing(): boolean {
    return !this.isList && IDENTITIES.some((key) => this.keys.has(key))
  }

  /** The keys of the map of things that it answers with. */
  get listedKeys(): ReadonlySet<string> {
    return (this.#listedKeys ??= keysListedBy(this.branches))
  }

  /** GET answers with nothing but texts under several keys, as in `{ "stable": "1.0", "beta": "2.0" }`. */
  get isMapOfTexts(): boolean {
    return this.keys.size > 1 && !this.showsThing && answersWithTexts(this.branches)
  }

  get below(): ReadonlySet<string> {
    return (this.#below ??= belowOf(this.branches)).words
  }

  get hasIdChild(): boolean {
    return (this.#below ??= belowOf(this.branches)).hasId
  }

  /** For a path without calls of its own: the keys in the answers right below it, by method and word. */
  get keysBelow(): ReadonlyMap<string, ReadonlySet<string>> {
    return (this.#keysBelow ??= keysBelowOf(this.methods.size === 0 ? this.branches : []))
  }

  /** In how many exchanges the field repeated it. A summary of 0.2.0 does not say, and is taken at its word. */
  timesEchoed(field: string): number {
    return sum(
      this.branches.map(({ node }) =>
        node.echoes?.has(field) ? (node.echoCounts?.get(field) ?? Infinity) : 0,
      ),
    )
  }

  /** It is sent with an ending such as `.txt`, which is no format of data. */
  get hasFileEnding(): boolean {
    return this.branches.some(({ node }) =>
      [...node.children.keys()].some((edge) => /^\.(?!json|xml|ya?ml)/.test(edge)),
    )
  }

  /** Every call at or below it was answered with 404 or the like. */
  get isUnknownToApi(): boolean {
    return this.branches.every(({ node }) => onlyFails(node))
  }
}

function answersOf(branches: readonly Branch[]): Answers {
  const answers: Answers = { keys: new Set(), isList: false }
  let count = 0
  for (const { site, node } of withFormatSuffixes(branches)) {
    if (count >= MAX_ANSWERS) break
    for (const [method, calls] of node.calls) {
      for (const shape of SHOWS_RESOURCE.has(method) ? successShapes(calls) : []) {
        count++
        addKeys(answers.keys, site, shape, 1)
        answers.isList ||= !method.startsWith('P') && isList(shape)
      }
    }
  }
  return answers
}

function keysBelowOf(branches: readonly Branch[]): Map<string, Set<string>> {
  const keysBelow = new Map<string, Set<string>>()
  for (const { site, node } of branches) {
    for (const [edge, child] of node.children) {
      if (edge[0] !== '/' || !isApiSegment(edge.slice(1))) continue
      for (const [method, calls] of withFormatSuffixes([{ site, node: child }]).flatMap((end) => [
        ...end.node.calls,
      ])) {
        const keys = entryOf(keysBelow, `${method} ${edge}`, () => new Set())
        for (const shape of successShapes(calls)) addKeys(keys, site, shape, 1)
      }
    }
  }
  return keysBelow
}

function belowOf(branches: readonly Branch[]): Below {
  const below: Below = { words: new Set(), hasId: false }
  const visit = ({ children }: PathNode, level: number): void =>
    children.forEach((child, edge) => {
      if (edge.startsWith('.') || edge === '/') return
      if (!isIdEdge(edge)) below.words.add(`${level}${edge}`)
      else if (level === 1) below.hasId = true
      if (level === 1) visit(child, 2)
    })
  for (const { node } of branches) visit(node, 1)
  return below
}

function onlyFails(node: PathNode): boolean {
  for (const { responses } of node.calls.values()) {
    if (responses.size === 0) return false
    for (const status of responses.keys())
      if (status !== 404 && status !== 400 && status !== 410) return false
  }
  for (const child of node.children.values()) if (!onlyFails(child)) return false
  return true
}
