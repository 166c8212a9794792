import { countShared, entryOf } from '../collections'
import type { Calls } from '../summary/calls'
import type { PathNode } from '../summary/path-tree'
import { Kind } from '../summary/scalars'
import { forEachField, type Objects, type Shape, type Variant } from '../summary/shape'
import { spellingOf } from '../summary/spelling'
import { entitiesOf, type Site } from '../summary/summary'
import { isApiSegment, isKindField, isOwnIdField, isWrapperKey } from '../vocabulary'
import { isIdEdge, withFormatSuffixes, type Branch } from './branches'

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
const SHOWS_RESOURCE = new Set(['GET', 'PUT', 'PATCH'])
/** A shape is plain from this many answers. */
const MAX_ANSWERS = 8
const ENVELOPE_DEPTH = 3
const MAX_ENVELOPE_KEYS = 12
const OUTCOME_KEY =
  /^(?:ok|success|status|(?:status_?|err(?:or)?_?)?code|(?:err)?msg|messages?|errors?|request_?id|timestamp)$/i

/**
 * How the API behaves at and below one path, in a form that can be compared with a sibling's.
 * Most segments are decided without most of it, so each part is worked out when first asked for.
 */
export class Profile {
  readonly methods = new Set<string>()
  /** The fields that repeated the segment, each with its least depth. */
  readonly echoes = new Map<string, number>()
  readonly #branches: readonly Branch[]
  #answers: Answers | undefined
  #below: Below | undefined
  #keysBelow: Map<string, Set<string>> | undefined

  constructor(branches: readonly Branch[]) {
    this.#branches = branches
    for (const { node } of withFormatSuffixes(branches))
      node.calls.forEach((_, method) => this.methods.add(method))
    for (const { node } of branches) {
      node.echoes?.forEach((depth, field) =>
        this.echoes.set(field, Math.min(depth, this.echoes.get(field) ?? depth)),
      )
    }
  }

  get keys(): ReadonlySet<string> {
    return (this.#answers ??= answersOf(this.#branches)).keys
  }

  get isList(): boolean {
    return (this.#answers ??= answersOf(this.#branches)).isList
  }

  /** It answers with one thing that has an id or a name. */
  get showsThing(): boolean {
    return !this.isList && IDENTITIES.some((key) => this.keys.has(key))
  }

  get below(): ReadonlySet<string> {
    return (this.#below ??= belowOf(this.#branches)).words
  }

  get hasIdChild(): boolean {
    return (this.#below ??= belowOf(this.#branches)).hasId
  }

  /** For a path without calls of its own: the keys in the answers right below it, by method and word. */
  get keysBelow(): ReadonlyMap<string, ReadonlySet<string>> {
    return (this.#keysBelow ??= keysBelowOf(this.methods.size === 0 ? this.#branches : []))
  }

  /** Every call at or below it was answered with 404 or the like. */
  get isUnknownToApi(): boolean {
    return this.#branches.every(({ node }) => onlyFails(node))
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
        answers.isList ||= method === 'GET' && isList(shape)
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

function successShapes({ responses }: Calls): Shape[] {
  const shapes: Shape[] = []
  responses.forEach(({ content }, status) => {
    if (status < 300) content.forEach((bodies) => bodies.shapes.forEach((shape) => shapes.push(shape)))
  })
  return shapes
}

/** Looks through envelopes, whose keys are the same all over an API and would make unlike answers seem alike. */
function addKeys(keys: Set<string>, site: Site, shape: Shape, depth: number): void {
  if (shape.items) addKeys(keys, site, shape.items, depth)
  for (const entity of entitiesOf(site, shape)) {
    for (const key of 'keys' in entity ? entity.keys : entity.fields.keys()) keys.add(key)
  }
  if (!shape.objects) return
  const content = contentOf(shape)
  if (content) return addKeys(keys, site, content, depth)
  const isBare = depth === 1 && !hasIdentity(shape.objects)
  forEachField(shape.objects, (key, field) => {
    const isWrapper = holdsMore(field) && (isWrapperKey(key) || /^attributes$/i.test(key))
    if (!isWrapper && !isKindField(key)) keys.add(spellingOf(key) === 'id' ? '*' : key)
    if ((isWrapper || (holdsMore(field) && isBare)) && depth < ENVELOPE_DEPTH)
      addKeys(keys, site, field, depth + 1)
  })
}

function holdsMore({ kinds }: Shape): boolean {
  return (kinds & (Kind.object | Kind.array)) !== 0
}

/** What an envelope such as `{ code, message, data }` holds, if the objects are nothing but that. */
function contentOf({ objects }: Shape): Shape | undefined {
  if (objects?.variants.size !== 1) return undefined
  const [{ keys, fields }] = [...objects.variants.values()] as [Variant]
  const others = keys.filter((key) => !OUTCOME_KEY.test(key))
  const content =
    others.length === 1 && isWrapperKey(others[0]!) ? fields[keys.indexOf(others[0]!)] : undefined
  return content && keys.length > 1 && holdsMore(content) ? content : undefined
}

/** An array, or a small envelope without an identity of its own around an array. */
function isList(shape: Shape): boolean {
  const { kinds, objects } = contentOf(shape) ?? shape
  if (kinds & Kind.array) return true
  if (!objects || hasIdentity(objects)) return false
  const keys = new Set<string>()
  let holdsList = false
  forEachField(objects, (key, { kinds, items }) => {
    keys.add(key)
    if (kinds & Kind.array && (!items || items.kinds & Kind.object)) holdsList = true
  })
  return holdsList && keys.size <= MAX_ENVELOPE_KEYS
}

function hasIdentity({ variants, blend }: Objects): boolean {
  const lists = blend ? [[...blend.fields.keys()]] : [...variants.values()].map(({ keys }) => keys)
  return lists.some((keys) => keys.some((key) => /^name$/i.test(key) || isOwnIdField(key)))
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

/** The share of the smaller set that is in the other, or nothing when one of them is empty. */
export function overlap(a: ReadonlySet<string>, b: ReadonlySet<string>): number | undefined {
  if (a.size > b.size) return overlap(b, a)
  return a.size === 0 ? undefined : countShared(a, b) / a.size
}
