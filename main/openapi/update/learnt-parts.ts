// In the editor, traffic comes a little at a time. What it added is inferred afresh each time, until the user
// touches or saves it, so that an early guess such as `/users/ann` does not stick.
import { isDeepStrictEqual } from 'node:util'
import type { DocumentPath } from '../../../shared/spec-problems'
import { asList, asNode, valueAt, type Node } from '../document/nodes'
import { referenceTo } from '../document/references'
import { Draft } from '../drift/draft'
import { editsBetween } from './document-edits'
import type { SpecFiles } from './spec-files'

export interface LearntPart {
  /** It ends in `-` for an item of a list. */
  path: DocumentPath
  value: unknown
}

/** What loosening writes is the user's decision. */
const LOOSENING = ['nullable', 'enum', 'type', 'anyOf', 'oneOf', 'additionalProperties']

export function partsAdded(before: Node, after: Node): LearntPart[] {
  const isLoosening = (path: DocumentPath): boolean =>
    path.at(-2) !== 'properties' && LOOSENING.includes(String(path.at(path.at(-1) === '-' ? -2 : -1)))
  return editsBetween(before, after).flatMap(({ action, path, value }) =>
    action === 'add' && !isLoosening(path) ? oneByOne({ path, value }) : [],
  )
}

function oneByOne({ path, value }: LearntPart): LearntPart[] {
  if (path.length >= (path[0] === 'components' ? 3 : 2)) return [{ path, value }]
  return Object.entries(asNode(value)).flatMap(([key, inner]) =>
    oneByOne({ path: [...path, key], value: inner }),
  )
}

/** Takes the parts that are still as traffic wrote them out of `document`, a working copy of `files`. */
export function takeBack(document: Node, parts: readonly LearntPart[], files: SpecFiles): void {
  const untouched = parts.flatMap(({ path, value }) => {
    const holder = path.slice(0, -1)
    const isIt = (each: unknown): boolean => isDeepStrictEqual(each, value)
    const place = path.at(-1) === '-' ? [...holder, asList(valueAt(document, holder)).findIndex(isIt)] : path
    const node = valueAt(document, place)
    return isIt(node) && !files.hasComments(place) ? [{ path: place, node }] : []
  })
  const draft = new Draft(document)
  for (const { path, node } of untouched) {
    const holder = valueAt(document, path.slice(0, -1))
    draft.remove(Array.isArray(holder) ? [...path.slice(0, -1), holder.indexOf(node)] : path)
  }
  // A component stays for as long as anything that stays refers to it.
  let gone = untouched.filter(({ path }) => path[0] === 'components' && path.length === 3)
  for (let text = gone.length > 0 ? JSON.stringify(document) : ''; text !== '';) {
    const used = gone.filter(({ path }) =>
      text.includes(path[1] === 'securitySchemes' ? `"${path[2]}":[` : `${referenceTo(path)}"`),
    )
    for (const { path, node } of used)
      Object.assign(valueAt(document, path.slice(0, 2))!, { [path[2]!]: node })
    gone = gone.filter((each) => !used.includes(each))
    text = used.map(({ node }) => JSON.stringify(node)).join('')
  }
}
