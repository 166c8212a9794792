// Which property or parameter of the user's is one from traffic under another name.
import { ExactNumber, isObject } from '../../../shared/exact-json'
import type { DocumentPath } from '../../../shared/spec-problems'
import { asList, asNode, fieldOf, replaceField, valueAt, type Node } from '../document/nodes'
import { referenceOf } from '../document/references'
import { object, type Shape } from '../document/shapes'
import { forEachChild } from '../document/walk'
import { UNIONS } from './combine'

/** With so many members gone and new in one object, it was rewritten, not renamed. */
const MAX_COMPARISONS = 10_000

export interface MemberRename {
  /** Of the schema or operation, in the user's names. */
  owner: DocumentPath
  /** `property`, or where the parameter is sent. */
  place: string
  from: string
  to: string
}

/** Gives the members of `base` and `theirs` the names that they have in `ours`, and lists what it renamed. */
export function alignMembers(base: Node, ours: Node, theirs: Node): MemberRename[] {
  const renames: MemberRename[] = []
  const visit = (before: unknown, mine: unknown, now: unknown, shape: Shape, owner: DocumentPath): void => {
    for (const place of placesIn(shape)) {
      const [known, own, seen] = [membersOf(before, place), membersOf(mine, place), membersOf(now, place)]
      for (const [from, to] of renamedMembers(known, own, seen)) {
        renames.push({ owner, place, from, to })
        for (const each of [before, now]) renameMember(asNode(each), place, from, to)
      }
    }
    forEachChild(before, shape, (key, child, inside) => {
      const own = fieldOf(mine, key)
      if (own !== undefined) visit(child, own, fieldOf(now, key), inside, [...owner, key])
    })
  }
  visit(base, ours, theirs, object('document'), [])
  return renames
}

/** Puts the names of traffic back, so that the next merge finds the same renamings. */
export function restoreMemberNames(document: Node, renames: readonly MemberRename[]): void {
  for (const { owner, place, from, to } of [...renames].reverse())
    renameMember(asNode(valueAt(document, owner)), place, to, from)
}

function placesIn(shape: Shape): string[] {
  if (shape.is !== 'object') return []
  if (shape.kind === 'schema') return ['property']
  return shape.kind === 'operation' ? ['query', 'header', 'cookie'] : []
}

function membersOf(owner: unknown, place: string): Map<string, unknown> {
  if (place === 'property') return new Map(Object.entries(asNode(fieldOf(owner, 'properties'))))
  const parameters = asList(fieldOf(owner, 'parameters')).map(asNode)
  return new Map(parameters.filter((each) => each.in === place).map((each) => [String(each.name), each]))
}

/** A member that is gone and one that is new are the same if each is like the other, and like no third. */
function renamedMembers(
  known: Map<string, unknown>,
  own: Map<string, unknown>,
  seen: Map<string, unknown>,
): [from: string, to: string][] {
  const added = [...own.keys()].filter((name) => !known.has(name) && !seen.has(name))
  const gone = [...known.keys()].filter((name) => !own.has(name))
  if (added.length * gone.length > MAX_COMPARISONS) return []
  const pairs = gone.flatMap((from): [string, string][] => {
    const respelt = added.filter((to) => lettersOf(to) === lettersOf(from))
    const likely = respelt.length > 0 ? respelt : added.filter((to) => areAlike(known.get(from), own.get(to)))
    return likely.length === 1 ? [[from, likely[0]!]] : []
  })
  return pairs.filter(([, to]) => pairs.filter(([, other]) => other === to).length === 1)
}

function lettersOf(name: string): string {
  return name.toLowerCase().replace(/[-_]/g, '')
}

/** A type alone says too little: it takes the same component, mostly the same fields, or the same samples. */
function areAlike(generated: unknown, own: unknown): boolean {
  if (!isObject(generated) || !isObject(own)) return false
  if (referenceOf(generated) !== undefined) return referenceOf(generated) === referenceOf(own)
  const fields = Object.keys(asNode(generated.properties))
  if (fields.length > 0)
    return fields.filter((name) => fieldOf(own.properties, name)).length > fields.length / 2
  const sample = ['examples', 'example', 'enum'].find((key) => key in generated)
  if (sample) return JSON.stringify(generated[sample], exactAsNumber) === JSON.stringify(own[sample])
  const inner = ['schema', 'items'].find((key) => key in generated)
  if (inner) return areAlike(generated[inner], own[inner])
  return UNIONS.some((key) => areAlike(asList(generated[key])[0], asList(own[key])[0]))
}

function exactAsNumber(_key: string, value: unknown): unknown {
  return value instanceof ExactNumber ? Number(value.text) : value
}

function renameMember(owner: Node, place: string, from: string, to: string): void {
  const member = membersOf(owner, place).get(from)
  if (member === undefined) return
  if (place !== 'property') return void (asNode(member).name = to)
  replaceField(asNode(owner.properties), from, Object.fromEntries([[to, member]]))
  if (Array.isArray(owner.required))
    owner.required = owner.required.map((name) => (name === from ? to : name))
}
