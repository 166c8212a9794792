import { byFrequency, countShared } from '../collections'
import { claimFirstFree } from '../distinct-names'
import { pascalCase, wordsOf } from '../words'
import { isDataKey } from './labels'
import { fieldsAndRest, typesWithin, type ObjectType, type Side } from './types'
import { surveyUsage, type Root, type Usage } from './usage'

const LONGEST_NAME_WORDS = 6
const SUFFIXES: Record<Side, string> = {
  response: '',
  request: 'input',
  partial: 'update',
  text: '',
  encoded: '',
}
/** With this share of the smaller one's keys in common, two types are views of one thing. */
const SAME_THING = 0.7

/** Many things have their own of these, so the first to be seen does not take the bare name. */
const FAMILY_LABEL =
  /^(?:link|meta|metadata|included|option|setting|config|detail|property|parent|source|\w+(?: \w+)? by)$/

interface Component {
  type: ObjectType
  usage: Usage
}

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

  const holders = new Map<string, Component>()
  const taken = new Set<string>()
  for (const component of components) {
    const keys = [...component.type.fields.keys()].sort()
    holders.set(claimFirstFree(taken, nameChoices(component, holders), keys.join()), component)
  }
  return new Map(Array.from(holders, ([name, { type }]) => [type, name]))
}

/** A type that is used twice is always named, unless it is tiny. That also ends every recursion. */
function deservesName(type: ObjectType, { places, isSubject, isBody }: Usage): boolean {
  const fields = fieldsAndRest(type)
  if (type.side === 'text' || fields.length === 0) return false
  const isTiny =
    fields.length === 1 && typesWithin(fields[0]![1]).length === 0 && !(isBody && type.side === 'response')
  return (places > 1 && !isTiny) || type.isEntity || isSubject
}

function nameChoices({ type, usage }: Component, holders: Map<string, Component>): string[] {
  const { votes, owner, root } = usage
  const [best = '', ...others] = byFrequency(votes)
  const suffix = best.endsWith('request') ? '' : SUFFIXES[type.side]
  const nameOf = (label: string): string => {
    const words = wordsOf(`${label} ${suffix}`).filter((word, index, all) => word !== all[index - 1])
    const name = pascalCase(words.slice(-LONGEST_NAME_WORDS))
    return /^[A-Z]/.test(name) ? name : `Item${name}`
  }
  const qualified = owner && !best.includes(owner) ? `${owner} ${best}` : best
  const first = FAMILY_LABEL.test(best) ? qualified : best
  const holder = holders.get(nameOf(first))
  if (!holder) return [nameOf(first)]
  const { fields } = holder.type
  const isView = countShared(type.fields, fields) >= SAME_THING * Math.min(type.fields.size, fields.size)
  const ownKeys = [...type.fields.keys()].filter(
    (key) => !fields.has(key) && /^\D+$/.test(key) && !isDataKey(key),
  )
  const view = `${first} ${type.fields.size < fields.size ? 'summary' : 'detail'}`
  return [
    first,
    root.version > 0 &&
      root.version < holder.usage.root.version &&
      usage.isSubject &&
      holder.usage.isSubject &&
      `legacy ${first}`,
    isView && view,
    qualified,
    ...others.slice(0, 2),
    !best.includes(root.label) && `${root.label} ${best}`,
    `${root.owners} ${best}`,
    root.act.endsWith(best)
      ? `${root.act} ${type.side === 'response' ? 'result' : ''}`
      : `${root.act} ${best}`,
    ...ownKeys.slice(0, 3).map((key) => `${first} with ${key}`),
    view,
    `other ${first}`,
  ]
    .filter((label) => label !== false)
    .map(nameOf)
}
