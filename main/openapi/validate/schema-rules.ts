import { ExactNumber } from '../../../shared/exact-json'
import { asNode, type Node } from '../document/nodes'
import { mappingReference } from '../schemas/discriminators'
import { quotedList, type Validation } from './context'

const TYPES_30 = ['string', 'number', 'integer', 'boolean', 'array', 'object']
const TYPES = [...TYPES_30, 'null']
const BOUNDS = [
  ['minimum', 'maximum'],
  ['minLength', 'maxLength'],
  ['minItems', 'maxItems'],
  ['minProperties', 'maxProperties'],
] as const

export function checkSchema(schema: Node, validation: Validation): void {
  for (const key in schema) {
    const value = schema[key]
    if (value === undefined) continue
    switch (key) {
      case 'type':
        checkType(schema, validation)
        break
      case 'nullable':
        if (value === true && schema.type === undefined && validation.version === '3.0')
          validation.warn('"nullable" counts only beside "type".', key)
        break
      case 'required':
        checkRequired(value, validation)
        break
      case 'enum':
        if (isEmptyList(value))
          validation[validation.version <= '3.0' ? 'error' : 'warn']('"enum" is empty.', key)
        break
      case 'allOf':
      case 'anyOf':
      case 'oneOf':
      case 'prefixItems':
        if (isEmptyList(value)) validation.error(`"${key}" needs at least one schema.`, key)
        break
      case 'exclusiveMinimum':
      case 'exclusiveMaximum':
        checkExclusiveBound(key, value, validation)
        break
      case 'multipleOf':
        if (typeof value === 'number' && value <= 0) validation.error('"multipleOf" must be above 0.', key)
        break
      case 'pattern':
        if (typeof value === 'string' && !isPattern(value))
          validation.warn('"pattern" is not a JavaScript regular expression.', key)
        break
      case 'minimum':
      case 'minLength':
      case 'minItems':
      case 'minProperties':
        checkBounds(schema, key, validation)
    }
  }
}

function checkType({ type, items }: Node, validation: Validation): void {
  if (validation.version === '3.0') {
    if (Array.isArray(type) || type === 'null')
      validation.error('In OpenAPI 3.0, "type" is one name, and null is "nullable: true".', 'type')
    else if (!TYPES_30.includes(type as string))
      validation.error(`"type" must be ${quotedList(TYPES_30)}.`, 'type')
    else if (type === 'array' && items === undefined)
      validation.error('An array needs "items" in OpenAPI 3.0.', 'type')
  } else if (!TYPES.includes(type as string)) {
    if (!Array.isArray(type) || type.length === 0 || type.some((name) => !TYPES.includes(name)))
      validation.error(`"type" must be ${quotedList(TYPES)} (in quotes), or a list of these.`, 'type')
    else if (new Set(type).size < type.length) validation.error('"type" names one type twice.', 'type')
  }
}

function checkRequired(names: unknown, validation: Validation): void {
  if (!Array.isArray(names)) return
  if (names.length === 0 && validation.version <= '3.0')
    validation.error(`"required" cannot be empty in ${validation.standard}.`, 'required')
  else if (new Set(names).size < names.length) validation.error('"required" names a field twice.', 'required')
}

function checkExclusiveBound(key: string, value: unknown, validation: Validation): void {
  if (validation.version === '2.0') return
  const isOld = validation.version === '3.0'
  if (isOld ? typeof value === 'boolean' : typeof value === 'number' || value instanceof ExactNumber) return
  if (typeof value === 'boolean' && validation.isInOlderDialect) return
  validation.error(
    `"${key}" must be ${isOld ? 'true or false' : 'a number'} in OpenAPI ${validation.version}.`,
    key,
  )
}

function checkBounds(schema: Node, least: string, validation: Validation): void {
  const most = BOUNDS.find(([name]) => name === least)![1]
  if (Number(schema[least]) > Number(schema[most]))
    validation.warn(`"${least}" is above "${most}", so nothing fits.`, least)
}

export function checkDiscriminator({ mapping }: Node, validation: Validation): void {
  for (const [name, target] of Object.entries(asNode(mapping))) {
    if (typeof target !== 'string' || /^[^#].*[/#]/.test(target)) continue
    if (!validation.references.target(mappingReference(target)))
      validation.error(`"${target}" leads nowhere.`, 'mapping', name)
  }
}

function isEmptyList(value: unknown): boolean {
  return Array.isArray(value) && value.length === 0
}

function isPattern(source: string): boolean {
  try {
    return Boolean(new RegExp(source))
  } catch {
    return false
  }
}
