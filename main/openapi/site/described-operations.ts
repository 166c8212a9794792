import type { ApiModel, Operation } from '../../inference/model'
import { entryOf } from '../../inference/collections'
import { Description } from '../document/description'
import type { Node } from '../document/nodes'
import { templateKey, type Operation as Described } from '../document/operations'
import { Routes } from '../document/routes'

/** Stands for any value of a path parameter. No literal segment is like it. */
const ANY_VALUE = '~any~'

/** The inferred operations that a description has, whatever it calls their parameters or takes for their base path. */
export function describedOperations({ operations, basePath }: ApiModel, document: Node): Operation[] {
  const routes = new Routes(new Description(document))
  const matches = new Map<Described, Operation[]>()
  for (const operation of operations) {
    const path = templateKey(operation.path).replaceAll('{}', ANY_VALUE)
    const match = routes.match(operation.method, basePath + path) ?? routes.match(operation.method, path)
    if (match) entryOf(matches, match.operation, () => []).push(operation)
  }
  // A deleted `/users/me` also fits `/users/{id}`, but that stands for its own inferred operation, if it has one.
  return [...matches].flatMap(([{ template }, fitting]) => {
    const same = fitting.filter(({ path }) => templateKey(basePath + path).endsWith(templateKey(template)))
    return same.length > 0 ? same : fitting
  })
}
