import type { DocumentPath, Problem } from '../../../../shared/spec-problems'
import {
  asList,
  asNode,
  asText,
  copyOf,
  ensureNode,
  fieldOf,
  isExtension,
  setField,
  type Node,
} from '../../document/nodes'
import { referenceOf, References, referenceTo } from '../../document/references'
import { walkDocument } from '../../document/walk'
import { OPENAPI_VERSIONS } from '../../generate/versions'
import { Discriminators } from '../../schemas/discriminators'
import { Components, SHARED_SECTIONS } from './components'
import { serversOf, upgradePathItem } from './paths'
import { mapFields, Upgrade } from './upgrade'

export interface FromSwagger {
  /** In OpenAPI 3.0. */
  document: Node
  /** Their paths are those of the Swagger document. */
  warnings: Problem[]
  /** Where in the Swagger document a value of `document` comes from. */
  originOf(path: DocumentPath): DocumentPath
}

/**
 * Swagger 2.0 as OpenAPI 3.0, with its fields in their order. It is written by hand because no library says
 * where each value came from, and line numbers and comments depend on that.
 */
export function fromSwagger(swagger: Node): FromSwagger {
  const upgrade = new Upgrade(swagger)
  const components = new Components(upgrade)
  const servers = serversOf(swagger, swagger.schemes)
  const paths = mapFields(asNode(swagger.paths), (template, item) =>
    isExtension(template)
      ? undefined
      : { [template]: upgradePathItem({ node: asNode(item), path: ['paths', template] }, components) },
  )
  upgrade.move(['swagger'], ['openapi'])
  upgrade.move(['host' in swagger ? 'host' : 'basePath'], ['servers'])
  if ('x-ms-paths' in swagger)
    upgrade.warn('The operations under "x-ms-paths" were not converted.', ['x-ms-paths'])
  const document = copyOf(
    mapFields(swagger, (key) => {
      if (key === 'swagger') return { openapi: OPENAPI_VERSIONS['3.0'] }
      if (key === 'host' || key === 'basePath' || key === 'schemes') return { servers }
      if (key === 'consumes' || key === 'produces') return {}
      if (SHARED_SECTIONS.includes(key)) return { components: components.node }
      return key === 'paths' ? { paths } : undefined
    }),
  )
  followMoves(document, components)
  mapDiscriminators(document, components)
  return { document, warnings: upgrade.warnings, originOf: (path) => upgrade.originOf(path) }
}

function followMoves(document: Node, { upgrade, schemeNames }: Components): void {
  const done = new Set<unknown>()
  const repoint = (node: Node): void => {
    if (typeof node.$ref === 'string' && !done.has(node)) node.$ref = upgrade.movedReference(node.$ref)
    done.add(node)
  }
  const repointAll = (value: unknown): void => {
    if (typeof value !== 'object' || value === null) return
    repoint(value as Node)
    Object.values(value).forEach(repointAll)
  }
  walkDocument(document, (node, kind, path) => {
    repoint(node)
    for (const key in node) if (isExtension(key)) repointAll(node[key])
    if (referenceOf(node)?.startsWith('#') === false)
      upgrade.warn(
        `"${node.$ref}" is in another file, which was not converted. "wharf convert spec" converts all files into one.`,
        upgrade.originOf([...path, '$ref']),
      )
    if ((kind === 'document' || kind === 'operation') && node.security)
      node.security = asList(node.security).map((requirement) =>
        mapFields(asNode(requirement), (name, scopes) => ({ [schemeNames.get(name) ?? name]: scopes })),
      )
  })
}

/** A discriminator's value is the name of a schema, unless that had to change or an extension gives another. */
function mapDiscriminators(document: Node, { schemaNames }: Components): void {
  const discriminators = new Discriminators(new References(document))
  const oldNames = new Map(Array.from(schemaNames, ([old, now]) => [now, old]))
  for (const parent of Object.values(asNode(fieldOf(document.components, 'schemas'))).map(asNode))
    for (const { node, path } of discriminators.subtypesOf(parent)) {
      const name = String(path.at(-1))
      const value =
        asText(node['x-discriminator-value'] ?? node['x-ms-discriminator-value']) ??
        oldNames.get(name) ??
        name
      if (value !== name)
        setField(ensureNode(asNode(parent.discriminator), 'mapping'), value, referenceTo(path))
    }
}
