// Inferred operations, fitted to the description that takes them in.
import { claimName } from '../../inference/collections'
import { Description } from '../document/description'
import { asList, asNode, type Node } from '../document/nodes'
import { declaredParameters, parameterKey, parameterNamesIn, templateKey } from '../document/operations'
import type { Operation } from '../document/operations'
import { referenceOf } from '../document/references'
import { valueKey } from '../schemas/variant'
import type { Cause } from './causes'
import type { Comparison } from './drift'
import { InferredParts, type PartMaker } from './inferred-parts'

export function addOperations(causes: readonly Cause[], comparison: Comparison, maker: PartMaker): void {
  const wanted = new Set(
    causes.flatMap(({ observation: { kind, name } }) => (kind === 'undocumented-operation' ? [name] : [])),
  )
  if (wanted.size === 0) return
  const { undocumented: model, lacksBasePath } = comparison
  const { draft } = maker
  const description = new Description(draft.document)
  const operations = model.operations.filter(({ id }) => wanted.has(id))
  const parts = new InferredParts({ ...model, operations }, maker)
  const ids = new Set(description.operations.map(({ node }) => String(node.operationId)))
  const templates = new Map(
    Object.keys(asNode(draft.document.paths)).map((each) => [templateKey(each), each]),
  )
  const servers = description.servers()
  for (const { node, path, template: inferredTemplate } of parts.description.operations) {
    const full = model.basePath + inferredTemplate
    const basePath =
      servers.find((server) => full.startsWith(`${server.basePath}/`))?.basePath ??
      (lacksBasePath ? '' : undefined)
    const relative = full.slice(basePath?.length)
    const template = templates.get(templateKey(relative)) ?? inNamesOf(relative, templates)
    const item = description.references.follow(draft.get(['paths', template]), ['paths', template])
    // It may be in a file that could not be read.
    if (referenceOf(draft.get(item.path)) !== undefined) continue
    const operation = asNode(parts.take(node))
    renameParameters(operation, relative, template)
    const shared = new Set(declaredParameters(description.references, item).map(parameterKey))
    const own = asList(operation.parameters).filter((each) => !shared.has(parameterKey(each as never)))
    operation.parameters = own.length > 0 ? own : undefined
    operation.operationId = claimName(ids, String(operation.operationId))
    operation.tags = tagsFor(template, description.operations) ?? operation.tags
    operation.security = securityFor(operation, parts, draft.document)
    // Outside the base path of the description, it needs a server of its own.
    const origins = new Set(servers.map(({ url }) => /^(?:[^/]*\/\/[^/]*)?/.exec(url)![0] || '/'))
    operation.servers = basePath === undefined ? Array.from(origins, (url) => ({ url })) : undefined
    const fields = Object.entries(operation).filter(([, value]) => value !== undefined && !isEmptyList(value))
    const place = [...item.path, ...path.slice(2)]
    if (!draft.get(place)) draft.set(place, Object.fromEntries(fields))
  }
}

function isEmptyList(value: unknown): boolean {
  return Array.isArray(value) && value.length === 0
}

/** Below `/pets/{id}`, a new path calls that parameter `id` too. */
function inNamesOf(template: string, templates: ReadonlyMap<string, string>): string {
  const segments = template.split('/')
  for (let length = segments.length; length > 1; length--) {
    if (!segments[length - 1]!.includes('{')) continue
    const start = `${templateKey(segments.slice(0, length).join('/'))}/`
    const own = [...templates].find(([key]) => `${key}/`.startsWith(start))?.[1]
    if (own === undefined || own.includes('+')) continue
    const renamed = [...own.split('/').slice(0, length), ...segments.slice(length)].join('/')
    const names = parameterNamesIn(renamed)
    if (new Set(names).size === names.length) return renamed
  }
  return template
}

function renameParameters(operation: Node, from: string, to: string): void {
  const [oldNames, names] = [parameterNamesIn(from), parameterNamesIn(to)]
  for (const parameter of asList(operation.parameters).map(asNode))
    if (parameter.in === 'path') parameter.name = names[oldNames.indexOf(String(parameter.name))]
}

/** Those of the nearest path. None if the author uses none, and nothing if inference should choose. */
function tagsFor(template: string, operations: readonly Operation[]): unknown[] | undefined {
  const tagged = operations.filter(({ node }) => asList(node.tags).length > 0)
  if (tagged.length === 0) return operations.length > 0 ? [] : undefined
  const segments = template.split('/')
  const nearness = (other: Operation): number => {
    const theirs = other.template.split('/')
    const parting = segments.findIndex((segment, index) => segment !== theirs[index])
    // Of two that share as much, the shorter is nearer.
    return (parting < 0 ? segments.length : parting) - theirs.length / 100
  }
  const nearest = tagged.reduce((a, b) => (nearness(b) > nearness(a) ? b : a))
  return nearness(nearest) > 1 ? asList(nearest.node.tags) : undefined
}

/** Nothing if the description's own default covers it. */
function securityFor({ security }: Node, parts: InferredParts, document: Node): Node[] | undefined {
  const requirements = asList(security).map((requirement) =>
    Object.fromEntries(Object.keys(asNode(requirement)).map((name) => [parts.takeScheme(name), []])),
  )
  const keyOf = (requirement: unknown): string => valueKey(Object.keys(asNode(requirement)).sort())
  const usual = new Set(asList(document.security).map(keyOf))
  return requirements.every((each) => usual.has(keyOf(each))) ? undefined : requirements
}
