import { byFrequency, claimName, countShared } from '../collections'
import { pascalCase, wordsOf } from '../words'
import { fieldsAndRest, typesWithin, type ObjectType, type Side } from './types'
import { surveyUsage, type Root, type Usage } from './usage'

const LONGEST_NAME_WORDS = 6
const SUFFIXES: Record<Side, string> = { response: '', request: 'input', partial: 'update', text: '' }
/** With this share of the smaller one's keys in common, two types are views of one thing. */
const SAME_THING = 0.7

/** Chooses the types that deserve a component, and names them. */
export function nameComponents(roots: readonly Root[]): Map<ObjectType, string> {
  const components = [...surveyUsage(roots)]
    .filter(([type, usage]) => deservesName(type, usage))
    .map(([type, usage]) => ({
      type,
      usage,
      standing: Math.max(...usage.votes.values()) * Math.log2(2 + type.fields.size),
    }))
  // The best known types choose first, and so get the plainest names.
  components.sort((a, b) => b.standing - a.standing || a.type.id - b.type.id)

  const holders = new Map<string, ObjectType>()
  const taken = new Set<string>()
  const names = new Map<ObjectType, string>()
  for (const { type, usage } of components) {
    const choices = nameChoices(type, usage, holders)
    const name = claimName(taken, choices.find((choice) => !taken.has(choice)) ?? choices[0]!)
    holders.set(name, type)
    names.set(type, name)
  }
  return names
}

/** A type that is used twice is always named, unless it is tiny. That also ends every recursion. */
function deservesName(type: ObjectType, { places, isSubject, isBody }: Usage): boolean {
  const fields = fieldsAndRest(type)
  if (type.side === 'text' || fields.length === 0) return false
  const isTiny =
    fields.length === 1 && typesWithin(fields[0]![1]).length === 0 && !(isBody && type.side === 'response')
  return (places > 1 && !isTiny) || type.isEntity || isSubject
}

function nameChoices(type: ObjectType, { votes, owner }: Usage, holders: Map<string, ObjectType>): string[] {
  const [best = '', ...others] = byFrequency(votes)
  const suffix = best.endsWith('request') ? '' : SUFFIXES[type.side]
  const nameOf = (label: string): string => {
    const words = wordsOf(`${label} ${suffix}`).filter((word, index, all) => word !== all[index - 1])
    const name = pascalCase(words.slice(-LONGEST_NAME_WORDS))
    return /^[A-Z]/.test(name) ? name : `Item${name}`
  }
  const qualified = owner && !best.includes(owner) ? [`${owner} ${best}`] : []
  const holder = holders.get(nameOf(best))
  const isView =
    holder &&
    countShared(type.fields, holder.fields) >= SAME_THING * Math.min(type.fields.size, holder.fields.size)
  const view = isView ? [`${best} ${type.fields.size < holder.fields.size ? 'summary' : 'detail'}`] : []
  return [
    best,
    ...view,
    ...qualified,
    ...others.slice(0, 2),
    ...qualified.map((label) => `${label} summary`),
  ].map(nameOf)
}
