// Decides what counts as news where the last merge has nothing to say.
import { isObject } from '../../../shared/exact-json'
import { asNode, copyOf, fieldOf, setField, type Node } from '../document/nodes'
import { referenceOf } from '../document/references'
import { object, type Shape } from '../document/shapes'
import { shapeInside } from '../document/walk'
import { isParameterList, parametersByKey } from './parameter-lists'

/**
 * Where the user wrote something before traffic showed it, `base` is made to say that they had seen
 * traffic's version and preferred theirs. Only members that they lack are then news: operations,
 * parameters, statuses, media types and properties. Where they deleted a path or all parameters, `news`
 * is cut down to the members that they never saw.
 */
export function assumeBase(base: Node, ours: Node, news: Node, shape: Shape = object('document')): void {
  for (const [key, theirs] of Object.entries(news)) {
    const [before, mine, inside] = [fieldOf(base, key), fieldOf(ours, key), shapeInside(shape, key)]
    if (mine === null && before === undefined) {
      if (holdsMembers(inside)) setField(base, key, null)
    } else if (mine === undefined || mine === null) {
      const unseen = before === undefined ? undefined : unseenMembers(before, theirs, inside)
      if (!unseen) continue
      setField(news, key, unseen)
      if (mine === null) setField(base, key, null)
      else delete base[key]
    } else if (before === undefined) {
      if (!isContradiction(shape, key, mine, theirs)) setField(base, key, covered(theirs, mine, inside))
    } else if (isParameterList(inside) && Array.isArray(before)) {
      const [known, own, seen] = [parametersByKey(before), parametersByKey(mine), parametersByKey(theirs)]
      assumeBase(known, own, seen, { is: 'map', of: object('parameter') })
      setField(base, key, Object.values(known))
    } else if (inside && isObject(before) && isObject(mine) && isObject(theirs))
      assumeBase(before, mine, theirs, inside)
  }
}

/** `theirs` without the members that `ours` lacks. */
function covered(theirs: unknown, ours: unknown, shape: Shape | undefined): unknown {
  if (ours === null && holdsMembers(shape)) return null
  if (isParameterList(shape) && Array.isArray(ours))
    return Object.values(
      asNode(covered(parametersByKey(theirs), parametersByKey(ours), { is: 'map', of: object('parameter') })),
    )
  if (!shape || !isObject(theirs) || !isObject(ours)) return copyOf(theirs)
  const isNews = (key: string): boolean =>
    Object.hasOwn(ours, key)
      ? isContradiction(shape, key, ours[key], theirs[key])
      : isMember(shape, key, ours)
  const kept = Object.keys(theirs).filter((key) => !isNews(key))
  return Object.fromEntries(
    kept.map((key) => [key, covered(theirs[key], fieldOf(ours, key), shapeInside(shape, key))]),
  )
}

/** A key such as `paths:` with nothing after it lacks all its members, as `paths: {}` does. */
function holdsMembers(shape: Shape | undefined): boolean {
  if (shape?.is === 'object') return ['paths', 'pathItem', 'responses', 'components'].includes(shape.kind)
  return shape?.is === 'map' || isParameterList(shape)
}

export function isMember(shape: Shape, key: string, ours: Node): boolean {
  if (shape.is !== 'object') return shape.is === 'map'
  if (referenceOf(ours) !== undefined) return false
  if (shape.kind === 'responses') return !Object.hasOwn(ours, `${key[0]}XX`)
  if (shape.kind === 'pathItem') return key !== 'servers'
  return ['paths', 'components'].includes(shape.kind) || (shape.kind === 'operation' && key === 'parameters')
}

/** Traffic has values of a type that the user's schema rules out. */
export function isContradiction(shape: Shape, key: string, ours: unknown, theirs: unknown): boolean {
  if (shape.is !== 'object' || shape.kind !== 'schema' || key !== 'type') return false
  const allowed = [ours, 'null'].flat()
  return [theirs]
    .flat()
    .some((type) => !allowed.includes(type) && !(type === 'integer' && allowed.includes('number')))
}

function unseenMembers(base: unknown, theirs: unknown, shape: Shape | undefined): unknown {
  const isList = isParameterList(shape)
  if (!isList && !(shape?.is === 'object' && ['paths', 'pathItem'].includes(shape.kind))) return undefined
  const [known, now] = isList
    ? [parametersByKey(base), parametersByKey(theirs)]
    : [asNode(base), asNode(theirs)]
  const unseen = Object.entries(now).filter(([key]) => key === 'servers' || !Object.hasOwn(known, key))
  // A path's own servers come along with a new method, and never alone.
  if (unseen.every(([key]) => key === 'servers')) return undefined
  return isList ? unseen.map(([, parameter]) => parameter) : Object.fromEntries(unseen)
}
