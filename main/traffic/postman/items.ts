import { fieldsOf, listOf, optionalText, textOf, type Fields } from '../lenient-fields'
import { isDisabled } from './variables'

/** A header, a query parameter, a path variable or a form field. */
export interface Item {
  key: string
  value: string
  description?: string
  disabled: boolean
  fields: Fields
}

export function itemsOf(list: unknown): Item[] {
  const entries = typeof list === 'string' ? list.split(/\r?\n/) : listOf(list)
  return entries
    .map((entry) => (typeof entry === 'string' ? headerLine(entry) : fieldsOf(entry)))
    .map((fields) => ({
      key: textOf(fields.key ?? fields.name ?? fields.id),
      value: textOf(fields.value),
      description: descriptionOf(fields.description),
      disabled: isDisabled(fields),
      fields,
    }))
    .filter(({ key }) => key !== '')
}

/** Headers may be written as text, where `//` disables a line. */
function headerLine(line: string): Fields {
  const [, comment, key, value] = /^(\/\/)?([^:]+):(.*)$/.exec(line) ?? []
  return { key: key?.trim(), value: value?.trim(), disabled: comment !== undefined }
}

/** A description is a string, or an object with the text as its `content`. */
export function descriptionOf(value: unknown): string | undefined {
  return (optionalText(value) ?? optionalText(fieldsOf(value).content))?.trim() || undefined
}
