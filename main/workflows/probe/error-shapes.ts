// What the errors of an operation look like, without any of their values.
import { mediaTypeOf, type Exchange } from '../../../shared/exchange'
import type { ErrorSchema, OperationProofs } from '../../../shared/proofs'
import { SCHEMA_REF, type Schema } from '../../inference/model'
import { resolve } from '../../inference/resolve'
import { fold } from '../../inference/summary/fold'
import { createSummary } from '../../inference/summary/summary'

const DEEPEST_FIELD = 5

export function errorShapesOf(refusals: readonly Exchange[]): OperationProofs['errors'] {
  const errors = refusals.filter(({ response }) => response.status >= 400)
  if (errors.length === 0) return undefined
  // A path that only ever fails would be left out as a dead end.
  const request = { method: 'POST', path: '/errors', pathTemplate: '/errors', query: [], headers: [] }
  const summary = fold(createSummary(), { request, response: { status: 204, headers: [] } })
  for (const { response } of errors)
    fold(summary, { request, response: { ...response, contentType: mediaTypeOf(response.contentType) } })
  const { operations, schemas } = resolve(summary, { examples: 'none', mergeSchemas: false })
  const plain = (schema: Schema, depth: number): ErrorSchema => {
    if (schema.$ref) return plain(schemas[schema.$ref.slice(SCHEMA_REF.length)]!, depth)
    const { type, required, properties, additionalProperties, items, oneOf, anyOf = oneOf } = schema
    if (depth > DEEPEST_FIELD) return type ? { type } : {}
    const inner = (each: Schema): ErrorSchema => plain(each, depth + 1)
    return {
      ...(type && { type }),
      ...(required && { required }),
      ...(properties && {
        properties: Object.fromEntries(Object.entries(properties).map(([key, each]) => [key, inner(each)])),
      }),
      ...(additionalProperties && { additionalProperties: inner(additionalProperties) }),
      ...(items && { items: inner(items) }),
      ...(anyOf && { anyOf: anyOf.map(inner) }),
    }
  }
  const responses = operations
    .flatMap((operation) => operation.responses)
    .filter(({ status }) => status >= 400)
  return Object.fromEntries(
    responses.map(({ status, content }) => [
      status,
      Object.fromEntries(
        Object.entries(content).map(([mediaType, { schema = {} }]) => [mediaType, plain(schema, 0)]),
      ),
    ]),
  )
}
