import { addCount, sortedEntries } from '../collections'
import type { Operation, Tag } from '../model'
import type { OperationDraft } from './operation'

/** Between a tag and one nested in it, as in the names that Postman's folders get. */
const NESTING = ' > '
const MAX_OPERATIONS_IN_A_TAG = 40
const MIN_OPERATIONS_IN_A_SUBTAG = 3

/** Gives each operation its authors' tags, or else that of its section of the API. Returns all tags and their parents. */
export function assignTags(operations: readonly Operation[], drafts: readonly OperationDraft[]): Tag[] {
  const sizes = new Map<string, number>()
  for (const { names } of drafts) {
    for (const name of new Set([names.sections[0] ?? '', names.sections.join(NESTING)])) addCount(sizes, name)
  }
  const descriptions = new Map(drafts.flatMap(({ docs }) => Object.entries(docs.tagDescriptions ?? {})))
  const tags = new Map<string, Tag>()
  const add = (name: string): void => {
    const parent = name.slice(0, Math.max(0, name.lastIndexOf(NESTING))) || undefined
    tags.set(name, { name, description: descriptions.get(name), parent })
    if (parent && !tags.has(parent)) add(parent)
  }
  drafts.forEach(({ docs, names: { sections } }, index) => {
    const [section = 'default'] = sections
    const nested = sections.join(NESTING)
    const isSplit =
      sizes.get(section)! > MAX_OPERATIONS_IN_A_TAG && sizes.get(nested)! >= MIN_OPERATIONS_IN_A_SUBTAG
    const own = docs.tags?.length ? docs.tags : [isSplit ? nested : section]
    operations[index]!.tags = own
    own.forEach(add)
  })
  return sortedEntries(tags).map(([, tag]) => tag)
}
