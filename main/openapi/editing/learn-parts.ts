// What traffic can add to the other files of a description that is split over several.
import { posix } from 'node:path'
import { isObject, stringifyExact } from '../../../shared/exact-json'
import type { ValueEdit } from '../../../shared/merge/structured-edit'
import { readTree } from '../../../shared/merge/structured-read'
import type { DocumentPath } from '../../../shared/spec-problems'
import { asList, asNode, fieldOf, valueAt, type Node } from '../document/nodes'
import { pathOfPointer, referenceOf, referenceTo } from '../document/references'
import { specText } from '../document/spec-text'
import { isWebAddress } from '../read/addresses'
import type { LoadedSpec } from '../read/load'
import { parseSpec } from '../read/parse'
import { newParameters } from './parameter-lists'
import { regenerate } from './regenerate'

type Bundle = LoadedSpec & { document: Node }

/** By file. These are only additions, found by merging traffic into the whole as into a hand-written text. */
export function additionsToParts(spec: Bundle, generated: Node): Map<string, ValueEdit[]> {
  const { tree } = regenerate(readTree(specText(spec.document, 'json')), { generated: {} }, generated)
  const merged = asNode(parseSpec(tree.text, { exactNumbers: true }).document)
  const edits = new Map<string, Map<string, ValueEdit>>()
  for (const { holder, key, value } of additionsTo(spec.document, merged, [])) {
    const { file, path } = spec.locate(holder)
    if (file === spec.location || isWebAddress(file)) continue
    const edit = { path: [...path, key], value: seenFrom(file, value, spec, merged) }
    // A file that is included twice learns the same twice.
    edits.set(file, (edits.get(file) ?? new Map<string, ValueEdit>()).set(stringifyExact(edit), edit))
  }
  return new Map([...edits].map(([file, each]) => [file, [...each.values()]]))
}

interface Addition {
  holder: DocumentPath
  /** `-` for the end of a list. */
  key: string
  value: unknown
}

function* additionsTo(before: unknown, after: unknown, holder: DocumentPath): Generator<Addition> {
  if (Array.isArray(before) && holder.at(-1) === 'parameters') {
    for (const value of newParameters(before, asList(after))) yield { holder, key: '-', value }
  } else if (Array.isArray(before)) {
    for (const [index, item] of before.entries())
      yield* additionsTo(item, asList(after)[index], [...holder, index])
  } else if (isObject(before)) {
    for (const [key, value] of Object.entries(asNode(after)))
      if (Object.hasOwn(before, key)) yield* additionsTo(before[key], value, [...holder, key])
      else yield { holder, key, value }
  }
}

/** `value` with its references leading from `file`. A component that no file has is written out in place. */
function seenFrom(file: string, value: unknown, spec: Bundle, merged: Node, open: string[] = []): unknown {
  if (Array.isArray(value)) return value.map((item) => seenFrom(file, item, spec, merged, open))
  if (!isObject(value)) return value
  const reference = referenceOf(value)
  if (!reference?.startsWith('#/'))
    return Object.fromEntries(
      Object.keys(value).map((key) => [key, seenFrom(file, fieldOf(value, key), spec, merged, open)]),
    )
  const target = pathOfPointer(reference.slice(1))
  if (valueAt(spec.document, target) === undefined)
    return open.includes(reference)
      ? {}
      : seenFrom(file, valueAt(merged, target), spec, merged, [...open, reference])
  const origin = spec.locate(target)
  const pointer = origin.path.length > 0 || origin.file === file ? referenceTo(origin.path) : ''
  return { ...value, $ref: addressOf(origin.file, file) + pointer }
}

function addressOf(target: string, from: string): string {
  if (target === from) return ''
  if (isWebAddress(target)) return target
  const slashed = (location: string): string => location.replaceAll('\\', '/').replace(':', ':/')
  const relative = posix.relative(posix.dirname(slashed(from)), slashed(target))
  return `${relative.startsWith('../') ? '' : './'}${relative.split('/').map(encodeURIComponent).join('/')}`
}
