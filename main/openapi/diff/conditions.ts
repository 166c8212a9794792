// What an object must have only at times: `if` with `then` and `else`, `dependentRequired` and `dependentSchemas`.
import { entryOf } from '../../inference/collections'
import { asNode, isExtension, type Located } from '../document/nodes'
import { listValues } from '../schemas/constraints'
import { valueKey, Variant, type Schema } from '../schemas/variant'
import { fingerprintOf } from './fingerprint'
import type { Difference } from './rules'

export const CONDITION_KEYWORDS = ['if', 'then', 'else', 'dependentRequired', 'dependentSchemas']

const PLAIN_KEYWORD = /^(?:type|properties|required|allOf|\$ref|\$comment|title|description|examples?)$/

/** What applies under one condition. */
interface Branch {
  /** Such as `when "card" is there`. */
  when: string
  /** The `if`, for its `then`. */
  test?: Variant
  schemas: Schema[]
}

export interface ConditionChanges {
  differences: { difference: Difference; field?: string }[]
  /** The fields that a branch limits, as they are there on each side. */
  below: { step: string; old: Schema; now: Schema }[]
}

export function conditionChanges(old: Variant, now: Variant): ConditionChanges {
  const changes: ConditionChanges = { differences: [], below: [] }
  const [before, after] = [branchesOf(old), branchesOf(now)]
  const dropped = new Set([...before].flatMap(([key, branch]) => (after.has(key) ? [] : [branch])))
  for (const [key, branch] of after) {
    const reworded = before.has(key)
      ? undefined
      : [...dropped].find((each) => demandsOf(each) === demandsOf(branch))
    if (reworded?.test && branch.test) {
      dropped.delete(reworded)
      changes.differences.push({ difference: testDifference(reworded, branch) })
    } else compareBranches([old, before.get(key)], [now, branch], changes)
  }
  for (const branch of dropped) compareBranches([old, branch], [now, undefined], changes)
  return changes
}

function branchesOf({ conditionalParts, set }: Variant): Map<string, Branch> {
  const branches = new Map<string, Branch>()
  for (const { node, path } of conditionalParts) {
    const add = (key: string, when: string, value: unknown, at: string[], test?: Variant): void => {
      if (value !== undefined)
        entryOf(branches, key, () => ({ when, test, schemas: [] })).schemas.push(
          set.of(value, [...path, ...at]),
        )
    }
    for (const keyword of ['dependentRequired', 'dependentSchemas'])
      for (const [name, value] of Object.entries(asNode(node[keyword])))
        add(`has ${name}`, `when "${name}" is there`, Array.isArray(value) ? { required: value } : value, [
          keyword,
          name,
        ])
    if (node.if === undefined) continue
    const test = set.of(node.if, [...path, 'if'])
    const [key, words] = [fingerprintOf(test), describeTest(test)]
    add(`then ${key}`, `when ${words}`, node.then, ['then'], test.variants[0])
    add(`else ${key}`, `unless ${words}`, node.else, ['else'])
  }
  return branches
}

function describeTest({ variants: [test, another] }: Schema): string {
  const names = test && !another ? new Set([...test.properties.keys(), ...test.required]) : []
  const facts = Array.from(names, (name) => {
    const values = valuesOf(test!, name)
    return `"${name}" ${values ? `is ${listValues(values)}` : test!.properties.has(name) ? 'fits "if"' : 'is there'}`
  })
  return facts.join(' and ') || '"if" holds'
}

function valuesOf(test: Variant, name: string): string[] | undefined {
  const values = test.properties.get(name)?.variants[0]?.values
  return values && [...values.keys()]
}

function demandsOf({ schemas }: Branch): string {
  return schemas.map((schema) => fingerprintOf(schema)).join()
}

/** The same demands under another `if`. */
function testDifference(old: Branch, now: Branch): Difference {
  const admitsMore = (a: Variant, b: Variant): boolean =>
    [...b.required].some((name) => !a.required.has(name)) ||
    [...b.properties.keys()].some((name) => {
      const [ours, theirs] = [valuesOf(a, name), valuesOf(b, name)]
      return !a.properties.has(name) || (theirs && (ours?.some((value) => !theirs.includes(value)) ?? true))
    })
  const [widens, narrows] = [admitsMore(now.test!, old.test!), admitsMore(old.test!, now.test!)]
  if (!widens && !narrows)
    return { rule: 'not-comparable', message: '"if" changed. Check what it allows now.' }
  const rule = widens && narrows ? 'constraint-changed' : widens ? 'condition-added' : 'condition-removed'
  return { rule, message: 'The condition of "then" changed.', before: old.when, after: now.when }
}

type Side = [whole: Variant, branch: Branch | undefined]

function compareBranches(old: Side, now: Side, { differences, below }: ConditionChanges): void {
  const { when } = (now[1] ?? old[1])!
  const [before, after] = [old, now].map(
    ([{ set }, branch]) => new Variant(set, 'object', partsOf(branch)),
  ) as [Variant, Variant]
  for (const field of new Set([...before.required, ...after.required])) {
    const isRequired = after.required.has(field)
    if (isRequired === before.required.has(field) || old[0].required.has(field) || now[0].required.has(field))
      continue
    const message = `The field is ${isRequired ? 'now' : 'no longer'} required ${when}.`
    differences.push({
      field,
      difference: { rule: isRequired ? 'condition-added' : 'condition-removed', message },
    })
  }
  for (const name of new Set([...before.properties.keys(), ...after.properties.keys()])) {
    const within = (whole: Variant, branch: Variant): Schema =>
      whole.set.allOf([whole, branch].flatMap(({ properties }) => properties.get(name)?.targets ?? []))
    below.push({ step: `${name} (${when})`, old: within(old[0], before), now: within(now[0], after) })
  }
  const [was, is] = [otherDemandsOf(old[1]), otherDemandsOf(now[1])]
  if (was === is) return
  const [rule, verb] =
    was && is
      ? (['not-comparable', 'changed'] as const)
      : is
        ? (['condition-added', 'was added'] as const)
        : (['condition-removed', 'was dropped'] as const)
  differences.push({ difference: { rule, message: `A rule that applies ${when} ${verb}.` } })
}

function partsOf(branch: Branch | undefined): Located[] {
  return branch?.schemas.flatMap(({ variants }) => (variants.length === 1 ? variants[0]!.parts : [])) ?? []
}

/** Empty for a branch that only requires and limits fields. */
function otherDemandsOf(branch: Branch | undefined): string {
  const unions = branch?.schemas.filter(({ variants }) => variants.length !== 1) ?? []
  const keywords = partsOf(branch).flatMap(({ node }) =>
    Object.entries(node).filter(([key]) => !PLAIN_KEYWORD.test(key) && !isExtension(key)),
  )
  return [...unions.map((schema) => `(${fingerprintOf(schema)})`), ...keywords.map(valueKey)].sort().join()
}
