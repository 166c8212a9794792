// Makes the paths of two documents mean the same when they stand side by side.
import { claimName } from '../../inference/collections'
import { asList, asNode, copyOf, replaceField, type Node } from '../document/nodes'
import { declaredParameters, operationsIn, operationsOf, operationsOfItem } from '../document/operations'
import { parameterKey, parameterNamesIn, templateKey, type Operation } from '../document/operations'
import { referenceOf, References, referenceTo } from '../document/references'
import { walkDocument } from '../document/walk'
import { valueKey } from '../schemas/variant'
import type { Clashes } from './clashes'

/** An operation must not inherit the servers or security of a document that it did not come from. */
export function keepInheritedSettings(merged: Node, later: Node, clashes: Clashes): void {
  for (const [key, none] of [
    ['security', []],
    ['servers', [{ url: '/' }]],
  ] as const) {
    if (valueKey(merged[key] ?? none) === valueKey(later[key] ?? none)) continue
    // A webhook goes to an address that its receiver chooses, so it inherits no servers.
    const heirs = (
      key === 'security' ? operationsAndWebhooksOf(later) : operationsOf(new References(later))
    ).filter(({ node, item }) => (node[key] ?? item.node[key]) === undefined)
    for (const { node } of heirs) node[key] = copyOf(later[key] ?? none)
    if (heirs.length === 0 && later[key] !== undefined) clashes.giveWay([key], later[key])
    delete later[key]
  }
}

export function joinPaths(merged: Node, later: Node, clashes: Clashes): void {
  const [mergedPaths, laterPaths] = [asNode(merged.paths), asNode(later.paths)]
  const [mergedReferences, laterReferences] = [new References(merged), new References(later)]
  const templates = new Map(Object.keys(mergedPaths).map((template) => [templateKey(template), template]))
  for (const template of Object.keys(laterPaths)) {
    const earlier = Object.hasOwn(mergedPaths, template) ? template : templates.get(templateKey(template))
    if (earlier === undefined || (earlier !== template && Object.hasOwn(laterPaths, earlier))) continue
    const [first, second] = [asNode(mergedPaths[earlier]), asNode(laterPaths[template])]
    if (earlier === template && valueKey(first) === valueKey(second)) continue
    spellOut(first, mergedReferences)
    spellOut(second, laterReferences)
    const shared = (item: Node): string => valueKey([item.parameters ?? [], item.servers ?? []])
    if (earlier !== template || shared(first) !== shared(second)) {
      moveIntoOperations(first, mergedReferences)
      moveIntoOperations(second, laterReferences)
    }
    if (earlier === template) continue
    renameParameters(second, template, earlier, laterReferences)
    movePath(later, template, earlier)
    clashes.add(
      ['paths', template],
      'renamed',
      `Its parameters now have the names that they have in ${earlier}.`,
    )
  }
}

function spellOut(item: Node, references: References): void {
  if (referenceOf(item) !== undefined) replaceField(item, '$ref', copyOf(references.follow(item).node))
}

/** Moves what a path says for all its operations into each of them. */
function moveIntoOperations(item: Node, references: References): void {
  const keyOf = (value: unknown): string | undefined =>
    declaredParameters(references, { node: { parameters: [value] }, path: [] }).map(parameterKey)[0]
  for (const { node } of operationsOfItem({ node: item, path: [] }, '')) {
    const own = new Set(asList(node.parameters).map(keyOf))
    const inherited = asList(item.parameters).filter((parameter) => !own.has(keyOf(parameter)))
    if (inherited.length > 0) node.parameters = [...copyOf(inherited), ...asList(node.parameters)]
    if (item.servers !== undefined) node.servers ??= copyOf(item.servers)
  }
  delete item.parameters
  delete item.servers
}

function renameParameters(item: Node, from: string, to: string, references: References): void {
  const [oldNames, newNames] = [parameterNamesIn(from), parameterNamesIn(to)]
  for (const { node } of operationsOfItem({ node: item, path: [] }, from))
    node.parameters = asList(node.parameters).map((value) => {
      const parameter = references.follow(value).node
      const name = parameter.in === 'path' && newNames[oldNames.indexOf(String(parameter.name))]
      return name && name !== parameter.name ? { ...copyOf(parameter), name } : value
    })
}

function movePath(document: Node, from: string, to: string): void {
  const paths = asNode(document.paths)
  const [oldStart, newStart] = [from, to].map((template) => `${referenceTo(['paths', template])}/`) as [
    string,
    string,
  ]
  walkDocument(document, (node) => {
    for (const key of ['$ref', 'operationRef']) {
      const reference = typeof node[key] === 'string' && node[key].replace(/[{}]/g, encodeURIComponent)
      if (reference && reference.startsWith(oldStart)) node[key] = newStart + reference.slice(oldStart.length)
    }
  })
  replaceField(paths, from, { [to]: paths[from] })
}

/** Run once the paths are joined, so that one operation in both documents keeps its one id. */
export function renameClashingIds(merged: Node, later: Node, clashes: Clashes): void {
  const [earlier, operations] = [operationsAndWebhooksOf(merged), operationsAndWebhooksOf(later)]
  const places = new Map(earlier.map(({ node, path }) => [node.operationId, referenceTo(path)]))
  const taken = new Set([...earlier, ...operations].map(({ node }) => String(node.operationId)))
  const newIds = new Map<unknown, string>()
  for (const { node, path } of operations) {
    const id = node.operationId
    if (typeof id !== 'string' || (places.get(id) ?? referenceTo(path)) === referenceTo(path)) continue
    newIds.set(id, (node.operationId = claimName(taken, id)))
    clashes.add(
      [...path, 'operationId'],
      'renamed',
      `Another operation has the id "${id}", so it is now "${node.operationId}".`,
    )
  }
  walkDocument(later, (node, kind) => {
    if (kind === 'link' && newIds.has(node.operationId)) node.operationId = newIds.get(node.operationId)
  })
}

function operationsAndWebhooksOf(document: Node): Operation[] {
  const references = new References(document)
  return [...operationsOf(references), ...operationsIn(references, document.webhooks, ['webhooks'])]
}
