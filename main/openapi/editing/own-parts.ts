// What the user wrote before traffic showed it stays theirs, also where the two agree. To a merge by key it
// would look like traffic's from then on, so the base that one merge leaves for the next has it marked.
import { isObject } from '../../../shared/exact-json'
import { asNode, copyOf, fieldOf, setField, textsOf, type Node } from '../document/nodes'
import { object, type Shape } from '../document/shapes'
import { shapeInside } from '../document/walk'
import { isContradiction, isMember } from './assume-base'
import { isParameterList, parametersByKey } from './parameter-lists'

/** Lists the keys of an object that are the user's. It is inside the object, so that it follows any renaming. */
const MARK = 'x-wharf-own'
/** In that list: the object as a whole. */
const WHOLE = ''

/** The keys of these are names, so they cannot hold a mark. */
const NAMING_KINDS = ['paths', 'responses', 'components', 'callback']

/** Takes the marks out of `base`, along with whatever of the user's `theirs` could change or remove. */
export function forgetOwnParts(base: Node, ours: Node, theirs: Node): void {
  const visit = (before: unknown, mine: unknown, now: unknown, shape: Shape): void => {
    const own = marksOf(before, shape)
    if (own.length > 0) delete asNode(before)[MARK]
    const [myParts, theirParts] = [partsOf(mine, shape), partsOf(now, shape)]
    for (const [key, part] of Object.entries(partsOf(before, shape))) {
      const [myPart, theirPart] = [fieldOf(myParts, key), fieldOf(theirParts, key)]
      const inside = shapeInside(shape, key)
      const isOwn = myPart !== undefined && (own.includes(key) || marksOf(part, inside).includes(WHOLE))
      const isWhole = !inside || !hasParts(part, inside)
      if (isOwn && (theirPart === undefined || isWhole)) remove(before, key, part)
      else if (!isWhole) visit(part, myPart, theirPart, inside)
    }
    // As at the first meeting, only members are news to it: not a format, say, or a union.
    for (const [key, part] of own.includes(WHOLE) && isObject(mine) ? Object.entries(theirParts) : [])
      if (fieldOf(mine, key) === undefined && !isMember(shape, key, asNode(mine)))
        setField(asNode(before), key, copyOf(part))
  }
  visit(base, ours, theirs, object('document'))
}

/** Marks in `next` what `ours` has, and `base` lacks or has marked. */
export function markOwnParts(next: Node, base: Node, ours: Node): void {
  const visit = (after: unknown, before: unknown, mine: unknown, shape: Shape): void => {
    const known = marksOf(before, shape)
    const own = before === undefined || known.includes(WHOLE) ? [WHOLE] : []
    const [oldParts, myParts] = [partsOf(before, shape), partsOf(mine, shape)]
    for (const [key, part] of Object.entries(partsOf(after, shape))) {
      const [oldPart, myPart, inside] = [
        fieldOf(oldParts, key),
        fieldOf(myParts, key),
        shapeInside(shape, key),
      ]
      // A clash that has been settled must not come up again.
      if (myPart === undefined || isContradiction(shape, key, myPart, part)) continue
      if (!isIdentity(shape, key) && (oldPart === undefined || known.includes(key))) own.push(key)
      if (inside && hasParts(part, inside)) visit(part, oldPart, myPart, inside)
    }
    if (own.length > 0 && canHoldMark(after, shape)) after[MARK] = own
  }
  visit(next, base, ours, object('document'))
}

export function hasOwnParts(part: unknown): boolean {
  return fieldOf(part, MARK) !== undefined
}

/** The base cannot do without these, since a parameter is found by them. */
function isIdentity(shape: Shape, key: string): boolean {
  return shape.is === 'object' && shape.kind === 'parameter' && ['name', 'in', '$ref'].includes(key)
}

function canHoldMark(value: unknown, shape: Shape | undefined): value is Node {
  return isObject(value) && shape?.is === 'object' && !NAMING_KINDS.includes(shape.kind)
}

function marksOf(value: unknown, shape: Shape | undefined): string[] {
  return canHoldMark(value, shape) ? textsOf(value[MARK]) : []
}

/** Any other list is one value. */
function hasParts(value: unknown, shape: Shape): boolean {
  return isParameterList(shape) ? Array.isArray(value) : isObject(value)
}

function partsOf(value: unknown, shape: Shape): Node {
  return isParameterList(shape) ? parametersByKey(value) : asNode(value)
}

function remove(holder: unknown, key: string, part: unknown): void {
  if (Array.isArray(holder)) holder.splice(holder.indexOf(part), 1)
  else delete asNode(holder)[key]
}
