// Tells the masker of the secrets that a description declares, and keeps all that it knows out of findings.
import { ExactNumber } from '../../../shared/exact-json'
import type { Exchange, Pair } from '../../../shared/exchange'
import { isSecretName, learnSecrets, type Masker } from '../../../shared/secrets'
import { entryOf } from '../../inference/collections'
import type { Description } from '../document/description'
import { asNode, fieldOf, valueAt } from '../document/nodes'
import { parameterKey, parameterNamesIn, parametersOf, type Operation } from '../document/operations'
import { piecesOfPath } from '../document/routes'
import type { Mismatch } from '../schemas/mismatch'
import type { Schema } from '../schemas/schema-set'
import type { Sample } from './evidence'
import type { Observation } from './observation'

const MAX_REMEMBERED_TEXTS = 10_000

export class Secrets {
  /** By `parameterKey`. */
  readonly #apiKeys: Set<string>
  readonly #masked = new Map<string, string>()
  #maskedAt = 0

  constructor(
    readonly description: Description,
    readonly masker: Masker,
  ) {
    const { document, references } = description
    const schemes = Object.values(asNode(valueAt(document, ['components', 'securitySchemes'])))
    const keys = schemes.map((each) => references.follow(each).node).filter(({ type }) => type === 'apiKey')
    this.#apiKeys = new Set(keys.map((key) => parameterKey({ name: String(key.name), in: String(key.in) })))
  }

  isApiKey(place: string, name: string): boolean {
    return this.#apiKeys.has(parameterKey({ name, in: place }))
  }

  learn(exchange: Exchange, operation?: Operation): void {
    learnSecrets(this.masker.known, this.#withoutDeclared(exchange, operation))
  }

  hideIn(exchange: Exchange, operation?: Operation): Exchange {
    return this.masker.mask(this.#withoutDeclared(exchange, operation))
  }

  /** It is masked only when asked for, and evidence asks for no more than the address. */
  sampleOf(seq: number, exchange: Exchange, operation: Operation): Sample {
    const { request, response, docs } = exchange
    const bare = {
      request: { ...request, body: undefined },
      response: { status: response.status, headers: [] },
      docs,
    }
    const masked = new Map<Exchange, Exchange>()
    const mask = (each: Exchange): Exchange => entryOf(masked, each, () => this.hideIn(each, operation))
    return {
      seq,
      original: exchange,
      get exchange() {
        return mask(exchange)
      },
      get withoutBodies() {
        return mask(bare)
      },
    }
  }

  /** Marks an observation whose value is a secret anywhere in the traffic, and masks those that are keys. */
  screen(observation: Observation): Observation {
    const { masker } = this
    const { value, mismatch } = observation
    const mask = <Value>(text: Value): Value =>
      typeof text === 'string' ? (this.#maskKnown(text) as Value) : text
    const screened: Record<string, unknown> = { ...observation }
    for (const key in screened) screened[key] = mask(screened[key])
    const holdsSecret = (each: unknown): boolean =>
      typeof each === 'object' && each !== null && !(each instanceof ExactNumber)
        ? Object.entries(each).some(([key, inner]) => mask(key) !== key || holdsSecret(inner))
        : masker.isKnown(String(each))
    if (value !== undefined && holdsSecret(value)) screened.isSecret = true
    if (mismatch?.path.some((key) => mask(key) !== key))
      screened.mismatch = { ...mismatch, path: mismatch.path.map(mask) }
    return screened as unknown as Observation
  }

  /** The same names and messages come again and again. */
  #maskKnown(text: string): string {
    const { revision } = this.masker
    if (this.#maskedAt !== revision || this.#masked.size > MAX_REMEMBERED_TEXTS) this.#masked.clear()
    this.#maskedAt = revision
    return entryOf(this.#masked, text, () => this.masker.maskKnown(text))
  }

  /** A copy without the API keys and secret parameters that the description names. */
  #withoutDeclared(exchange: Exchange, operation?: Operation): Exchange {
    const { description } = this
    const parameters = operation ? parametersOf(description.references, operation) : []
    const passwords = new Set(
      parameters.filter((each) => isPassword(description.schemaOf(each))).map(parameterKey),
    )
    const isSecret = (place: string, name: string): boolean =>
      this.isApiKey(place, name) || passwords.has(parameterKey({ name, in: place }))
    const hide = (place: string, pairs: Pair[]): Pair[] =>
      pairs.map(([name, value]) => [name, isSecret(place, name) ? this.masker.hide(value) : value])
    const { path, query, headers } = exchange.request
    const patterns = operation?.template.split('/') ?? []
    const pieces = operation ? piecesOfPath(description, operation, path) : [path]
    const segments = pieces.map((segment, index, { length }) => {
      const names = parameterNamesIn(patterns[index - length + patterns.length] ?? '')
      return names.some((name) => isSecretName(name) || isSecret('path', name))
        ? this.masker.hide(segment)
        : segment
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
