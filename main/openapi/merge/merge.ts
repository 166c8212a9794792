import { WharfError } from '../../../shared/errors'
import type { MergeClash } from '../../../shared/review'
import { convertDocument } from '../convert/convert'
import { followLinks, OperationNames } from '../document/links'
import { asList, versionOf, type Node } from '../document/nodes'
import { object } from '../document/shapes'
import { joinPaths, keepInheritedSettings, renameClashingIds } from './join-paths'
import { Clashes, SET_ASIDE } from './clashes'
import { renameClashingComponents } from './rename-components'
import { ValueMerger } from './merge-values'

export interface MergeInput {
  /** As clashes name it. */
  name: string
  document: object
}

export interface Merged {
  /** In the newest version of OpenAPI among the inputs. */
  document: Node
  clashes: MergeClash[]
  /** From converting the older inputs. */
  warnings: string[]
}

/** Joins descriptions. Everything that any of them says is in the result, and each disagreement is listed. */
export function mergeDocuments(inputs: readonly MergeInput[]): Merged {
  const version = inputs
    .map(({ document }) => versionOf(document))
    .sort()
    .at(-1)
  if (!version) throw new WharfError('usage', 'There is nothing to merge.')
  const clashes = new Clashes()
  const warnings: string[] = []
  const setAsideBefore: unknown[] = []
  let merged: Node | undefined
  for (const { name, document: original } of inputs) {
    const { document, warnings: converting } = convertDocument(original, version)
    for (const { path, message } of converting) warnings.push(`${name}: ${path.join('.')}: ${message}`)
    setAsideBefore.push(...asList(document[SET_ASIDE]))
    delete document[SET_ASIDE]
    clashes.source = name
    if (merged) mergeInto(merged, document, clashes)
    else merged = document
  }
  const setAside = [...setAsideBefore, ...clashes.setAside]
  if (setAside.length > 0) merged![SET_ASIDE] = setAside
  return { document: merged!, clashes: clashes.list, warnings }
}

function mergeInto(merged: Node, later: Node, clashes: Clashes): void {
  delete later.openapi
  renameClashingComponents(merged, later, clashes)
  keepInheritedSettings(merged, later, clashes)
  const asWritten = new OperationNames(later)
  joinPaths(merged, later, clashes)
  followLinks(later, asWritten, new OperationNames(later))
  renameClashingIds(merged, later, clashes)
  // An operation that both have keeps the earlier id.
  followLinks(later, new OperationNames(later), new OperationNames(merged))
  new ValueMerger(merged, later, clashes).merge(merged, later, object('document'), [])
}
