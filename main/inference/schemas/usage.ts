import { addCount, entryOf } from '../collections'
import { isKindField, isOwnIdField, isWrapperKey } from '../vocabulary'
import { labelBelow, labelOfKey } from './labels'
import { fieldsAndRest, typesWithin, type ObjectType, type Position } from './types'

/** A whole body, with the names that its operation suggests for it. */
export interface Root {
  position: Position
  /** For the thing that the operation is about. */
  label: string
  /** For an object that only wraps that thing, or that is no thing at all. */
  wrapperLabel: string
  /** What the thing belongs to, which tells it from others of its name. */
  owner: string
  /** All that it belongs to. */
  owners: string
  /** What the operation does, such as `list pets`. */
  act: string
  /** Of the API, where the path names one. */
  version: number
  /** How much the labels count: more for `GET /pets/{id}` than for `POST /pets/{id}/adopt`. */
  weight: number
}

/** Where a type stands, and what it is called there. */
export interface Usage {
  places: number
  votes: Map<string, number>
  /** From the most telling place: what the thing is called, and what it belongs to. */
  label: string
  owner: string
  /** The body that holds that place. */
  root: Root
  /** Some operation answers with it, bare or in an envelope. */
  isSubject: boolean
  isBody: boolean
}

const OWN_TAG_WEIGHT = 20

export function surveyUsage(roots: readonly Root[]): Map<ObjectType, Usage> {
  const usages = new Map<ObjectType, Usage>()
  const visit = (type: ObjectType, label: string, owner: string, root: Root): Usage => {
    const usage = entryOf(usages, type, () => ({
      places: 0,
      votes: new Map(),
      label,
      owner,
      root,
      isSubject: false,
      isBody: false,
    }))
    usage.places++
    return usage
  }
  for (const root of [...roots].sort((a, b) => b.weight - a.weight)) {
    const { position, label, wrapperLabel, owner, weight } = root
    for (const type of typesWithin(position)) {
      const usage = visit(type, label, owner, root)
      const isAnswer = type.side === 'response'
      usage.isBody = true
      usage.isSubject ||= isAnswer && hasIdentity(type)
      addCount(usage.votes, isAnswer && !isEnvelope(type) ? label : wrapperLabel, weight)
    }
  }
  // The loop also reaches the types that it adds.
  for (const [type, usage] of usages) {
    const tag = ownTagOf(type)
    if (tag) addCount(usage.votes, tag, OWN_TAG_WEIGHT)
    const label = tag ?? usage.label
    const holdsSubject = usage.isBody && type.side === 'response' && isEnvelope(type)
    for (const [key, field] of fieldsAndRest(type)) {
      for (const innerType of typesWithin(field)) {
        const innerLabel = labelBelow(label, key)
        const inner = visit(
          innerType,
          innerLabel,
          innerLabel.startsWith(label) ? usage.owner : label,
          usage.root,
        )
        inner.isSubject ||= holdsSubject && hasIdentity(innerType)
        addCount(inner.votes, innerLabel, holdsSubject ? 2 : 1)
      }
    }
  }
  return usages
}

function hasIdentity({ fields }: ObjectType): boolean {
  return [...fields.keys()].some(isOwnIdField)
}

function isEnvelope(type: ObjectType): boolean {
  const { fields, isEntity } = type
  if (isEntity || hasIdentity(type) || fields.has('name')) return false
  return [...fields].some(
    ([key, field]) => typesWithin(field).length > 0 && (isWrapperKey(key) || fields.size <= 3),
  )
}

/** What the objects call themselves, as in `"object": "customer"`. */
function ownTagOf({ fields, count }: ObjectType): string | undefined {
  const isReference = fields.size === 2 && fields.has('id')
  for (const [key, { choices }] of fields) {
    if (choices?.size !== 1 || !isKindField(key)) continue
    const [[tag, seen]] = [...choices] as [[string, number]]
    // Elsewhere `type` is mostly a property of the thing, of which one value happened to be seen.
    const namesTheType = key !== 'type' || fields.has('attributes') || isReference
    if (seen === count && namesTheType && tag !== 'list')
      return `${labelOfKey(tag)}${isReference ? ' reference' : ''}`
  }
  return undefined
}
