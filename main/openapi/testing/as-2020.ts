/** What a schema of OpenAPI 3.0 means to the letter of 3.0.3, for a validator of JSON Schema 2020-12. */
export function as2020(schema: any): any {
  if (typeof schema !== 'object') return schema
  if (typeof schema.$ref === 'string') return { $ref: schema.$ref }
  const { nullable, ...result } = schema
  if (nullable && result.type) result.type = [result.type, 'null']
  for (const [exclusive, bound] of [
    ['exclusiveMinimum', 'minimum'],
    ['exclusiveMaximum', 'maximum'],
  ]) {
    if (result[exclusive] === true && bound in result) result[exclusive] = result[bound]
    else delete result[exclusive]
  }
  for (const key of ['items', 'not', 'additionalProperties'])
    if (key in result) result[key] = as2020(result[key])
  for (const key of ['allOf', 'anyOf', 'oneOf']) if (key in result) result[key] = result[key].map(as2020)
  if (result.properties)
    result.properties = Object.fromEntries(
      Object.entries(result.properties).map(([name, inner]) => [name, as2020(inner)]),
    )
  return result
}
