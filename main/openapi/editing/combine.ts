import { isObject, stringifyExact } from '../../../shared/exact-json'
import { asList, fieldOf, setField, type Node } from '../document/nodes'
import { newParameters } from './parameter-lists'

export const UNIONS = ['anyOf', 'oneOf', 'allOf']

/** Limits that hold for both only if both have them alike. */
const LIMITS = /^(?:format|pattern|const|(?:min|max)\w+)$/

/**
 * Two generated parts that the user describes as one. It allows whatever either does: it has the members of
 * both, and requires what both require. In wording, the first wins.
 */
export function combine(first: unknown, second: unknown): unknown {
  if (first === undefined || (isObject(first) && Object.keys(first).length === 0)) return second ?? first
  if (!isObject(first) || !isObject(second) || Object.keys(second).length === 0) return first
  if (first.$ref !== second.$ref || [first, second].some(isUnion) || kindOf(first) !== kindOf(second))
    return either(first, second)
  const both: Node = {}
  for (const key of new Set([...Object.keys(first), ...Object.keys(second)])) {
    const value = combineField(key, fieldOf(first, key), fieldOf(second, key))
    if (value !== undefined) setField(both, key, value)
  }
  return both
}

/** One `type` can say `null` and any number as well, in every version of OpenAPI. */
function kindOf({ type }: Node): string {
  const types = [type].flat().filter((name) => typeof name === 'string' && name !== 'null')
  return types.join().replace('integer', 'number')
}

function isUnion(schema: Node): boolean {
  return UNIONS.some((key) => Array.isArray(schema[key]))
}

function either(first: Node, second: Node): Node {
  if (stringifyExact(first) === stringifyExact(second)) return first
  const members = [first, second].flatMap((schema) => asList(schema.anyOf ?? schema.oneOf ?? [schema]))
  return { anyOf: [...new Map(members.map((member) => [stringifyExact(member), member])).values()] }
}

function combineField(key: string, first: unknown, second: unknown): unknown {
  if (isObject(first) || isObject(second)) return combine(first, second)
  if (key === 'type') {
    const types = [...new Set([first, second].flat())].filter(
      (type, _index, all) => type !== 'integer' || !all.includes('number'),
    )
    return types.length === 1 ? types[0] : types
  }
  if (!Array.isArray(first) || !Array.isArray(second)) {
    const isLimit = LIMITS.test(key) || key === 'required' || key === 'enum'
    return isLimit && first !== second ? undefined : (first ?? second)
  }
  if (key === 'required') {
    const shared = first.filter((name) => second.includes(name))
    return shared.length > 0 ? shared : undefined
  }
  if (key === 'enum') return [...new Set([...first, ...second])]
  return key === 'parameters' ? [...first, ...newParameters(first, second)] : first
}
