import type { ValueEdit } from '../../../shared/merge/structured-edit'
import { claimName } from '../../inference/collections'
import type { ApiModel } from '../../inference/model'
import type { Description } from '../document/description'
import { asList, asNode, valueAt, type Node } from '../document/nodes'
import { parameterNamesIn, templateKey } from '../document/operations'
import type { Cause } from './causes'
import { Draft } from './draft'
import type { DriftCheck } from './drift'
import { fixSchema } from './fix-schema'
import { InferredParts } from './inferred-parts'

/** The edits that make a description say what the traffic showed, for the findings with these ids. */
export function editsToAccept(
  check: DriftCheck,
  ids: ReadonlySet<string>,
): { edits: ValueEdit[]; document: Node } {
  const { causes, undocumented } = check.comparison()
  const draft = new Draft(check.description.document)
  const chosen = [...causes].flatMap(([cause, findings]) =>
    findings.some(({ id }) => ids.has(id)) ? [cause] : [],
  )
  // Widening a type may move a schema into a union, so it comes after all that is inside that schema.
  const rank = ({ observation }: Cause): number =>
    observation.mismatch?.keyword === 'type' ? 1 / observation.specPath.length : 0
  for (const finding of chosen.sort((a, b) => rank(a) - rank(b))) accept(finding, draft)
  addOperations(chosen, undocumented, check.description, draft)
  return { edits: draft.edits, document: draft.document }
}

function accept({ observation, exchanges, values, hasSecrets }: Cause, draft: Draft): void {
  const { kind, mismatch, specPath, name = '', side } = observation
  if (mismatch) return fixSchema(draft, mismatch, [...values], hasSecrets)
  const inferred = (...path: (string | number)[]): unknown => {
    const parts = InferredParts.of(exchanges, draft)
    return parts.take(valueAt(parts.operations[0]?.node, path))
  }
  if (kind === 'missing-required') draft.remove([...specPath, 'required'])
  else if (kind === 'undocumented-status') draft.set([...specPath, name], inferred('responses', name))
  else if (kind === 'undocumented-media-type') {
    const owner = side === 'request' ? ['requestBody'] : ['responses', exchanges[0]!.response.status]
    draft.set([...specPath, 'content', name], inferred(...owner, 'content', name) ?? {})
  } else if (kind === 'undocumented-parameter') {
    const schema = InferredParts.schemaOf(values, draft)
    const style = schema.type === 'object' && { style: 'deepObject', explode: true }
    draft.append([...specPath, 'parameters'], { name, in: 'query', ...style, schema })
  }
}

function addOperations(findings: Cause[], model: ApiModel, description: Description, draft: Draft): void {
  const wanted = new Set(
    findings.flatMap(({ observation: { kind, name } }) => (kind === 'undocumented-operation' ? [name] : [])),
  )
  if (wanted.size === 0) return
  const parts = new InferredParts(
    { ...model, operations: model.operations.filter(({ id }) => wanted.has(id)) },
    draft,
  )
  const ids = new Set(description.operations.map(({ node }) => String(node.operationId)))
  const templates = new Map(
    Object.keys(asNode(draft.document.paths)).map((each) => [templateKey(each), each]),
  )
  for (const { node, path, template: inferredTemplate } of parts.operations) {
    const full = model.basePath + inferredTemplate
    const basePath = description
      .servers()
      .map((server) => server.basePath)
      .find((each) => full.startsWith(`${each}/`))
    const relative = full.slice(basePath?.length)
    const template = templates.get(templateKey(relative)) ?? relative
    const [inferredNames, names] = [parameterNamesIn(relative), parameterNamesIn(template)]
    const operation = asNode(parts.take(node))
    for (const parameter of asList(operation.parameters).map(asNode))
      if (parameter.in === 'path') parameter.name = names[inferredNames.indexOf(String(parameter.name))]
    operation.operationId = claimName(ids, String(operation.operationId))
    if (operation.security)
      operation.security = asList(operation.security).map((requirement) =>
        Object.fromEntries(Object.keys(asNode(requirement)).map((name) => [parts.takeScheme(name), []])),
      )
    // Outside the base path of the description, it needs a server of its own.
    if (basePath === undefined) operation.servers = model.origins.map((origin) => ({ url: origin || '/' }))
    else delete operation.servers
    draft.set(['paths', template, ...path.slice(2)], operation)
  }
}
