import { claimName, entryOf } from '../../inference/collections'
import { GRAMMAR } from '../document/grammar'
import {
  asList,
  asNode,
  fieldOf,
  isExtension,
  setField,
  textsOf,
  valueAt,
  replaceField,
  type Node,
} from '../document/nodes'
import { pathOfPointer, referenceOf, References, referenceTo } from '../document/references'
import { walk, walkDocument, type Visitor } from '../document/walk'
import { Discriminators, mappingReference } from '../schemas/discriminators'
import { valueKey } from '../schemas/variant'
import type { Clashes } from './clashes'

/**
 * Gives a new name to each component of `later` that means something else in `merged`. That includes one
 * which reads the same but refers to another that differs.
 */
export function renameClashingComponents(merged: Node, later: Node, clashes: Clashes): void {
  const clashing = new Set<string>()
  const users = new Map<string, string[]>()
  const discriminators = new Discriminators(new References(later))
  for (const [section, components] of Object.entries(asNode(later.components))) {
    if (isExtension(section)) continue
    for (const [name, component] of Object.entries(asNode(components))) {
      const path = ['components', section, name]
      const earlier = valueAt(merged, path)
      if (earlier === undefined) continue
      if (valueKey(earlier) !== valueKey(component)) clashing.add(referenceTo(path))
      else
        for (const used of [
          ...componentsUsedBy(component, section),
          ...choicesOf(asNode(component), discriminators),
        ])
          entryOf(users, used, () => []).push(referenceTo(path))
    }
  }
  for (const reference of clashing) for (const user of users.get(reference) ?? []) clashing.add(user)

  const newNames = new Map<string, string>()
  const takenNames = new Map<string, Set<string>>()
  for (const reference of clashing) {
    const path = pathOfPointer(reference.slice(1))
    const [, section, name] = path as [string, string, string]
    const namesIn = (document: Node): string[] =>
      Object.keys(asNode(valueAt(document, ['components', section])))
    const newName = claimName(
      entryOf(takenNames, section, () => new Set([merged, later].flatMap(namesIn))),
      name,
    )
    newNames.set(reference, newName)
    clashes.add(path, 'renamed', `"${name}" differs from the earlier one, so it is now "${newName}".`)
  }
  if (newNames.size > 0) applyNames(later, newNames, discriminators)
}

function componentsUsedBy(component: unknown, section: string): string[] {
  const used: string[] = []
  const shape = GRAMMAR.components.fields[section]
  const note = (reference: string): string => {
    used.push(componentOf(reference))
    return reference
  }
  if (shape?.is === 'map') walk(component, shape.of, [], rewritingReferences(note))
  return used
}

function componentOf(reference: string): string {
  return referenceTo(pathOfPointer(reference.slice(1)).slice(0, 3))
}

function applyNames(
  document: Node,
  newNames: ReadonlyMap<string, string>,
  discriminators: Discriminators,
): void {
  const renamed = (reference: string): string => {
    const name = newNames.get(componentOf(reference))
    const path = pathOfPointer(reference.slice(1))
    return name === undefined ? reference : referenceTo([...path.slice(0, 2), name, ...path.slice(3)])
  }
  const rewrite = rewritingReferences(renamed)
  // First, while every reference still leads somewhere.
  walkDocument(document, (node, kind) => {
    if (kind === 'schema')
      pinDiscriminator(
        node,
        choicesOf(node, discriminators).filter((each) => newNames.has(each)),
      )
  })
  walkDocument(document, (node, kind, path) => {
    rewrite(node, kind, path)
    if (kind !== 'document' && kind !== 'operation') return
    for (const requirement of asList(node.security).map(asNode))
      for (const name of Object.keys(requirement)) {
        const newName = newNames.get(referenceTo(['components', 'securitySchemes', name]))
        if (newName) replaceField(requirement, name, { [newName]: requirement[name] })
      }
  })
  for (const [reference, newName] of newNames) {
    const [, section, name] = pathOfPointer(reference.slice(1)) as [string, string, string]
    const components = asNode(valueAt(document, ['components', section]))
    setField(components, newName, fieldOf(components, name))
    delete components[name]
  }
}

/** References to the schemas that a discriminator chooses among. */
function choicesOf(schema: Node, discriminators: Discriminators): string[] {
  if (!schema.discriminator) return []
  const members = [...asList(schema.oneOf), ...asList(schema.anyOf)].flatMap(
    (member) => referenceOf(member) ?? [],
  )
  return [...members, ...discriminators.subtypesOf(schema).map(({ path }) => referenceTo(path))]
}

/** Without a mapping, the name of a schema is the value that is sent, and that must not change. */
function pinDiscriminator(schema: Node, renamed: readonly string[]): void {
  const discriminator = asNode(schema.discriminator)
  for (const reference of renamed) {
    const mapping = asNode(discriminator.mapping)
    if (!textsOf(Object.values(mapping)).map(mappingReference).includes(reference))
      discriminator.mapping = { [pathOfPointer(reference.slice(1))[2]!]: reference, ...mapping }
  }
}

function rewritingReferences(rewrite: (reference: string) => string): Visitor {
  return (node, kind) => {
    if (referenceOf(node)?.startsWith('#')) node.$ref = rewrite(node.$ref as string)
    if (kind !== 'discriminator') return
    for (const [value, target] of Object.entries(asNode(node.mapping))) {
      if (typeof target !== 'string') continue
      const reference = mappingReference(target)
      if (reference.startsWith('#') && rewrite(reference) !== reference)
        setField(node.mapping as Node, value, rewrite(reference))
    }
  }
}
