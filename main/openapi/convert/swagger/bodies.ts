// Request bodies and responses. Swagger 2.0 names their media types apart, in `consumes` and `produces`.
import { isObject } from '../../../../shared/exact-json'
import type { DocumentPath } from '../../../../shared/spec-problems'
import { asNode, copyOf, fieldOf, textsOf, type Node } from '../../document/nodes'
import type { Parameter } from '../../document/operations'
import { FORM_MEDIA_TYPE } from '../../document/swagger-grammar'
import { mapFields, type Move, type Upgrade } from './upgrade'
import { styleOf, upgradeFormField, upgradeParameter, upgradeSchema } from './values'

export function mediaTypesOf(operation: Node, key: 'consumes' | 'produces', { swagger }: Upgrade): string[] {
  return [...new Set(textsOf(operation[key] ?? swagger[key]))]
}

function contentOf(owner: Node, mediaTypes: string[], { from, to }: Move, upgrade: Upgrade): Node {
  const { schema, examples } = owner
  const usual = fieldOf(schema, 'type') === 'file' ? 'application/octet-stream' : 'application/json'
  const declared = schema === undefined ? [] : mediaTypes.length > 0 ? mediaTypes : [usual]
  return Object.fromEntries(
    Array.from(new Set([...declared, ...Object.keys(asNode(examples))]), (type) => {
      const media: Node = {}
      const example = fieldOf(examples, type)
      if (schema !== undefined) {
        upgrade.move([...from, 'schema'], [...to, 'content', type, 'schema'])
        media.schema = upgradeSchema(schema, [...from, 'schema'], upgrade)
      }
      if (example !== undefined) {
        upgrade.move([...from, 'examples', type], [...to, 'content', type, 'example'])
        media.example = copyOf(example)
      }
      return [type, media]
    }),
  )
}

export function upgradeResponse(response: Node, mediaTypes: string[], move: Move, upgrade: Upgrade): Node {
  const content = contentOf(response, mediaTypes, move, upgrade)
  const upgradeHeader = (name: string, header: unknown): Node => ({
    [name]: upgradeParameter(
      asNode(header),
      upgrade.move([...move.from, 'headers', name], [...move.to, 'headers', name]),
      upgrade,
    ),
  })
  return mapFields(response, (key, value) => {
    if (key === 'schema' || key === 'examples') return Object.keys(content).length > 0 ? { content } : {}
    return key === 'headers' && isObject(value) ? { headers: mapFields(value, upgradeHeader) } : undefined
  })
}

export function upgradeBody(parameter: Node, mediaTypes: string[], move: Move, upgrade: Upgrade): Node {
  const content = contentOf({ schema: parameter.schema ?? {} }, mediaTypes, move, upgrade)
  const kept = mapFields(parameter, (key) => {
    if (key === 'schema') return { content }
    return key === 'description' || key === 'required' || key.startsWith('x-') ? undefined : {}
  })
  return { ...kept, content }
}

export function upgradeForm(
  fields: Parameter[],
  mediaTypes: string[],
  to: DocumentPath,
  upgrade: Upgrade,
): Node {
  const declared = mediaTypes.filter((type) => FORM_MEDIA_TYPE.test(type))
  const hasFile = fields.some(({ node }) => node.type === 'file')
  const usual = hasFile ? 'multipart/form-data' : 'application/x-www-form-urlencoded'
  const required = fields.filter(({ node }) => node.required === true).map(({ name }) => name)
  const mediaOf = (type: string): Node => {
    const properties = fields.map(({ name, node, path }) => {
      upgrade.move(path, [...to, 'content', type, 'schema', 'properties', name])
      return [name, upgradeFormField(node, path, upgrade)]
    })
    const styles = fields
      .map(({ name, node, path }) => [name, styleOf(node, path, upgrade)])
      .filter(([, style]) => style)
    return {
      schema: {
        type: 'object',
        properties: Object.fromEntries(properties),
        ...(required.length > 0 && { required: [...required] }),
      },
      ...(styles.length > 0 && { encoding: Object.fromEntries(styles) }),
    }
  }
  return {
    ...(required.length > 0 && { required: true }),
    content: Object.fromEntries(
      (declared.length > 0 ? declared : [usual]).map((type) => [type, mediaOf(type)]),
    ),
  }
}
