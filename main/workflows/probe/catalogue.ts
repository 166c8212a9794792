// The recorded operations, and which of them can supply a value that another needs.
import type { Link } from '../../../shared/links'
import { entryOf } from '../../inference/collections'
import type { Operation } from '../../inference/model'
import { isOwnIdField } from '../../inference/vocabulary'
import { wordsOf } from '../../inference/words'
import { addressersOf, isCreate, removes } from './effects'
import { looksLikeId } from './fresh-values'
import { identityOf, IN_LOCATION, IN_PATH, nounOf, valuesOfOutput } from './identity'
import type { Recorded, Sample } from './recording'
import type { Scalar } from './request'
import { FilledPath, patternOf, slotsOf } from './route'

/** A value that a request needs. */
export interface Need {
  /** As it was recorded. */
  value: string
  /** The parameter's or field's name. */
  name: string
  /** The kinds of thing that it may stand for. */
  nouns: readonly string[]
  links: readonly Link[]
  /** Of the request that needs it. */
  sample: Sample
}

/** A recorded create, and where its value is. */
export interface Supplier {
  sample: Sample
  /** A key of the new thing's identity, or else a link to follow. */
  from: string | Link
  /** It gave this very value, or a link leads from it, or only its name suggests it. */
  evidence: 'value' | 'link' | 'name'
}

export class Catalogue {
  readonly nouns: ReadonlySet<string>
  /** Values by which paths name things at their top level. */
  readonly addresses = new Set<string>()
  readonly #recording: ReadonlyMap<Operation, Recorded>
  readonly #byId: Map<string, Operation>
  readonly #creates: Set<Operation>
  readonly #removers = new Map<Operation, Operation[]>()
  readonly #identities = new Map<Sample, Map<string, Scalar>>()

  constructor(recording: ReadonlyMap<Operation, Recorded>) {
    this.#recording = recording
    const operations = [...recording.keys()]
    this.#byId = new Map(operations.map((operation) => [operation.id, operation]))
    this.#creates = new Set(operations.filter((operation) => isCreate(operation, this)))
    this.nouns = new Set(
      operations
        .flatMap((operation) => slotsOf(operation).map(({ noun }) => noun))
        .concat([...this.#creates].map(nounOf)),
    )
    for (const [operation, { samples }] of recording) {
      const first = slotsOf(operation).find(({ isScope }) => !isScope)
      for (const { request } of first ? samples : [])
        this.addresses.add(new FilledPath(operation, request.path).get(first!))
    }
  }

  get operations(): Operation[] {
    return [...this.#byId.values()]
  }

  operation(id: string): Operation | undefined {
    return this.#byId.get(id)
  }

  samplesOf(operation: Operation | undefined): readonly Sample[] {
    return (operation && this.#recording.get(operation)?.samples) ?? []
  }

  /** It makes a new thing each time, given a new name. */
  creates(operation: Operation): boolean {
    return this.#creates.has(operation)
  }

  /** The operations that remove what a create makes, nearest first. */
  removersOf(create: Operation): Operation[] {
    return entryOf(this.#removers, create, () => addressersOf(create, this.operations.filter(removes)))
  }

  /** Likewise, those that read it. */
  gettersOf(create: Operation): Operation[] {
    return addressersOf(
      create,
      this.operations.filter(({ id }) => /^GET .*\}\/?$/.test(id)),
    )
  }

  /** The likeliest first: the very create that made the recorded value, then another of its operation. */
  suppliersOf({ value, name, nouns, links, sample: taker }: Need): Supplier[] {
    const ranked: [Supplier, number][] = []
    for (const create of this.#creates) {
      const own = links.filter(({ from }) => from === create.id)
      const isNamed = nouns.includes(nounOf(create))
      const isParent = patternOf(taker.operation).startsWith(patternOf(create))
      const samples = this.samplesOf(create).filter(
        ({ seq }) => create !== taker.operation || seq < taker.seq,
      )
      const rank = (isParent ? 2 : 0) + (isNamed ? 1 : 0) + (own.length > 0 ? 1 : 0)
      for (const sample of samples.filter(({ seq }) => seq < taker.seq).reverse()) {
        const linked = own.filter(({ output }) => valuesOfOutput(output, sample).map(String).includes(value))
        const keys = [...this.#identityOf(sample)].flatMap(([key, each]) =>
          String(each) === value ? key : [],
        )
        const fitting = isNamed || own.length > 0 || !looksLikeId(value) || value.length > 8 ? keys : []
        for (const from of fitting.length > 0 ? fitting : linked)
          ranked.push([{ sample, from, evidence: 'value' }, 10 + rank])
        if (fitting.length + linked.length > 0) break
      }
      const [sample] = samples
      if (!sample) continue
      for (const link of own) ranked.push([{ sample, from: link, evidence: 'link' }, 5 + rank])
      const key = isNamed ? this.#likelyKey(sample, name, value) : undefined
      if (key) ranked.push([{ sample, from: key, evidence: 'name' }, rank])
    }
    return ranked.sort((a, b) => b[1] - a[1]).map(([supplier]) => supplier)
  }

  /** Earlier writes to the same address, without which there may be nothing to read, change or delete. */
  forerunnerOf({ request, seq, operation }: Sample): Sample | undefined {
    return ['PUT', 'POST']
      .filter((method) => method !== operation.method)
      .flatMap((method) => this.samplesOf(this.operation(`${method} ${patternOf(operation)}`)))
      .findLast((each) => each.seq < seq && each.request.path === request.path)
  }

  #identityOf(sample: Sample): Map<string, Scalar> {
    return entryOf(this.#identities, sample, () => identityOf(sample.operation, sample))
  }

  #likelyKey(sample: Sample, name: string, value: string): string | undefined {
    const identity = this.#identityOf(sample)
    const alike = [...identity.keys()].filter(
      (key) => /^\d+$/.test(String(identity.get(key))) === /^\d+$/.test(value),
    )
    const word = wordsOf(name).at(-1)
    return (
      alike.find((key) => key === IN_PATH || key === IN_LOCATION) ??
      alike.find((key) => wordsOf(key).at(-1) === word) ??
      alike.find((key) => isOwnIdField(key)) ??
      alike[0]
    )
  }
}
