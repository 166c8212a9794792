import type { OutlineItem } from '../../../shared/calls/spec'
import type { DocumentPath } from '../../../shared/spec-problems'
import { asNode, asText, valueAt, type Node } from '../document/nodes'
import { covers, operationsIn, operationsOf, type Operation } from '../document/operations'
import { References } from '../document/references'
import type { LoadedSpec } from '../read/load'
import { componentsOf, withUsedComponents } from './components'

const GENERAL_PARTS = ['info', 'servers', 'tags', 'security']
const PATHS_IN_OVERVIEW = 12

/** The general parts, the operations and the components, each with the place where it is written. */
export function outlineOf({ document = {}, locate, location }: LoadedSpec): OutlineItem[] {
  const references = new References(document)
  const item = (
    group: string,
    label: string,
    path: DocumentPath,
    more?: Partial<OutlineItem>,
  ): OutlineItem => {
    const { file, line, column } = locate(path)
    return {
      group,
      label,
      path: path.map(String),
      place: { file: file === location ? undefined : file, line, column },
      ...more,
    }
  }
  const operations = {
    Operations: operationsOf(references),
    Webhooks: operationsIn(references, document.webhooks, ['webhooks']),
  }
  return [
    ...GENERAL_PARTS.filter((key) => key in document).map((key) => item('General', key, [key])),
    ...Object.entries(operations).flatMap(([group, all]) =>
      all.map(({ method, template, path, node }) =>
        item(group, template, path, { method, summary: asText(node.summary) }),
      ),
    ),
    ...Object.entries(asNode(document.components)).flatMap(([section, parts]) =>
      Object.keys(asNode(parts)).map((name) => item(titleOf(section), name, ['components', section, name])),
    ),
  ]
}

function titleOf(section: string): string {
  return (
    section.charAt(0).toUpperCase() +
    section.slice(1).replace(/[A-Z]/g, (letter) => ` ${letter.toLowerCase()}`)
  )
}

/**
 * A small document that shows one path, webhook or component of a large one, with all that it uses.
 * For any other place, it shows the first paths.
 */
export function excerptOf(document: Node, [top, key, name]: readonly string[]): Node {
  const { openapi, info, servers, security } = document
  const excerpt: Node = { openapi, info, servers, security, paths: {} }
  if ((top === 'paths' || top === 'webhooks') && key !== undefined)
    excerpt[top] = { [key]: valueAt(document, [top, key]) }
  else if (top !== 'components')
    excerpt.paths = Object.fromEntries(Object.entries(asNode(document.paths)).slice(0, PATHS_IN_OVERVIEW))
  const shown = top === 'components' ? `#/components/${key}/${name}` : undefined
  const { 'x-shown': _shown, ...rest } = withUsedComponents(
    { ...excerpt, 'x-shown': shown },
    componentsOf(document),
  )
  return rest
}

/** The operation for an inferred endpoint, which the user may have under other parameter names or another base path. */
export function findOperation(references: References, method: string, path: string): Operation | undefined {
  const all = operationsOf(references).filter((operation) => operation.method === method.toUpperCase())
  const endsAlike = (long: string, short: string): boolean =>
    !short.startsWith('/{') &&
    covers(
      short,
      `/${long
        .split('/')
        .slice(1 - short.split('/').length)
        .join('/')}`,
    )
  return (
    all.find(({ template }) => covers(template, path) && covers(path, template)) ??
    all.find(({ template }) => covers(template, path)) ??
    all.find(({ template }) => endsAlike(path, template) || endsAlike(template, path))
  )
}
