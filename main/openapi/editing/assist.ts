// What may be written at a place in a description, and what the field there means.
import type { Suggestion } from '../../../shared/calls/spec'
import { GRAMMAR } from '../document/grammar'
import { asList, asNode, textsOf, valueAt, versionOf, type Node } from '../document/nodes'
import { referenceTo } from '../document/references'
import { isInVersion, object, type Field, type Kind, type Shape } from '../document/shapes'
import { shapeInside } from '../document/walk'
import { OPENAPI_VERSIONS, type OpenApiVersion } from '../generate/versions'
import { helpFor } from './field-help'

const TYPES = ['string', 'integer', 'number', 'boolean', 'object', 'array']
const STATUSES = [
  '200',
  '201',
  '202',
  '204',
  '301',
  '304',
  '400',
  '401',
  '403',
  '404',
  '409',
  '422',
  '429',
  '500',
  'default',
]
const MEDIA_TYPES = [
  'application/json',
  'application/problem+json',
  'application/x-www-form-urlencoded',
  'multipart/form-data',
  'application/octet-stream',
  'application/xml',
  'text/plain',
]
/** Usual values of fields that take any text. */
const USUAL_VALUES: Record<string, readonly string[]> = {
  'document.openapi': Object.values(OPENAPI_VERSIONS),
  'schema.format': [
    'date-time',
    'date',
    'time',
    'duration',
    'uuid',
    'email',
    'uri',
    'hostname',
    'ipv4',
    'ipv6',
    'int32',
    'int64',
    'float',
    'double',
    'byte',
    'binary',
    'password',
  ],
  'parameter.style': ['form', 'simple', 'matrix', 'label', 'spaceDelimited', 'pipeDelimited', 'deepObject'],
  'securityScheme.scheme': ['bearer', 'basic', 'digest'],
}
const LATER_VALUES: Record<string, OpenApiVersion> = { querystring: '3.2', mutualTLS: '3.1', null: '3.1' }

function shapeAt(path: readonly string[]): Shape | undefined {
  return path.reduce<Shape | undefined>((shape, key) => shape && shapeInside(shape, key), object('document'))
}

/** Keys for the object at `path`. */
export function suggestKeys(document: Node, path: readonly string[]): Suggestion[] {
  const shape = shapeAt(path)
  const names = (all: readonly string[], takes: Suggestion['takes']): Suggestion[] =>
    all.map((text) => ({ text, takes }))
  if (path.at(-2) === 'security' && shape?.is === 'map')
    return names(componentNames(document, 'securitySchemes'), 'list')
  if (shape?.is === 'map')
    return shape.of.is === 'object' && shape.of.kind === 'mediaType' ? names(MEDIA_TYPES, 'map') : []
  if (shape?.is !== 'object') return []
  if (shape.kind === 'responses') return names(STATUSES, 'map')
  const version = versionOf(document)
  const { fields, section } = GRAMMAR[shape.kind]
  const all: Record<string, Field> =
    section && isInVersion(section, version) ? { ...fields, $ref: { is: 'text' } } : fields
  return Object.entries(all)
    .filter(([, field]) => isInVersion(field, version))
    .map(([text, field]) => ({
      text,
      takes: field.is === 'list' ? 'list' : field.is === 'map' || field.is === 'object' ? 'map' : 'value',
      isRequired: field.required,
      detail: describeShape(field),
      help: helpFor(shape.kind, text),
    }))
}

/** Values for the field or item at `path`. */
export function suggestValues(document: Node, path: readonly string[]): Suggestion[] {
  const shape = shapeAt(path)
  if (shape?.is === 'boolean') return ['true', 'false'].map((text) => ({ text, isLiteral: true }))
  const fieldPath =
    shapeAt(path.slice(0, -1))?.is === 'list' || path.at(-2) === 'type' ? path.slice(0, -1) : path
  const owner = shapeAt(fieldPath.slice(0, -1))
  if (owner?.is !== 'object') return []
  const values = shape?.is === 'choice' ? shape.values : valuesOf(document, owner.kind, fieldPath)
  return values
    .filter((value) => isInVersion({ since: LATER_VALUES[value] }, versionOf(document)))
    .map((text) => ({ text }))
}

function valuesOf(document: Node, kind: Kind, path: readonly string[]): readonly string[] {
  const field = `${kind}.${path.at(-1)}`
  const section = GRAMMAR[kind].section?.name
  if (path.at(-1) === '$ref' && section)
    return componentNames(document, section).map((name) => referenceTo(['components', section, name]))
  if (field === 'schema.type') return [...TYPES, 'null']
  if (field === 'schema.required')
    return Object.keys(asNode(valueAt(document, [...path.slice(0, -1), 'properties'])))
  if (field === 'operation.tags' || field === 'tag.parent')
    return textsOf(asList(document.tags).map((tag) => asNode(tag).name))
  return USUAL_VALUES[field] ?? []
}

function componentNames(document: Node, section: string): string[] {
  return Object.keys(asNode(asNode(document.components)[section]))
}

/** Markdown on the field at `path`. It holds nothing from the document but a field's name. */
export function explainField(document: Node, path: readonly string[]): string | undefined {
  const [owner, name = ''] = [shapeAt(path.slice(0, -1)), path.at(-1)]
  if (owner?.is !== 'object' || !Object.hasOwn(GRAMMAR[owner.kind].fields, name)) return undefined
  const field = GRAMMAR[owner.kind].fields[name]!
  const version = versionOf(document)
  const facts = [
    describeShape(field),
    field.required && 'required',
    field.since && `since OpenAPI ${field.since}`,
  ]
  return [
    `**${name}** · ${facts.filter(Boolean).join(' · ')}`,
    helpFor(owner.kind, name),
    !isInVersion(field, version) && `OpenAPI ${version} does not have this field.`,
  ]
    .filter(Boolean)
    .join('\n\n')
}

function describeShape(shape: Shape): string {
  if (shape.is === 'choice') return shape.values.join(', ')
  if (shape.is === 'list' || shape.is === 'map') return `${shape.is} of ${describeShape(shape.of)}`
  if (shape.is === 'object') return shape.kind.replace(/[A-Z]/g, (letter) => ` ${letter.toLowerCase()}`)
  return {
    text: 'text',
    boolean: 'true or false',
    number: 'number',
    count: 'whole number',
    anything: 'value',
  }[shape.is]
}
