// What accepting a finding writes into a description is inferred as `wharf generate` would infer it.
import { ExactNumber, isObject, stringifyExact } from '../../../shared/exact-json'
import type { Exchange } from '../../../shared/exchange'
import { maskExchange } from '../../../shared/secrets'
import { claimName, entryOf } from '../../inference/collections'
import type { ApiModel } from '../../inference/model'
import { resolve } from '../../inference/resolve'
import { fold } from '../../inference/summary/fold'
import { createSummary } from '../../inference/summary/summary'
import { asNode, valueAt, versionOf, type Node } from '../document/nodes'
import { operationsOf, type Operation } from '../document/operations'
import { pathOfPointer, referenceOf, References, referenceTo } from '../document/references'
import { emit } from '../generate/emit'
import { valueKey } from '../schemas/variant'
import type { Draft } from './draft'

const MAX_INLINED_VALUES = 200

/** A generated document from which parts are taken into a draft. */
export class InferredParts {
  readonly operations: Operation[]
  readonly #document: Node
  readonly #adopted = new Map<string, string>()
  readonly #takenNames = new Map<string, Set<string>>()

  constructor(
    model: ApiModel,
    readonly draft: Draft,
  ) {
    this.#document = emit(model, { version: versionOf(draft.document) })
    this.operations = operationsOf(new References(this.#document))
  }

  /** From exchanges of one operation. */
  static of(exchanges: readonly Exchange[], draft: Draft): InferredParts {
    const summary = createSummary()
    for (const exchange of exchanges.map(maskExchange))
      fold(summary, {
        ...exchange,
        request: { ...exchange.request, method: 'POST', path: '/', pathTemplate: '/' },
      })
    return new InferredParts(resolve(summary), draft)
  }

  static schemaOf(values: Iterable<unknown>, draft: Draft): Node {
    // Inside a list, a value is described as it would be in a field.
    const body = { text: stringifyExact([...values]) }
    const response = { status: 200, headers: [], contentType: 'application/json', body }
    const parts = InferredParts.of(
      [{ request: { method: 'GET', path: '/', query: [], headers: [] }, response }],
      draft,
    )
    const list = parts.take(
      valueAt(parts.operations[0]!.node, ['responses', 200, 'content', 'application/json', 'schema']),
    )
    return asNode(asNode(list).items)
  }

  /** A copy of a part. The components that it uses are written in place if small, or else added to the draft. */
  take(value: unknown, isInComponent: boolean = false): unknown {
    if (Array.isArray(value)) return value.map((item) => this.take(item, isInComponent))
    if (!isObject(value)) return value
    const reference = referenceOf(value)
    if (reference === undefined)
      return Object.fromEntries(
        Object.entries(value)
          .filter(([, inner]) => !isLongExample(inner))
          .map(([key, inner]) => [key, this.take(inner, isInComponent)]),
      )
    const target = valueAt(this.#document, pathOfPointer(reference.slice(1)))
    const text = JSON.stringify(target)
    const isSmall = !text.includes('"$ref"') && text.split(':').length < MAX_INLINED_VALUES
    return isSmall || !isInComponent ? this.take(target, true) : { $ref: this.#adopt(reference, target) }
  }

  /** Gives the name that the draft has for a security scheme, adding the scheme if it has none. */
  takeScheme(name: string): string {
    const scheme = asNode(valueAt(this.#document, ['components', 'securitySchemes', name]))
    const essence = (each: Node): string =>
      valueKey([each.type, each.scheme ?? '', each.in ?? '', each.name ?? '']).toLowerCase()
    const own = Object.entries(asNode(this.draft.get(['components', 'securitySchemes'])))
    const known = own.find(([, each]) => essence(asNode(each)) === essence(scheme))?.[0]
    return (
      known ??
      pathOfPointer(this.#adopt(referenceTo(['components', 'securitySchemes', name]), scheme).slice(1))[2]!
    )
  }

  #adopt(reference: string, target: unknown): string {
    if (this.#adopted.has(reference)) return this.#adopted.get(reference)!
    const [, section, name] = pathOfPointer(reference.slice(1)) as [string, string, string]
    const taken = entryOf(this.#takenNames, section, () => new Set<string>())
    for (const existing of Object.keys(asNode(this.draft.get(['components', section])))) taken.add(existing)
    const path = ['components', section, claimName(taken, name)]
    this.#adopted.set(reference, referenceTo(path))
    this.draft.set(path, this.take(target, true))
    return referenceTo(path)
  }
}

/** Drift reads numbers as doubles, so the digits of a longer one cannot be trusted. */
function isLongExample(value: unknown): boolean {
  return [value].flat().some((item) => item instanceof ExactNumber)
}
