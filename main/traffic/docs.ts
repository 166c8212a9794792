// Documentation that arrives with traffic, reduced to the fields and types that Wharf relies on.
import type { ApiMetadata, ExchangeDocs, FormDocs, ParameterDocs } from '../../shared/exchange'
import { fieldsOf, listOf, optionalText, textOf, withoutUndefined, type Fields } from './lenient-fields'

export function docsOf(fields: Fields): ExchangeDocs | undefined {
  const tagDescriptions = Object.entries(fieldsOf(fields.tagDescriptions))
  return withoutUndefined({
    operationId: optionalText(fields.operationId),
    summary: optionalText(fields.summary),
    description: optionalText(fields.description),
    tags: listWith(fields.tags, optionalText),
    tagDescriptions: withoutUndefined(
      Object.fromEntries(tagDescriptions.map(([tag, text]) => [tag, textOf(text)])),
    ),
    deprecated: fields.deprecated === true || undefined,
    externalDocs: linkOf(fields.externalDocs),
    parameters: listWith(fields.parameters, parameterOf),
    form: formOf(fieldsOf(fields.form)),
  })
}

function formOf({ mediaType, fields: given }: Fields): FormDocs | undefined {
  const fields = listWith(given, (value) => {
    const { optional, isFile } = fieldsOf(value)
    const named = textFieldsWith(value, 'name', 'description')
    return named && { ...named, ...(optional === true && { optional }), ...(isFile === true && { isFile }) }
  })
  return fields && (mediaType === 'multipart/form-data' || mediaType === 'application/x-www-form-urlencoded')
    ? { mediaType, fields }
    : undefined
}

export function metadataOf(fields: Fields): ApiMetadata | undefined {
  return withoutUndefined({
    ...textFields(fields, ['title', 'description', 'apiVersion', 'termsOfService']),
    contact: textFields(fields.contact, ['name', 'url', 'email']),
    license: textFieldsWith(fields.license, 'name', 'url'),
    servers: listWith(fields.servers, linkOf),
    tagDefinitions: listWith(fields.tagDefinitions, (tag) => textFieldsWith(tag, 'name', 'description')),
    externalDocs: linkOf(fields.externalDocs),
  })
}

function parameterOf(value: unknown): ParameterDocs | undefined {
  const { in: place, optional, apiKey } = fieldsOf(value)
  const named = textFieldsWith(value, 'name', 'description')
  if (!named || (place !== 'path' && place !== 'query' && place !== 'header')) return undefined
  return { in: place, ...named, ...(optional === true && { optional }), ...(apiKey === true && { apiKey }) }
}

function linkOf(value: unknown): ExchangeDocs['externalDocs'] {
  return textFieldsWith(value, 'url', 'description')
}

function listWith<Item>(value: unknown, read: (item: unknown) => Item | undefined): Item[] | undefined {
  const items = listOf(value).flatMap((item) => read(item) ?? [])
  return items.length > 0 ? items : undefined
}

function textFields<Name extends string>(
  value: unknown,
  names: Name[],
): Partial<Record<Name, string>> | undefined {
  const entries = names.map((name) => [name, optionalText(fieldsOf(value)[name])])
  return withoutUndefined(Object.fromEntries(entries))
}

function textFieldsWith<Needed extends string, Other extends string>(
  value: unknown,
  needed: Needed,
  other: Other,
): (Record<Needed, string> & Partial<Record<Other, string>>) | undefined {
  const fields = textFields(value, [needed, other])
  return fields?.[needed] ? (fields as Record<Needed | Other, string>) : undefined
}
