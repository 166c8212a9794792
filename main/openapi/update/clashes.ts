// In the editor, a contradiction is a clash between what the user wrote and what traffic shows.
import type { SpecClash } from '../../../shared/calls/spec'
import { textOf } from '../../../shared/merge/structured-text'
import { treeOf } from '../../../shared/merge/structured-tree'
import { asNode, valueAt, type Node } from '../document/nodes'
import { templateKey } from '../document/operations'
import { acceptCause } from '../drift/accept'
import type { Cause } from '../drift/causes'
import { Draft } from '../drift/draft'
import { idOf, type Finding } from '../drift/findings'
import { PartMaker } from '../drift/inferred-parts'
import { typeOfValue } from '../schemas/variant'
import { editsBetween } from './document-edits'
import type { SpecFiles } from './spec-files'

/** What another version of OpenAPI may call these keywords. */
const SPELLINGS: Record<string, string> = {
  const: 'enum',
  exclusiveMinimum: 'minimum',
  exclusiveMaximum: 'maximum',
}

/** Names the rule that a finding breaks, in a way that outlasts a switch of version and any renaming. */
export function ruleKeyOf({ operation, observation: { place = '', field, mismatch } }: Finding): string {
  const keyword = mismatch?.keyword ?? ''
  const type = keyword === 'type' ? typeOfValue(mismatch!.value) : ''
  const where = place.replace(/^path parameter .*/, 'path')
  return idOf([templateKey(operation), where, field, SPELLINGS[keyword] ?? keyword, type].join('\n'))
}

/** Each side shows only the keywords in which the two differ. */
export function clashOf(cause: Cause, document: Node, files: SpecFiles): SpecClash {
  const { id, subject, observation } = cause
  const { specPath } = observation
  const ours = valueAt(document, specPath)
  const draft = new Draft({ openapi: document.openapi })
  draft.set(specPath, ours ?? {})
  acceptCause(cause, new PartMaker(new Draft(draft.document), false))
  const theirs = draft.get(specPath)
  const edits = editsBetween(ours, theirs)
  const keys = edits.some(({ path }) => path.length === 0)
    ? undefined
    : new Set(edits.map(({ path }) => path[0]))
  const shown = (value: unknown): string | undefined => {
    const fields = Object.entries(asNode(value)).filter(([key]) => keys?.has(key))
    if (keys && fields.length === 0) return undefined
    return textOf(treeOf(keys ? Object.fromEntries(fields) : value), files.spec.format).trimEnd()
  }
  const { file, line } = files.locate([...specPath, ...[...(keys ?? [])].slice(0, 1)] as string[])
  const path = [subject, observation.message]
  return {
    id,
    path,
    line,
    ours: shown(ours),
    theirs: shown(theirs),
    file: file === files.spec.location ? undefined : file,
  }
}
