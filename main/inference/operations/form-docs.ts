import type { FormDocs } from '../../../shared/exchange'
import { maskSecretValues } from '../../../shared/secrets'
import type { Operation, Schema } from '../model'

/** Adds what authors wrote of a form's fields, and the fields that they left switched off, as optional ones. */
export function withFormDocs(
  body: Operation['requestBody'],
  forms: readonly FormDocs[],
): Operation['requestBody'] {
  if (forms.length === 0) return body
  const described = body ?? { required: false, content: {} }
  for (const { mediaType, fields } of forms) {
    const schema = ((described.content[mediaType] ??= {}).schema ??= { type: 'object' })
    if (schema.type !== 'object') continue
    const properties = new Map(Object.entries(schema.properties ?? {}))
    for (const { name: sent, description, optional, isFile } of fields) {
      // `a[b]` and `a[]` are described as parts of `a`.
      const name = sent.replace(/(?<=.)\[.*$/, '')
      const unseen: Schema = name === sent ? { type: 'string', ...(isFile && { format: 'binary' }) } : {}
      const property = properties.get(name) ?? (optional ? unseen : undefined)
      if (!property) continue
      properties.set(
        name,
        description && name === sent ? { ...property, description: maskSecretValues(description) } : property,
      )
      if (optional && name === sent) schema.required = schema.required?.filter((each) => each !== name)
    }
    schema.properties = Object.fromEntries(properties)
    if (!schema.required?.length) delete schema.required
  }
  return described
}
