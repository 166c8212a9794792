import { entryOf, sortedEntries } from '../collections'
import { subschemasOf, type MediaType, type Schema } from '../model'
import type { SchemaWriter } from '../schemas/schema-writer'
import type { MapOverride, RequestEvidence, RootNames, Schemas, SiteShape } from '../schemas/schemas'
import { typesAt, type Position, type Side } from '../schemas/types'
import { bodyKindOf } from '../summary/bodies'
import { ANY_PROCEDURE, type Content } from '../summary/calls'
import { Notation } from '../summary/pairs'
import type { Site } from '../summary/summary'

/** A part of the model that can be written only once all evidence is pooled. */
export type Draft<Part> = (writer: SchemaWriter) => Part

export interface BodyContext {
  side: Side
  namesOf(procedure: string): RootNames
  overrides: readonly MapOverride[]
  evidenceOf?(mediaType: string, procedure: string): RequestEvidence
}

export function draftContent(
  contents: readonly { site: Site; content: Content }[],
  context: BodyContext,
  schemas: Schemas,
): Draft<Record<string, MediaType>> {
  const byMediaType = new Map<string, Map<string, SiteShape[]>>()
  for (const { site, content } of contents) {
    for (const [mediaType, { shapes }] of content) {
      const byProcedure = entryOf(byMediaType, mediaType, () => new Map())
      for (const [procedure, shape] of shapes) {
        entryOf(byProcedure, procedure === ANY_PROCEDURE ? '' : procedure, () => []).push({ site, shape })
      }
    }
  }
  const drafts = sortedEntries(byMediaType).map(([mediaType, byProcedure]) => {
    const kind = bodyKindOf(mediaType)
    const side =
      context.side !== 'response' && (kind === 'form' || kind === 'multipart') ? 'text' : context.side
    const variants = sortedEntries(byProcedure).map(([procedure, shapes]): [string, Position] => [
      procedure,
      schemas.add(shapes, side, context.namesOf(procedure), context.overrides),
    ])
    if (context.evidenceOf)
      for (const [procedure, position] of variants)
        schemas.describeRequest(position, context.evidenceOf(mediaType, procedure))
    return { mediaType, side, variants }
  })
  return (writer) =>
    Object.fromEntries(
      drafts.map(({ mediaType, side, variants }) => {
        const schema = variantsSchema(variants, writer)
        // Forms are read as text, which knows nothing of partial updates.
        if (context.side === 'partial' && side === 'text' && schema) dropRequired(schema)
        return [mediaType, mediaTypeOf(mediaType, schema, variants)]
      }),
    )
}

/** Procedures may well overlap, so they are offered with `anyOf`. */
function variantsSchema(variants: [string, Position][], writer: SchemaWriter): Schema | undefined {
  if (variants.length <= 1) return variants[0] && writer.schemaOf(variants[0][1])
  const schemas = variants.map(([title, position]) => {
    const schema = writer.schemaOf(position)
    return title && !schema.$ref ? { title, ...schema } : schema
  })
  const anyOf = [...new Map(schemas.map((schema, index) => [schema.$ref ?? index, schema])).values()]
  // A batch is a list of any of the procedures.
  const [unnamed, ...named] = anyOf
  const isBatch =
    variants[0]![0] === '' && unnamed!.type === 'array' && Object.keys(unnamed!.items ?? {}).length === 0
  if (!isBatch) return { anyOf }
  return {
    anyOf: [
      ...named,
      { title: 'Batch', type: 'array', items: named.length > 1 ? { anyOf: named } : named[0] },
    ],
  }
}

export function dropRequired(schema: Schema): void {
  delete schema.required
  subschemasOf(schema).forEach(dropRequired)
}

function mediaTypeOf(
  mediaType: string,
  schema: Schema | undefined,
  variants: [string, Position][],
): MediaType {
  switch (bodyKindOf(mediaType)) {
    case 'json':
      return { schema }
    case 'text':
      return { schema: schema ?? { type: 'string' } }
    case 'binary':
      return { schema: schema ?? { type: 'string', format: 'binary' } }
    case 'lines':
      return { itemSchema: schema ?? {} }
    case 'events':
      return { itemSchema: eventSchema(schema) }
    case 'form':
    case 'multipart': {
      const fields = variants.flatMap(([, position]) => typesAt(position)).flatMap((type) => [...type.fields])
      const indexed = fields.flatMap(([name, { notations = 0 }]) =>
        notations & Notation.indexed ? name : [],
      )
      const nestedFields = Object.entries(schema?.properties ?? {}).flatMap(([name, { type }]) =>
        type === 'object' || indexed.includes(name) ? [name] : [],
      )
      return nestedFields.length > 0 ? { schema, nestedFields } : { schema }
    }
  }
}

/** An event's `data` is always a string. The JSON in it, if any, is described as that string's content. */
function eventSchema(data: Schema | undefined): Schema {
  const isJson = data !== undefined && data.type !== 'string'
  const isAlwaysJson = isJson && !data.anyOf?.some(({ type }) => type === 'string')
  const alternatives = data?.anyOf?.filter(({ type }) => type !== 'string')
  const contentSchema = isAlwaysJson
    ? data
    : alternatives?.length === 1
      ? alternatives[0]
      : { anyOf: alternatives }
  return {
    type: 'object',
    required: ['data'],
    properties: {
      event: { type: 'string' },
      data: { type: 'string', ...(isJson && { contentMediaType: 'application/json', contentSchema }) },
      id: { type: 'string' },
      retry: { type: 'integer' },
    },
  }
}
