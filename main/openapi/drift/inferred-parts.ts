// What accepting a finding writes into a description is inferred as `wharf generate` would infer it.
import type { Correction } from '../../../shared/endpoints'
import { ExactNumber, isObject, stringifyExact } from '../../../shared/exact-json'
import type { Exchange } from '../../../shared/exchange'
import { maskExchange } from '../../../shared/secrets'
import type { PersonalMasker } from '../../../shared/secrets/personal/personal-masker'
import { claimName } from '../../inference/collections'
import type { ApiModel } from '../../inference/model'
import { resolve } from '../../inference/resolve'
import { fold } from '../../inference/summary/fold'
import { createSummary } from '../../inference/summary/summary'
import { Description } from '../document/description'
import { asNode, fieldOf, valueAt, versionOf, type Node } from '../document/nodes'
import { pathOfPointer, referenceOf, referenceTo } from '../document/references'
import { emit } from '../generate/emit'
import type { Direction } from '../schemas/check-value'
import { valueKey } from '../schemas/variant'
import type { Draft } from './draft'
import { KnownSchemas } from './known-schemas'

const MAX_INLINED_VALUES = 200
/** These exchanges belong to the API, whatever they look like. */
const SHOW_ALL: Correction[] = (['asset', 'page', 'tracker', 'preflight'] as const).map((noise) => ({
  kind: 'noise',
  noise,
  isShown: true,
}))

/** Infers new parts for a draft. */
export class PartMaker {
  #known: KnownSchemas | undefined

  constructor(
    readonly draft: Draft,
    readonly hasExamples: boolean = true,
    /** Knows the names in all of the traffic, of which a part is inferred from only a little. */
    readonly people?: PersonalMasker,
  ) {}

  get known(): KnownSchemas {
    return (this.#known ??= new KnownSchemas(this.draft.document))
  }

  /** From exchanges of one operation. Components are named after `template`. */
  fromExchanges(exchanges: readonly Exchange[], template: string = '/'): InferredParts {
    const summary = createSummary()
    const place = { method: 'POST', host: undefined, path: template, pathTemplate: template }
    for (const exchange of exchanges.map((each) => maskExchange(each)))
      fold(summary, { ...exchange, request: { ...exchange.request, ...place } })
    return new InferredParts(resolve(summary, { corrections: SHOW_ALL }), this)
  }

  /** The name of the field tells inference what its values are, and whether they may be examples. */
  schemaOf(values: Iterable<unknown>, name: string = 'value'): Node {
    const request = { method: 'POST', path: '/', query: [], headers: [] }
    const exchanges = Array.from(values, (value): Exchange => {
      const body = { text: stringifyExact({ [name]: value }) }
      return { request, response: { status: 200, headers: [], contentType: 'application/json', body } }
    })
    const parts = this.fromExchanges(exchanges)
    const written = valueAt(parts.operation, ['responses', 200, 'content', 'application/json', 'schema'])
    const { properties, additionalProperties } = parts.description.references.follow(written).node
    return asNode(parts.take(fieldOf(properties, name) ?? additionalProperties))
  }
}

/** A generated document from which parts are taken into a draft. */
export class InferredParts {
  readonly description: Description
  readonly #maker: PartMaker
  readonly #adopted = new Map<string, string>()

  constructor(model: ApiModel, maker: PartMaker) {
    this.#maker = maker
    // A link would name operations and parameters as inference does, and not as the draft does.
    const operations = model.operations.map((operation) => ({ ...operation, links: undefined }))
    this.description = new Description(
      emit({ ...model, operations }, { version: versionOf(maker.draft.document) }),
    )
  }

  /** The first. */
  get operation(): Node | undefined {
    return this.description.operations[0]?.node
  }

  /**
   * A copy of a part. It refers to the draft's own schemas where they fit. Other components are written in place
   * if they are small, or else added to the draft.
   */
  take(value: unknown, direction: Direction = 'response'): unknown {
    if (Array.isArray(value)) return value.map((item) => this.take(item, direction))
    if (!isObject(value)) return value
    const reference = referenceOf(value)
    const adopted = this.#adopted.get(reference ?? '')
    const known = adopted ?? (reference || value.properties ? this.#knownAs(value, direction) : undefined)
    if (known) return { $ref: known }
    if (reference === undefined) return this.#copy(value, direction)
    const target = asNode(this.description.references.target(reference)?.value)
    const text = JSON.stringify(target)
    const isSmall = !text.includes('"$ref"') && text.split(':').length < MAX_INLINED_VALUES
    return isSmall ? this.#copy(target, direction) : { $ref: this.#adopt(reference, target, direction) }
  }

  /** Gives the name that the draft has for a security scheme, adding the scheme if it has none. */
  takeScheme(name: string): string {
    const path = ['components', 'securitySchemes', name]
    const scheme = asNode(valueAt(this.description.document, path))
    const own = Object.entries(asNode(this.#maker.draft.get(path.slice(0, 2))))
    const known =
      own.find(([, each]) => essenceOf(asNode(each)) === essenceOf(scheme)) ??
      own.find(([, each]) => isSentAlike(asNode(each), scheme))
    return known?.[0] ?? pathOfPointer(this.#adopt(referenceTo(path), scheme, 'request').slice(1))[2]!
  }

  #knownAs(schema: Node, direction: Direction): string | undefined {
    return this.#maker.known.referenceFor(this.description.schemas.of(schema, []), direction)
  }

  #copy(node: Node, direction: Direction): Node {
    const fields = Object.entries(node).flatMap(([key, inner]): [string, unknown][] => {
      if (key === 'example' || key === 'examples')
        return this.#maker.hasExamples && !isLongExample(inner) ? [[key, this.#withoutNames(inner)]] : []
      if (key !== 'properties')
        return [[key, this.take(inner, key === 'requestBody' ? 'request' : direction)]]
      const named = Object.entries(asNode(inner)).map(([name, field]) => [name, this.take(field, direction)])
      return [[key, Object.fromEntries(named)]]
    })
    return Object.fromEntries(fields)
  }

  #withoutNames(example: unknown): unknown {
    if (Array.isArray(example)) return example.map((item) => this.#withoutNames(item))
    return typeof example === 'string' ? (this.#maker.people?.withoutNames(example) ?? example) : example
  }

  #adopt(reference: string, target: Node, direction: Direction): string {
    const { draft, known } = this.#maker
    const [, section, name] = pathOfPointer(reference.slice(1)) as [string, string, string]
    const taken = new Set(Object.keys(asNode(draft.get(['components', section]))))
    const path = ['components', section, claimName(taken, name)]
    this.#adopted.set(reference, referenceTo(path))
    // The name is held while the components inside it get theirs.
    draft.set(path, {})
    draft.set(path, this.#copy(target, direction))
    if (section === 'schemas') known.add(path[2]!)
    return referenceTo(path)
  }
}

function essenceOf({ type, scheme = '', in: place = '', name = '' }: Node): string {
  return valueKey([type, scheme, place, name]).toLowerCase()
}

/** OAuth is a bearer token on the wire, and any token may be described as a key in `Authorization`. */
function isSentAlike(own: Node, inferred: Node): boolean {
  if (inferred.type !== 'http') return false
  if (own.type === 'apiKey') return String(own.name).toLowerCase() === 'authorization'
  return inferred.scheme === 'bearer' && (own.type === 'oauth2' || own.type === 'openIdConnect')
}

/** Drift reads numbers as doubles, so the digits of a longer one cannot be trusted. */
function isLongExample(value: unknown): boolean {
  return [value].flat().some((item) => item instanceof ExactNumber)
}
