import { mediaTypeOf, type Body, type FormDocs } from '../../../shared/exchange'
import { isJson, isJsonMediaType } from '../../../shared/json-text'
import { formBody, type FormField } from '../bodies'
import { fieldsOf, optionalText, textOf, type Fields } from '../lenient-fields'
import { itemsOf, type Item } from './items'
import { isDisabled, PLACEHOLDER, type Variables } from './variables'

export interface TypedBody {
  contentType?: string
  body?: Body
}

const TYPE_OF_LANGUAGE = new Map([
  ['json', 'application/json'],
  ['xml', 'application/xml'],
  ['html', 'text/html'],
])

/** `declared` is the request's own `Content-Type` header, which wins over what the body's mode implies. */
export function readBody(
  fields: Fields,
  declared: string | undefined,
  variables: Variables,
  includeDisabled: boolean,
): TypedBody {
  const formFields = (list: unknown): FormField[] =>
    itemsOf(list)
      .filter(({ disabled }) => includeDisabled || !disabled)
      .map((item) => formField(item, variables))
  const form = (list: FormField[], type: string): TypedBody => (list.length > 0 ? formBody(list, type) : {})
  if (isDisabled(fields)) return {}
  switch (fields.mode) {
    case 'urlencoded':
      return form(formFields(fields.urlencoded), 'application/x-www-form-urlencoded')
    case 'formdata':
      return form(formFields(fields.formdata), 'multipart/form-data')
    case 'graphql':
      return {
        contentType: 'application/json',
        body: { text: graphqlBody(fieldsOf(fields.graphql), variables) },
      }
    case 'file':
      // The file is on the author's computer, and is never read. With none chosen, nothing is sent.
      return hasFile(fieldsOf(fields.file))
        ? { contentType: declared ?? 'application/octet-stream', body: {} }
        : {}
    default:
      return textBody(variables.fill(fields.raw), declared, fieldsOf(fieldsOf(fields.options).raw).language)
  }
}

const FORM_TYPES = new Map([
  ['urlencoded', 'application/x-www-form-urlencoded'],
  ['formdata', 'multipart/form-data'],
])

export function formDocsOf(body: Fields): FormDocs | undefined {
  const mode = textOf(body.mode)
  const mediaType = FORM_TYPES.get(mode)
  if (!mediaType || isDisabled(body)) return undefined
  const items = itemsOf(body[mode])
  const sent = new Set(items.filter(({ disabled }) => !disabled).map(({ key }) => key))
  const fields = items
    .filter(({ key, description }) => description || !sent.has(key))
    .map(({ key, description, fields: { type } }) => ({
      name: key,
      description,
      optional: !sent.has(key),
      isFile: type === 'file',
    }))
  return fields.length > 0 ? { mediaType, fields } : undefined
}

function hasFile({ src, content }: Fields): boolean {
  return src !== undefined || content !== undefined
}

function formField({ key, value, fields }: Item, variables: Variables): FormField {
  const name = variables.fill(key)
  const contentType = optionalText(fields.contentType)
  if (fields.type !== 'file') return { name, value: variables.fill(value), contentType }
  const fileName = textOf([fields.src].flat()[0]).split(/[/\\]/).at(-1) || 'file'
  return { name, value: '', fileName, contentType: contentType ?? 'application/octet-stream' }
}

function graphqlBody(graphql: Fields, variables: Variables): string {
  const values = repairJson(variables.fill(graphql.variables))
  return `{"query":${JSON.stringify(variables.fill(graphql.query))}${values ? `,"variables":${values}` : ''}}`
}

/** A raw request body or a saved response. `language` is what Postman's editor was set to. */
export function textBody(text: string, declared: string | undefined, language: unknown): TypedBody {
  if (text.trim() === '') return {}
  const named = declared ?? TYPE_OF_LANGUAGE.get(textOf(language))
  const mayBeJson = named === undefined ? /^\s*[[{]/.test(text) : isJsonMediaType(mediaTypeOf(named))
  const json = mayBeJson ? repairJson(text) : undefined
  return { contentType: named ?? (json ? 'application/json' : 'text/plain'), body: { text: json ?? text } }
}

const STRING = String.raw`("[^"\\]*(?:\\.[^"\\]*)*"?)`
const COMMENT_OR_VARIABLE = new RegExp(
  String.raw`${STRING}|//.*|/\*[^]*?(?:\*/|$)|${PLACEHOLDER.source}`,
  'g',
)
const TRAILING_COMMA = new RegExp(String.raw`${STRING}|,(?=\s*[}\]])`, 'g')

/** Takes out comments and trailing commas, and quotes bare variables. Gives nothing if that is not enough. */
export function repairJson(text: string): string | undefined {
  if (isJson(text)) return text
  const repaired = text
    .replace(
      COMMENT_OR_VARIABLE,
      (whole, string?: string, name?: string) => string ?? (name ? JSON.stringify(whole) : ''),
    )
    .replace(TRAILING_COMMA, '$1')
  return isJson(repaired) ? repaired : undefined
}
