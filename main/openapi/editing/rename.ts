// Renames a component, a parameter, a tag or an operation, and everything that names it.
import { isDeepStrictEqual } from 'node:util'
import { WharfError } from '../../../shared/errors'
import { isObject } from '../../../shared/exact-json'
import { applyEdit, changedEntry, mapEntries, type ValueEdit } from '../../../shared/merge/structured-edit'
import { rewrite } from '../../../shared/merge/structured-text'
import {
  treeOf,
  valueOf,
  type Entry,
  type KeyPath,
  type Node as TreeNode,
  type Tree,
} from '../../../shared/merge/structured-tree'
import { followedLink, linksOf, OperationNames } from '../document/links'
import { asList, asNode, asText, valueAt, type Node } from '../document/nodes'
import {
  declaredParameters,
  operationsOf,
  parameterKey,
  parameterNamesIn,
  type Parameter,
} from '../document/operations'
import { pathOfPointer, referenceOf, References, referenceTo } from '../document/references'
import { walkDocument } from '../document/walk'
import { componentOf, hasComponent, type ComponentPath } from './components'

export interface Renamable {
  what: 'component' | 'parameter' | 'tag' | 'operation'
  name: string
  rename(name: string): Tree
}

/** New keys and new string values, by the place where each stands now. */
class Changes {
  readonly keys = new Map<string, string>()
  readonly values = new Map<string, string>()
  /** Made first, and so in the old names. */
  readonly additions: ValueEdit[] = []

  setKey(path: KeyPath, key: string): void {
    this.keys.set(referenceTo(path), key)
  }

  setValue(path: KeyPath, value: string): void {
    this.values.set(referenceTo(path), value)
  }

  /** References into whatever gets a new key follow it. */
  applyTo(tree: Tree): Tree {
    const change = (entry: Entry, path: KeyPath): Entry => {
      const place = referenceTo(path)
      const [key, value] = [this.keys.get(place), this.values.get(place) ?? this.#followed(entry.node)]
      if (key === undefined && value === undefined) return entry
      return changedEntry(entry, {
        key: key ?? entry.key,
        node: value === undefined ? entry.node : { ...treeOf(value), anchor: entry.node.anchor },
      })
    }
    return rewrite(tree, mapEntries(this.additions.reduce(applyEdit, tree.root), change))
  }

  #followed({ scalar }: TreeNode): string | undefined {
    if (typeof scalar !== 'string' || !scalar.startsWith('#/')) return undefined
    const old = pathOfPointer(scalar.slice(1))
    const path = old.map((key, index) => this.keys.get(referenceTo(old.slice(0, index + 1))) ?? key)
    return path.some((key, index) => key !== old[index]) ? referenceTo(path) : undefined
  }
}

export function renamableAt(tree: Tree, offset: number): Renamable {
  const document = asNode(valueOf(tree.root))
  const { path, entry } = entryAround(tree.root, offset)
  const value = asText(entry?.node.scalar)
  const component = componentAt(document, path, value)
  const renamable = (
    what: Renamable['what'],
    name: string,
    plan: (to: string, changes: Changes) => void,
  ): Renamable => ({
    what,
    name,
    rename(to) {
      const changes = new Changes()
      if (to !== name) plan(to, changes)
      const renamed = changes.applyTo(tree)
      return what === 'parameter' ? withLinksFollowing(renamed, document) : renamed
    },
  })
  if (component)
    return renamable('component', component[2], (to, changes) =>
      renameComponent(document, component, to, changes),
    )
  if (value !== undefined && (path.at(-2) === 'tags' || (path[0] === 'tags' && path[2] === 'name')))
    return renamable('tag', value, (to, changes) => renameTag(document, value, to, changes))
  if (value !== undefined && path.at(-1) === 'operationId')
    return renamable('operation', value, (to, changes) => renameOperation(document, value, to, changes))

  const owner = asNode(valueAt(document, path.slice(0, -1)))
  if (
    value !== undefined &&
    path.at(-1) === 'name' &&
    path.at(-3) === 'parameters' &&
    typeof owner.in === 'string'
  )
    return renamable('parameter', value, (to, changes) =>
      renameParameter(document, { name: value, in: String(owner.in), node: owner }, to, changes),
    )
  if (path.length === 2 && path[0] === 'paths') {
    const names = parameterNamesIn(entry!.key)
    const before = tree.text.slice(entry!.place!.key.start, offset + 1)
    const name = names[Math.max(0, before.split('{').length - 2)]
    if (name)
      return renamable('parameter', name, (to, changes) =>
        renameParameter(document, { name, in: 'path', template: entry!.key }, to, changes),
      )
  }
  throw new WharfError(
    'usage',
    'Put the cursor on a component, a $ref, a parameter’s name, a tag or an operationId to rename it.',
  )
}

/** In `template`, and in every path that starts alike. */
export function withPathParameterRenamed(tree: Tree, template: string, name: string, to: string): Tree {
  const [document, changes] = [asNode(valueOf(tree.root)), new Changes()]
  renameParameter(document, { name, in: 'path', template }, to, changes)
  return withLinksFollowing(changes.applyTo(tree), document)
}

function entryAround(root: TreeNode, offset: number): { path: KeyPath; entry?: Entry } {
  const path: (string | number)[] = []
  let entry: Entry | undefined
  for (let node = root; !node.alias; node = entry.node) {
    const index = node.entries.findIndex(({ place }) => place!.start <= offset && offset <= place!.end)
    if (index === -1) break
    entry = node.entries[index]!
    path.push(node.kind === 'list' ? index : entry.key)
  }
  return { path, entry }
}

function componentAt(document: Node, path: KeyPath, value = ''): ComponentPath | undefined {
  let found = componentOf(path.length === 3 ? referenceTo(path) : '') ?? componentOf(value)
  if (path.at(-3) === 'security') found ??= ['components', 'securitySchemes', String(path.at(-1))]
  return found && hasComponent(document, found) ? found : undefined
}

function renameComponent(document: Node, component: ComponentPath, to: string, changes: Changes): void {
  const [top, section, name] = component
  if (!/^[\w.-]+$/.test(to))
    throw new WharfError(
      'bad-input',
      'A component’s name may hold only letters, digits, dots, hyphens and underscores.',
    )
  if (hasComponent(document, [top, section, to])) throw taken(`${section} has “${to}” already`)
  changes.setKey(component, to)
  if (section === 'schemas') changes.additions.push(...mappingsToKeep(document, component))
  walkDocument(document, (node, kind, path) => {
    if (section === 'securitySchemes' && (kind === 'document' || kind === 'operation'))
      for (const index of asList(node.security).keys()) changes.setKey([...path, 'security', index, name], to)
    if (section === 'schemas' && kind === 'discriminator')
      for (const [key, target] of Object.entries(asNode(node.mapping)))
        if (target === name) changes.setValue([...path, 'mapping', key], to)
  })
}

/** Without a mapping, a schema's name is also the value that a discriminator expects, and that must not change. */
function mappingsToKeep(document: Node, component: ComponentPath): ValueEdit[] {
  const [name, reference] = [component[2], referenceTo(component)]
  const parents = asList(asNode(valueAt(document, component)).allOf).map(referenceOf)
  const edits: ValueEdit[] = []
  walkDocument(document, (node, kind, path) => {
    if (kind !== 'schema' || !isObject(node.discriminator)) return
    const choices = [...asList(node.oneOf), ...asList(node.anyOf)].map(referenceOf)
    const mapping = asNode(node.discriminator.mapping)
    const isMapped = name in mapping || Object.values(mapping).some((to) => to === name || to === reference)
    if (!isMapped && (choices.includes(reference) || parents.includes(referenceTo(path))))
      edits.push({ path: [...path, 'discriminator', 'mapping', name], value: reference })
  })
  return edits
}

function renameTag(document: Node, name: string, to: string, changes: Changes): void {
  if (!to) throw new WharfError('bad-input', 'A tag needs a name.')
  if (asList(document.tags).some((tag) => asNode(tag).name === to))
    throw taken(`There is a tag “${to}” already`)
  walkDocument(document, (node, kind, path) => {
    for (const key of kind === 'tag' ? ['name', 'parent'] : [])
      if (node[key] === name) changes.setValue([...path, key], to)
    for (const [index, tag] of kind === 'operation' ? asList(node.tags).entries() : [])
      if (tag === name) changes.setValue([...path, 'tags', index], to)
  })
}

function renameOperation(document: Node, id: string, to: string, changes: Changes): void {
  if (!to) throw new WharfError('bad-input', 'An operation needs an id.')
  const places: KeyPath[] = []
  const owners = new Set<unknown>()
  walkDocument(document, (node, kind, path) => {
    if (kind === 'operation') owners.add(node.operationId)
    if ((kind === 'operation' || kind === 'link') && node.operationId === id)
      places.push([...path, 'operationId'])
  })
  // Where no operation has the old id, this points a dangling link at one that is there.
  if (owners.has(id) && owners.has(to)) throw taken(`An operation has the id “${to}” already`)
  for (const path of places) changes.setValue(path, to)
}

function withLinksFollowing(tree: Tree, before: Node): Tree {
  const document = asNode(valueOf(tree.root))
  const names = [new OperationNames(before), new OperationNames(document)] as const
  const edits = linksOf(document).flatMap((link): ValueEdit[] => {
    const value = followedLink(link, ...names)?.parameters
    return !value || isDeepStrictEqual(value, link.node.parameters)
      ? []
      : [{ path: [...link.path, 'parameters'], value }]
  })
  return edits.length > 0 ? rewrite(tree, edits.reduce(applyEdit, tree.root)) : tree
}

type Chosen = Pick<Parameter, 'name' | 'in'> & { node?: Node; template?: string }

/** A path parameter is the same one in every path that starts alike. Any other is the same wherever it has that name. */
function renameParameter(document: Node, chosen: Chosen, to: string, changes: Changes): void {
  if (!to || (chosen.in === 'path' && /[{}/?#]/.test(to)))
    throw new WharfError('bad-input', `“${to}” cannot be the name of a parameter.`)
  const references = new References(document)
  const isIt = (parameter: Parameter): boolean => parameterKey(parameter) === parameterKey(chosen)
  const uses = operationsOf(references).map((operation) => ({
    template: operation.template,
    all: [operation.item, operation].flatMap((owner) => declaredParameters(references, owner)),
  }))
  const placeholder = `{${chosen.name}}`
  const prefixOf = (template: string): string => template.slice(0, template.indexOf(placeholder) + 1)
  const prefixes = new Set(chosen.template === undefined ? [] : [prefixOf(chosen.template)])
  const nodes = new Set(chosen.node ? [chosen.node] : [])
  const isAffected = ({ template, all }: (typeof uses)[number]): boolean =>
    all.some(
      (each) =>
        isIt(each) && (chosen.in !== 'path' || nodes.has(each.node) || prefixes.has(prefixOf(template))),
    )
  // A parameter that is shared by `$ref` draws in further paths, and they further parameters.
  for (let size = -1; size < nodes.size + prefixes.size;) {
    size = nodes.size + prefixes.size
    for (const { template, all } of uses.filter(isAffected)) {
      if (all.some((each) => !isIt(each) && parameterKey(each) === parameterKey({ name: to, in: chosen.in })))
        throw taken(`${template} has a parameter “${to}” already`)
      if (chosen.in === 'path') prefixes.add(prefixOf(template))
      for (const { node } of all.filter(isIt)) nodes.add(node)
    }
  }
  walkDocument(document, (node, _kind, path) => nodes.has(node) && changes.setValue([...path, 'name'], to))
  for (const template of Object.keys(asNode(document.paths))) {
    if (!template.includes(placeholder) || !prefixes.has(prefixOf(template))) continue
    // A half-written path may not declare its parameters yet.
    if (parameterNamesIn(template).includes(to)) throw taken(`${template} has a parameter “${to}” already`)
    changes.setKey(['paths', template], template.split(placeholder).join(`{${to}}`))
  }
}

function taken(reason: string): WharfError {
  return new WharfError('already-exists', `${reason}.`)
}
