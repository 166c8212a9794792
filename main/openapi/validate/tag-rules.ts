import type { Node } from '../document/nodes'
import type { Validation } from './context'

export function checkTags(tags: Node[], validation: Validation): void {
  const parents = new Map<unknown, unknown>()
  tags.forEach(({ name, parent }, index) => {
    if (parents.has(name)) validation.error(`The tag "${name}" is there twice.`, 'tags', index)
    parents.set(name, parent)
  })
  const settled = new Set<unknown>([undefined])
  tags.forEach(({ name, parent }, index) => {
    if (parent !== undefined && !parents.has(parent))
      validation.error(`There is no tag named "${parent}".`, 'tags', index, 'parent')
    const line = new Set<unknown>()
    let ancestor = name
    for (; !settled.has(ancestor) && !line.has(ancestor); ancestor = parents.get(ancestor)) line.add(ancestor)
    if (line.has(ancestor))
      validation.error(`The parents of "${name}" go in a circle.`, 'tags', index, 'parent')
    for (const member of line) settled.add(member)
  })
}
