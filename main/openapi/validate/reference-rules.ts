import { isObject } from '../../../shared/exact-json'
import { GRAMMAR } from '../document/grammar'
import { asList, asNode, isExtension, textsOf, valueAt, type Node } from '../document/nodes'
import { pathOfPointer, referenceOf, referenceTo } from '../document/references'
import { isInVersion, object, type Kind, type Shape } from '../document/shapes'
import { shapeInside, shapeOfDocument, walk, walkDocument, type Visitor } from '../document/walk'
import { Discriminators, mappingReference } from '../schemas/discriminators'
import type { Validation } from './context'
import { didYouMean } from './did-you-mean'

/** Checks an object that has a `$ref`, and says whether its other fields count. */
export function checkReference(node: Node, kind: Kind, validation: Validation): boolean {
  const { section, label } = GRAMMAR[kind]
  const { version } = validation
  const isPathItem = kind === 'pathItem' || kind === 'swaggerPathItem'
  if (typeof node.$ref !== 'string')
    validation.error('"$ref" must be text. Put it in quotes: # starts a comment.', '$ref')
  else if (!isPathItem && !(section && isInVersion(section, version)))
    validation.error(`${validation.standard} allows no "$ref" in place of ${label}.`, '$ref')
  else checkTarget(node.$ref, kind, validation)

  if (isPathItem || (kind === 'schema' && version !== '3.0')) return true
  for (const key in node)
    if (key !== '$ref' && !isExtension(key) && key !== 'description' && key !== 'summary')
      validation.warn(`"${key}" is ignored beside "$ref".`, key)
  return false
}

function checkTarget(reference: string, kind: Kind, validation: Validation): void {
  const { references } = validation
  const target = references.target(reference)
  if (!target) return reportMissing(reference, validation)
  const place = target.path.reduce<Shape | undefined>(
    (shape, key) => shape && shapeInside(shape, String(key)),
    shapeOfDocument(validation.document),
  )
  const isUnchecked = place === undefined || place.is === 'anything'
  const isOfKind = isUnchecked || (place.is === 'object' && place.kind === kind)
  if (!isOfKind || !(isObject(target.value) || (kind === 'schema' && typeof target.value === 'boolean')))
    validation.error(`"${reference}" is not ${GRAMMAR[kind].label}.`, '$ref')
  else if (!validation.used.has(reference) && isCircular(reference, validation))
    validation.error(`"${reference}" leads only to references, in a circle.`, '$ref')
  else if (isUnchecked) validation.strays.set(target.value, { path: target.path, kind })
  validation.used.add(reference)
}

function reportMissing(reference: string, validation: Validation): void {
  if (!reference.startsWith('#'))
    return validation.warn(`"${reference}" is outside this document, and was not fetched or checked.`, '$ref')
  const path = pathOfPointer(reference.slice(1))
  const neighbours = Object.keys(asNode(valueAt(validation.document, path.slice(0, -1))))
  validation.error(`"${reference}" leads nowhere.${didYouMean(path.at(-1) ?? '', neighbours)}`, '$ref')
}

function isCircular(start: string, { references, used }: Validation): boolean {
  const seen = new Set<string>()
  let reference: string | undefined = start
  while (reference !== undefined && !used.has(reference)) {
    if (seen.has(reference)) return true
    seen.add(reference)
    reference = referenceOf(references.target(reference)?.value)
  }
  return false
}

/** Run last. A document without operations is a library of components, which others use. */
export function warnOfUnusedComponents(validation: Validation): void {
  const { document, references } = validation
  if (Object.keys(asNode(document.paths)).length === 0) return
  const used = new Set<string>()
  const home = validation.version === '2.0' ? [] : ['components']
  const discriminators = new Discriminators(references)
  const markUsed = (reference: unknown): void => {
    const target = typeof reference === 'string' ? references.target(reference) : undefined
    if (target) used.add(referenceTo(target.path.slice(0, home.length + 2)))
  }
  // Validation does not enter extensions such as `x-webhooks`, so this needs a walk of its own.
  const visit: Visitor = (node, kind, path) => {
    markUsed(node.$ref)
    if (kind === 'schema')
      for (const subtype of discriminators.subtypesOf(node)) markUsed(referenceTo(subtype.path))
    // In Swagger 2.0, a schema that extends one with a discriminator is used by its name.
    if (
      kind === 'swaggerSchema' &&
      asList(node.allOf).some((base) => references.follow(base).node.discriminator)
    )
      markUsed(referenceTo(path))
    if (kind !== 'discriminator') return
    for (const target of textsOf([...Object.values(asNode(node.mapping)), node.defaultMapping]))
      markUsed(mappingReference(target))
  }
  walkDocument(document, visit)
  for (const [value, { kind }] of validation.strays) walk(value, object(kind), [], visit)
  const { definitions, parameters, responses } = document
  const sections = home.length > 0 ? asNode(document.components) : { definitions, parameters, responses }
  for (const [section, components] of Object.entries(sections)) {
    if (section === 'securitySchemes' || isExtension(section)) continue
    for (const name of Object.keys(asNode(components))) {
      const path = [...home, section, name]
      if (!used.has(referenceTo(path))) validation.report('warning', `Nothing refers to "${name}".`, path)
    }
  }
}
