import { ExactNumber, isObject } from '../../../shared/exact-json'
import { fieldNamed, GRAMMAR } from '../document/grammar'
import { isExtension, type Node } from '../document/nodes'
import { isInVersion, listOf, type Field, type Kind, type Shape } from '../document/shapes'
import { quotedList, type Validation } from './context'
import { checkReference } from './reference-rules'
import { RULES } from './rules'
import { didYouMean } from './did-you-mean'

const REQUIRED_FIELDS = Object.fromEntries(
  Object.entries(GRAMMAR).map(([kind, { fields }]) => [
    kind,
    Object.keys(fields).filter((name) => fields[name]!.required),
  ]),
) as Record<Kind, string[]>

/** Checks a value and all inside it against the grammar, and each object against the rules of its kind. */
export function checkShape(value: unknown, shape: Shape, validation: Validation): void {
  switch (shape.is) {
    case 'anything':
      return
    case 'text':
      if (typeof value === 'string') return
      return mustBe(typeof value === 'object' ? 'text' : 'text: put it in quotes', validation)
    case 'boolean':
      return typeof value === 'boolean' ? undefined : mustBe('true or false', validation)
    case 'number':
      return typeof value === 'number' || value instanceof ExactNumber
        ? undefined
        : mustBe('a number', validation)
    case 'count':
      if (value instanceof ExactNumber || (Number.isInteger(value) && (value as number) >= 0)) return
      return mustBe('a whole number, 0 or more', validation)
    case 'choice':
      return shape.values.includes(value as string) ? undefined : mustBe(quotedList(shape.values), validation)
    case 'list':
      if (!Array.isArray(value)) return mustBe('a list', validation)
      for (let index = 0; index < value.length; index++)
        checkInside(index, value[index], shape.of, validation)
      return
    case 'map':
      if (!isObject(value)) return mustBe('an object', validation)
      for (const key in value) checkInside(key, value[key], shape.of, validation)
      return
    case 'object':
      if (isObject(value)) return checkObject(value, shape.kind, validation)
      if (Array.isArray(value) && validation.path.at(-1) === 'items' && validation.isInOlderDialect)
        return checkShape(value, listOf(shape), validation)
      if ((shape.kind !== 'schema' && shape.kind !== 'swaggerSchema') || !isBooleanSchema(value, validation))
        mustBe('an object', validation)
  }
}

function checkInside(key: string | number, value: unknown, shape: Shape, validation: Validation): void {
  validation.path.push(key)
  checkShape(value, shape, validation)
  validation.path.pop()
}

function mustBe(what: string, validation: Validation): void {
  validation.error(`${validation.subject} must be ${what}.`)
}

function isBooleanSchema(value: unknown, { version, path }: Validation): boolean {
  return typeof value === 'boolean' && (version > '3.0' || path.at(-1) === 'additionalProperties')
}

function checkObject(node: Node, kind: Kind, validation: Validation): void {
  if (node.$ref !== undefined && !checkReference(node, kind, validation)) return
  const { entries, label } = GRAMMAR[kind]
  for (const key in node) {
    const value = node[key]
    const field = fieldNamed(kind, key)
    if (value === undefined || key === '$ref') continue
    if (field && isInVersion(field, validation.version)) checkInside(key, value, field, validation)
    else if (isExtension(key)) continue
    else if (entries) checkInside(key, value, entries, validation)
    else reportUnknownField(key, field, kind, validation)
  }
  for (const name of REQUIRED_FIELDS[kind])
    if (node[name] === undefined) validation.error(`"${name}" is missing from ${label}.`)
  RULES[kind]?.(node, validation)
}

function reportUnknownField(key: string, field: Field | undefined, kind: Kind, validation: Validation): void {
  const { label, fields } = GRAMMAR[kind]
  // From 3.1 on, a schema may have any keyword, though an unknown one does nothing.
  const report = kind === 'schema' && validation.version !== '3.0' ? 'warn' : 'error'
  if (!field) {
    const hint = didYouMean(key, Object.keys(fields)) || ' Fields of your own start with "x-".'
    validation[report](`"${key}" is not a field of ${label}.${hint}`, key)
  } else if (field.since) validation[report](`"${key}" needs OpenAPI ${field.since} or later.`, key)
  else validation[report](`"${key}" does nothing after OpenAPI 3.0. Add "null" to "type" instead.`, key)
}
