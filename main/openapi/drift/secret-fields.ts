// Masking goes by names and spellings. A description tells of more secrets than those give away.
import type { Exchange, Pair } from '../../../shared/exchange'
import { isSecretName, MASK } from '../../../shared/secrets'
import type { Description } from '../document/description'
import { asNode, fieldOf, valueAt } from '../document/nodes'
import { parameterKey, parameterNamesIn, parametersOf, type Operation } from '../document/operations'
import { piecesOfPath } from '../document/routes'
import type { Mismatch } from '../schemas/mismatch'
import type { Schema } from '../schemas/schema-set'

export class Secrets {
  /** By `parameterKey`. */
  readonly #apiKeys: Set<string>

  constructor(readonly description: Description) {
    const { document, references } = description
    const schemes = Object.values(asNode(valueAt(document, ['components', 'securitySchemes'])))
    const keys = schemes.map((each) => references.follow(each).node).filter(({ type }) => type === 'apiKey')
    this.#apiKeys = new Set(keys.map((key) => parameterKey({ name: String(key.name), in: String(key.in) })))
  }

  isApiKey(place: string, name: string): boolean {
    return this.#apiKeys.has(parameterKey({ name, in: place }))
  }

  /** A copy without the API keys and secret parameters that the description names. */
  hideIn(exchange: Exchange, operation?: Operation): Exchange {
    const { description } = this
    const parameters = operation ? parametersOf(description.references, operation) : []
    const passwords = new Set(
      parameters.filter((each) => isPassword(description.schemaOf(each))).map(parameterKey),
    )
    const isSecret = (place: string, name: string): boolean =>
      this.isApiKey(place, name) || passwords.has(parameterKey({ name, in: place }))
    const hide = (place: string, pairs: Pair[]): Pair[] =>
      pairs.map(([name, value]) => [name, isSecret(place, name) ? MASK : value])
    const { path, query, headers } = exchange.request
    const patterns = operation?.template.split('/') ?? []
    const pieces = operation ? piecesOfPath(description, operation, path) : [path]
    const segments = pieces.map((segment, index, { length }) => {
      const names = parameterNamesIn(patterns[index - length + patterns.length] ?? '')
      return names.some((name) => isSecretName(name) || isSecret('path', name)) ? MASK : segment
    })
    const hidden = { path: segments.join('/'), query: hide('query', query), headers: hide('header', headers) }
    return { ...exchange, request: { ...exchange.request, ...hidden } }
  }
}

/** Whether the value at fault is a secret, by its schema or by a field that it lies in. */
export function isSecretAt({ path, keyword }: Mismatch, root: unknown, schema: Schema): boolean {
  let [value, schemas] = [root, [schema]]
  for (const key of path) {
    // As in `{ "name": "password", "value": "…" }`.
    const names = key === 'value' ? [fieldOf(value, 'name'), fieldOf(value, 'key')] : [key]
    if (names.some((name) => typeof name === 'string' && isSecretName(name))) return true
    value = fieldOf(value, key)
    const inner = schemas.flatMap(({ variants }) =>
      variants.flatMap(
        (each) => (typeof key === 'number' ? each.inner('items') : each.properties.get(key)) ?? [],
      ),
    )
    schemas = [...new Set(inner)]
  }
  return keyword === 'writeOnly' || schemas.some(isPassword)
}

function isPassword({ variants }: Schema): boolean {
  return variants.some(({ format }) => format === 'password')
}
