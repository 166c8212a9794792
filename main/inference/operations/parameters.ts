import type { ExchangeDocs } from '../../../shared/exchange'
import { sortedEntries } from '../collections'
import type { Operation, Parameter, Schema } from '../model'
import type { DescribedPath } from '../paths/describe-path'
import { scalarSchema } from '../schemas/scalar-schema'
import type { SchemaWriter } from '../schemas/schema-writer'
import { typesAt, type Position } from '../schemas/types'
import { isParameterHeader } from '../summary/headers'
import { Notation } from '../summary/pairs'
import { isFreeText } from '../summary/query-values'
import { wordsOf } from '../words'
import { dropRequired } from './content'
import { isRequiredParameter } from './required-parameters'

/** The queries or headers of an operation's requests. */
export interface SentPairs {
  accepted: Position | undefined
  rejected: Position | undefined
  /** How many accepted requests could have had any. */
  requests: number
  /** How many of those say nothing about a name, since a proxy rule set or removed it. */
  ruled(name: string): number
  refusedWithout: ((name: string) => boolean) | undefined
}

type PagingRole = 'page' | 'offset' | 'cursor' | 'size'

const PAGING: [PagingRole, RegExp, string][] = [
  ['page', /^page(?: number| num| no| index)?$/, 'The number of the page to return.'],
  ['offset', /^(?:page )?(?:offset|skip|start at|start index)$/, 'How many items to skip.'],
  [
    'cursor',
    /^(?:page )?(?:cursor|after|before|starting after|ending before|marker)$|^(?:next |page |continuation )+(?:token|cursor)$/,
    'Where to continue, as given by an earlier page.',
  ],
  [
    'size',
    /^(?:page )?(?:limit|per ?page|page ?size|max results|top|take)$|^page size$/,
    'The most items to return in one page.',
  ],
]

function pagingOf(name: string): (typeof PAGING)[number] | undefined {
  const phrase = wordsOf(name).join(' ')
  return PAGING.find(([, pattern]) => pattern.test(phrase))
}

export function pathParameters({ parameters }: DescribedPath): Parameter[] {
  return parameters.map(({ name, values, isMultiSegment }) => ({
    name,
    in: 'path',
    required: true,
    ...(isMultiSegment && { isMultiSegment }),
    schema: { type: 'string', ...scalarSchema(values, true) },
  }))
}

export function pairParameters(
  place: 'query' | 'header',
  sent: SentPairs,
  isListing: boolean,
  writer: SchemaWriter,
): Parameter[] {
  if (!sent.accepted && !sent.rejected) return []
  const accepted = sent.accepted && typesAt(sent.accepted)[0]
  const rejected = sent.rejected && typesAt(sent.rejected)[0]
  const fields = new Map([...(rejected?.fields ?? []), ...(accepted?.fields ?? [])])
  return sortedEntries(fields).map(([name, field]) => {
    const schema = asTextIfFree(name, writer.schemaOf(field, name))
    const paging = place === 'query' && schema.type !== 'object' ? pagingOf(name) : undefined
    const requests = sent.requests - sent.ruled(name)
    const isAlwaysSent = accepted?.fields.get(name)?.count === requests
    const isMissed = sent.refusedWithout?.(name) ?? false
    dropRequired(schema)
    return {
      name,
      in: place,
      ...(paging && { description: paging[2] }),
      required:
        isAlwaysSent && !paging && isRequiredParameter({ place, name, requests, isMissed, isListing }),
      ...(place === 'query' && styleOf(field, schema)),
      schema,
    }
  })
}

function styleOf({ side, notations = 0 }: Position, { type }: Schema): Partial<Parameter> {
  if (side === 'encoded') return { mediaType: 'application/json' }
  if (type === 'object' || (type === 'array' && notations & Notation.indexed)) return { style: 'deepObject' }
  return type === 'array' && notations === Notation.commas ? { isCommaSeparated: true } : {}
}

/** Someone who searched for `42` has not shown that only numbers can be searched for. */
function asTextIfFree(name: string, schema: Schema): Schema {
  const isNumber = schema.type === 'integer' || schema.type === 'number'
  if (!isNumber || !isFreeText(name)) return schema
  const example = schema.examples?.[0]
  return typeof example === 'number' ? { type: 'string', examples: [String(example)] } : { type: 'string' }
}

/** Adds what an author wrote, and the parameters that were listed but never sent. */
export function withDocs(parameters: Parameter[], documented: ExchangeDocs['parameters'] = []): Parameter[] {
  const all = [...parameters]
  for (const { in: place, name, description, optional } of documented) {
    const isSame = (other: Parameter): boolean =>
      other.in === place &&
      (place === 'header'
        ? other.name.toLowerCase() === name.toLowerCase()
        : other.name === name.replace(/\[.+\]$/, '') || other.name === name)
    let parameter = all.find(isSame)
    if (
      !parameter &&
      optional &&
      name &&
      (place === 'query' || (place === 'header' && isParameterHeader(name)))
    ) {
      all.push((parameter = { name, in: place, required: false, schema: { type: 'string' } }))
    }
    if (parameter && description) parameter.description = description
    if (parameter && optional && place !== 'path') parameter.required = false
  }
  return all
}

export function paginationOf(parameters: readonly Parameter[]): Operation['pagination'] {
  const names = parameters.flatMap(({ name, in: place, style, schema }) => {
    if (place !== 'query') return []
    return style ? Object.keys(schema.properties ?? {}).map((key) => `${name}[${key}]`) : [name]
  })
  const paging = names.filter(pagingOf)
  const roles = paging.map((name) => pagingOf(name)![0])
  const style = (['cursor', 'page', 'offset'] as const).find((role) => roles.includes(role))
  return style && { style, parameters: paging }
}
