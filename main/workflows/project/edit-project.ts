// Changes to a project file, which keep its comments and layout.
import { resolve } from 'node:path'
import { isDeepStrictEqual } from 'node:util'
import type { Correction } from '../../../shared/endpoints'
import { applyEdit, type ValueEdit } from '../../../shared/merge/structured-edit'
import { likeOriginal, readTree } from '../../../shared/merge/structured-read'
import { rewrite, textOf } from '../../../shared/merge/structured-text'
import { treeOf, valueOf } from '../../../shared/merge/structured-tree'
import { Locks } from '../../base/locks'
import { overrules } from '../../inference/paths/overruling'
import { mergeProofs, type Proofs } from '../../../shared/proofs'
import { valueAt } from '../../openapi/document/nodes'
import { withLocation } from '../../storage/locations'
import { correctionsIn, parseSettings, readProjectText } from './read-project'
import type { Settings } from './settings'

/** Gives the edits for the settings as they are at that moment. */
export type ProjectChange = (settings: Settings) => ValueEdit[]

type ListPath =
  ['secrets'] | ['deleted'] | ['paths'] | ['corrections'] | ['ignore', keyof NonNullable<Settings['ignore']>]

/** Edits that are asked for at once, as by a double click, take turns. */
const files = new Locks()

/** Makes the file if it is missing. It fails, and changes nothing, if the file has a mistake or changes meanwhile. */
export function editProject(file: string, changes: readonly ProjectChange[]): Promise<void> {
  return files.holding(resolve(file), () => applyChanges(file, changes))
}

function applyChanges(file: string, changes: readonly ProjectChange[]): Promise<void> {
  return withLocation(file, {}, async ({ storage, key }) => {
    const entry = await storage.findFile(key)
    const before = entry ? await readProjectText(file) : ''
    const isBlank = before.replace(/^\s*#.*/gm, '').trim() === ''
    parseSettings(before, file)
    const tree = isBlank ? undefined : readTree(before)
    const first = tree?.root ?? treeOf({})
    const root = changes.reduce(
      (node, change) => change(valueOf(node) as Settings).reduce(applyEdit, node),
      first,
    )
    if (root === first) return
    const text = tree
      ? likeOriginal(rewrite(tree, root).text, before)
      : before.replace(/[^\n]$/, '$&\n') + textOf(root, 'yaml')
    parseSettings(text, file)
    await storage.write(key, text, entry ? { ifVersion: entry.version } : { ifAbsent: true })
  })
}

/** Adds the items that the list lacks. */
export function addTo(path: ListPath, items: readonly unknown[]): ProjectChange {
  return (settings) => {
    const present = listAt(settings, path)
    const added = items.filter((item) => !present.some((each) => isDeepStrictEqual(each, item)))
    return added.map((value) => ({ path: [...path, '-'], value }))
  }
}

export function removeFrom(path: ListPath, isUnwanted: (item: unknown) => boolean): ProjectChange {
  return (settings) =>
    listAt(settings, path)
      .flatMap((item, index) => (isUnwanted(item) ? [{ path: [...path, index] }] : []))
      .reverse()
}

/** One that is there already moves to the end, since the later of two wins. */
export function addCorrection(correction: Correction): ProjectChange {
  switch (correction.kind) {
    case 'template':
      return (settings) =>
        settings.paths?.at(-1) === correction.template
          ? []
          : [...removeCorrection(correction)(settings), { path: ['paths', '-'], value: correction.template }]
    case 'ignoredPath':
      return addTo(['ignore', 'paths'], [correction.pattern])
    case 'ignoredParameter':
      return addTo(['ignore', 'parameters'], [correction.name])
    case 'operationName':
      return () => [{ path: ['names', 'operations', correction.target], value: correction.name }]
    case 'schemaName':
      return () => [{ path: ['names', 'schemas', correction.target], value: correction.name }]
    default:
      return (settings) => {
        // `paths` count as later than all `corrections`, so those that this one overrules move in before it.
        const moved = (settings.paths ?? []).filter((template) => overrules(correction, template))
        const added = [...moved.map((template) => ({ kind: 'template', template })), correction]
        return [
          ...removeFrom(['paths'], (template) => moved.includes(template as string))(settings),
          ...removeCorrection(correction)(settings),
          ...added.map((value) => ({ path: ['corrections', '-'], value })),
        ]
      }
  }
}

export function removeCorrection(correction: Correction): ProjectChange {
  return (settings) =>
    correctionsIn(settings)
      .filter((each) => isDeepStrictEqual(each.correction, correction))
      .map(({ path }) => ({ path }))
      .reverse()
}

/** They replace earlier proofs of the same claims. */
export function addProofs(proofs: Proofs): ProjectChange {
  return (settings) => {
    const value = mergeProofs(settings.proofs ?? {}, proofs)
    return isDeepStrictEqual(value, settings.proofs ?? {}) ? [] : [{ path: ['proofs'], value }]
  }
}

function listAt(settings: Settings, path: ListPath): unknown[] {
  return (valueAt(settings, path) ?? []) as unknown[]
}
