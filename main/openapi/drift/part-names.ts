// Short names for the parts of a description, such as `Pet.owner.name`, `GET /pets 404` or `GET /pets ?limit`.
// Reports call a cause by one, and the project file lists them under `deleted`.
import type { DocumentPath } from '../../../shared/spec-problems'
import { asNode, valueAt, type Node } from '../document/nodes'
import { covers, operationLabel, parameterNamesIn, templateKey, type Operation } from '../document/operations'
import { fieldText } from '../schemas/mismatch'

const STEPS: Record<string, string> = { items: '[]', additionalProperties: '*', unevaluatedProperties: '*' }
/** Keywords that are followed by a key or an index, which a name leaves out. */
const KEYED = ['allOf', 'anyOf', 'oneOf', 'prefixItems', 'patternProperties', 'dependentSchemas']

/** An operation and perhaps a part of it, or a component and a field. */
export const PART_NAME =
  /^(?:[A-Z][A-Z-]* +\/\S*(?: +(?:\?|(?:request|default|\d(?:\d\d|XX|xx))(?: +|$))\S?.*)?|[\w.-]+(?:[.[]| \S+\/)\S.*)$/

/** The part need not be there yet. */
export function partName(document: Node, path: DocumentPath): string {
  const keys = path.map(String)
  const isComponent = keys[0] === 'components'
  const words = [keys[isComponent ? 2 : 1] ?? '']
  let index = isComponent ? 3 : 2
  const isSchema = isComponent && keys[1] === 'schemas'
  for (; !isSchema && index < keys.length && !/^(?:x-)?(?:itemS|s)chema$/.test(keys[index]!); index++) {
    const key = keys[index]!
    if (key === 'requestBody') words.push('request')
    else if (key === 'responses') words.push(keys[++index]!)
    else if (key === 'headers') words.push(`header ${keys[++index]}`)
    else if (key === 'parameters') words.push(parameterName(valueAt(document, path.slice(0, ++index + 1))))
    else if (key === 'content') words.push(...keys.slice(++index, index + 1 === keys.length ? undefined : 0))
    else words.unshift(key.endsWith('additionalOperations') ? keys[++index]! : key.toUpperCase())
  }
  const steps = stepsOf(keys.slice(index))
  if (isComponent && words.length === 1) return fieldText([words[0]!, ...steps])
  return [...words, fieldText(steps)].filter(Boolean).join(' ')
}

/** Equal for names that differ only in what they call path parameters. */
export function partKey(name: string): string {
  return templateKey(name.trim().replace(/ +/g, ' '))
}

/**
 * The keys that these names have among `operations`. Where `/users/ann` has become a case of `/users/{id}`, the
 * parts of the one stand for those of the other. A whole operation does not, since the template has other requests too.
 */
export function partKeysIn(operations: readonly Operation[], names: readonly string[]): Set<string> {
  const keys = new Set(names.map(partKey))
  for (const key of Array.from(keys)) {
    const [, method, path = '', part] = /^([A-Z-]+) (\/\S*) (.+)$/.exec(key) ?? []
    if (!part || keys.has(`${method} ${path}`)) continue
    const looseness = ({ template }: Operation): number => parameterNamesIn(template).length
    const [heir] = operations
      .filter((each) => each.method === method && covers(each.template, path))
      .sort((a, b) => looseness(a) - looseness(b))
    if (heir) keys.add(partKey(`${operationLabel(heir)} ${part}`))
  }
  return keys
}

export function parameterName(parameter: unknown): string {
  const { name, in: place } = asNode(parameter)
  return place === 'query' ? `?${name}` : place === 'path' ? `{${name}}` : `${place} ${name}`
}

function stepsOf(keys: readonly string[]): string[] {
  const steps: string[] = []
  for (let index = 0; index < keys.length; index++) {
    const key = keys[index]!
    if (key === 'properties') steps.push(keys[++index]!)
    else if (KEYED.includes(key)) index++
    else if (Object.hasOwn(STEPS, key)) steps.push(STEPS[key]!)
  }
  return steps
}
