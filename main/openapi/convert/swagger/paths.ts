import { isObject } from '../../../../shared/exact-json'
import type { DocumentPath } from '../../../../shared/spec-problems'
import { METHODS } from '../../document/grammar'
import { asList, asNode, asText, isExtension, textsOf, type Located, type Node } from '../../document/nodes'
import { parametersOf } from '../../document/operations'
import { referenceOf, referenceTo } from '../../document/references'
import { mediaTypesOf, upgradeBody, upgradeForm, upgradeResponse } from './bodies'
import type { Components } from './components'
import { mapFields, type Upgrade } from './upgrade'
import { upgradeParameter } from './values'

/** Without `schemes`, an API is reached in the same way as its description. */
export function serversOf({ host, basePath }: Node, schemes: unknown): Node[] | undefined {
  const path = asText(basePath)?.replace(/\/$/, '') ?? ''
  if (!asText(host)) return path === '' ? undefined : [{ url: path }]
  const starts = textsOf(schemes).map((scheme) => `${scheme}:`)
  return (starts.length > 0 ? starts : ['']).map((start) => ({ url: `${start}//${host}${path}` }))
}

export function upgradePathItem(item: Located, components: Components): Node {
  return mapFields(item.node, (key, value) => {
    if (key === 'parameters') return { parameters: upgradeParameters(item, components.upgrade) }
    if (!METHODS.includes(key) || !isObject(value)) return undefined
    return { [key]: upgradeOperation({ node: value, path: [...item.path, key] }, item, components) }
  })
}

function upgradeOperation(operation: Located, item: Located, components: Components): Node {
  const { upgrade } = components
  const parameters = upgradeParameters(operation, upgrade)
  const requestBody = requestBodyOf(operation, item, components) ?? operation.node.requestBody
  return mapFields(operation.node, (key, value) => {
    if (key === 'consumes' || key === 'produces') return {}
    if (key === 'schemes')
      return { servers: upgrade.swagger.host ? serversOf(upgrade.swagger, value) : undefined }
    if (key === 'parameters') return { parameters, requestBody }
    return key === 'responses'
      ? { requestBody, responses: upgradeResponses(operation, components) }
      : undefined
  })
}

/** Those that are still parameters in OpenAPI 3. */
function upgradeParameters({ node, path }: Located, upgrade: Upgrade): unknown[] | undefined {
  const kept: unknown[] = []
  asList(node.parameters).forEach((value, index) => {
    const place = upgrade.references.follow(value).node.in
    if (place === 'body' || place === 'formData') return
    const move = upgrade.move([...path, 'parameters', index], [...path, 'parameters', kept.length])
    kept.push(referenceOf(value) === undefined ? upgradeParameter(asNode(value), move, upgrade) : value)
  })
  return kept.length > 0 ? kept : undefined
}

function requestBodyOf(operation: Located, item: Located, components: Components): Node | undefined {
  const { upgrade } = components
  const all = parametersOf(upgrade.references, { ...operation, item, method: '', template: '' })
  const [bodies, fields] = [
    all.filter((each) => each.in === 'body'),
    all.filter((each) => each.in === 'formData'),
  ]
  const mediaTypes = mediaTypesOf(operation.node, 'consumes', upgrade)
  const to = [...operation.path, 'requestBody']
  const body = bodies.pop()
  if (!body) return fields.length > 0 ? upgradeForm(fields, mediaTypes, to, upgrade) : undefined
  for (const { name, path } of [...bodies, ...fields])
    upgrade.warn(`A request has only one body, so the parameter "${name}" was left out.`, path)
  if (components.serves(body.node, mediaTypes)) return { $ref: referenceTo(body.path) }
  return upgradeBody(body.node, mediaTypes, upgrade.move(body.path, to), upgrade)
}

function upgradeResponses({ node, path }: Located, components: Components): Node {
  const { upgrade } = components
  const mediaTypes = mediaTypesOf(node, 'produces', upgrade)
  return mapFields(asNode(node.responses), (status, value) => {
    if (isExtension(status) || !isObject(value)) return undefined
    const to: DocumentPath = [...path, 'responses', status]
    const response = upgrade.references.follow(value, to)
    const isLost = referenceOf(value) !== undefined && response.path === to
    if (isLost || components.serves(response.node, mediaTypes)) return undefined
    if (response.path[0] === 'definitions') {
      upgrade.warn(
        'This refers to a schema in place of a response, so it became a response with that schema.',
        to,
      )
      const meant = { description: response.node.description ?? '', schema: { $ref: value.$ref } }
      return { [status]: upgradeResponse(meant, mediaTypes, { from: to, to }, upgrade) }
    }
    return { [status]: upgradeResponse(response.node, mediaTypes, upgrade.move(response.path, to), upgrade) }
  })
}
