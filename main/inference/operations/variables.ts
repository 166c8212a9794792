// GraphQL's variables, where they are JSON text in a query or a form.
import { entryOf, sortedEntries } from '../collections'
import type { Operation, Schema } from '../model'
import type { SchemaWriter } from '../schemas/schema-writer'
import type { Schemas, SiteShape } from '../schemas/schemas'
import { ANY_PROCEDURE, type Requests } from '../summary/calls'
import { VARIABLES } from '../summary/procedures'
import type { Site } from '../summary/summary'
import type { BodyContext } from './content'

/** Gives a function that puts each procedure's own variables into a written operation. */
export function draftVariables(
  accepted: readonly { site: Site; requests: Requests }[],
  { namesOf }: Pick<BodyContext, 'namesOf'>,
  schemas: Schemas,
): (operation: Operation, writer: SchemaWriter) => Operation {
  const byProcedure = new Map<string, SiteShape[]>()
  for (const { site, requests } of accepted)
    for (const [procedure, shape] of requests.content.get(VARIABLES)?.shapes ?? [])
      if (procedure !== ANY_PROCEDURE) entryOf(byProcedure, procedure, () => []).push({ site, shape })
  const drafts = sortedEntries(byProcedure).map(
    ([procedure, shapes]) =>
      [procedure, schemas.add(shapes, 'request', namesOf(`${procedure} variables`), [])] as const,
  )
  return (operation, writer) => {
    if (drafts.length === 0) return operation
    const written = new Map(drafts.map(([procedure, position]) => [procedure, writer.schemaOf(position)]))
    const titled = Array.from(written, ([title, schema]): Schema =>
      schema.$ref ? schema : { title, ...schema },
    )
    for (const parameter of operation.parameters)
      if (parameter.name === 'variables' && parameter.mediaType)
        parameter.schema = titled.length > 1 ? { anyOf: titled } : titled[0]!
    for (const { schema } of Object.values(operation.requestBody?.content ?? {}))
      for (const { title, properties } of schema?.anyOf ?? [schema ?? {}]) {
        const contentSchema = title
          ? written.get(title)
          : written.size === 1
            ? [...written.values()][0]
            : undefined
        if (contentSchema && properties?.variables?.type === 'string')
          properties.variables = { type: 'string', contentMediaType: 'application/json', contentSchema }
      }
    return operation
  }
}
