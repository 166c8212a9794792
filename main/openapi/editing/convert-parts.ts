// A part of a split description cannot be converted alone, since what it means depends on what refers to it.
import { WharfError } from '../../../shared/errors'
import { likeOriginal, readTree } from '../../../shared/merge/structured-read'
import { asNode, valueAt, type Node } from '../document/nodes'
import { referenceTo } from '../document/references'
import type { LoadedSpec } from '../read/load'
import { editsBetween } from '../update/document-edits'
import { SpecFiles } from '../update/spec-files'
import { convertLike } from './convert-tree'

type Bundle = LoadedSpec & { document: Node }

/** The new text of each file that changes, bar the main one. `converted` is the bundle in the other version. */
export function convertParts(whole: Bundle, converted: Node): Map<string, string> {
  refuseMovingTargets(whole, converted)
  const texts = new Map<string, string>()
  for (const [file, edited] of new SpecFiles(whole).textsFor(converted)) {
    if (file === whole.location) continue
    // Those edits give the right values, but take comments away with each key that they replace.
    const original = whole.texts!.get(file)!
    texts.set(file, likeOriginal(convertLike(readTree(original), readTree(edited)).text, original))
  }
  return texts
}

/** The bundle has a copy of what a reference leads to in a part, so it cannot follow that to a new place. */
function refuseMovingTargets(whole: Bundle, converted: Node): void {
  const addressOf = (path: readonly (string | number)[]): string => {
    const origin = whole.locate(path)
    return origin.file + referenceTo(origin.path)
  }
  const removals = editsBetween(whole.document, converted).filter(({ action }) => action === 'remove')
  const removed = new Set(removals.map(({ path }) => addressOf(path)))
  for (const name of Object.keys(asNode(valueAt(whole.document, ['components', 'schemas'])))) {
    const { file, path } = whole.locate(['components', 'schemas', name])
    const key = path.find((_, index) => removed.has(file + referenceTo(path.slice(0, index + 1))))
    if (key !== undefined)
      throw new WharfError(
        'unsupported',
        `Nothing was converted. A $ref leads to ${file}${referenceTo(path)}, and that version has no “${key}”. Move the schema out of it first.`,
      )
  }
}
