// The resources that one recorded request needs, made afresh by following the links back to the creates.
import type { Exchange } from '../../../shared/exchange'
import { operationLabel } from '../../openapi/document/operations'
import { bindPath } from './bind-path'
import { bindValues } from './bind-values'
import { unbound, type Bindings, type Bound, type Resource } from './bound'
import type { Need, Supplier } from './catalogue'
import { isDisguised } from './effects'
import { isOwnId, IN_LOCATION, nounOf, valuesOfOutput } from './identity'
import { objectionTo } from './permission'
import { isRead, type Sample } from './recording'
import type { Scalar } from './request'
import { slotsOf } from './route'
import type { Supplied, Supply } from './supply'
import { answerText, isAccepted } from './verdict'
import { Skip, type Workbench } from './workbench'
import { sendBound } from './writes'

const DEEPEST_CHAIN = 8
const MOST_SUPPLIERS = 4

export class Scene implements Supply {
  readonly renames = new Map<string, string>()
  /** Why the last create that it tried has failed. */
  failure: string | undefined
  readonly #done = new Map<string, Resource | Exchange | undefined>()
  readonly #chain: Sample[] = []

  constructor(
    readonly bench: Workbench,
    readonly only?: Resource,
  ) {}

  /** Fails with `Skip` for a write that is not safe. Parameters in `inherited` keep those values. */
  async bind(sample: Sample, inherited: Bindings = new Map()): Promise<Bound> {
    if (this.#chain.includes(sample) || this.#chain.length >= DEEPEST_CHAIN)
      throw new Skip('It depends on itself.')
    if (isDisguised(sample)) throw new Skip('It may do something else than its method says.')
    const bound = unbound(sample, this.bench.requestOf(sample))
    this.#chain.push(sample)
    try {
      await bindPath(this, bound, inherited)
      await bindValues(this, bound)
    } finally {
      this.#chain.pop()
    }
    const objection = this.bench.distrusted.get(sample.operation) ?? objectionTo(bound, this.bench.catalogue)
    if (objection) throw new Skip(this.failure ?? objection)
    return bound
  }

  async *supply(
    need: Need,
    inherited: Bindings,
    accepts: (supplier: Supplier) => boolean = () => true,
  ): AsyncGenerator<Supplied> {
    const { only, bench } = this
    const all = bench.allowWrites ? bench.catalogue.suppliersOf(need).filter(accepts) : []
    const suppliers = all.filter(({ sample }) => !only || sample.operation === only.sample.operation)
    for (const supplier of suppliers.slice(0, MOST_SUPPLIERS)) {
      const resource = only ?? (await this.#make(supplier.sample, inherited))
      if (!resource) continue
      const { from } = supplier
      const value =
        typeof from === 'string'
          ? resource.identity.get(from)
          : valuesOfOutput(from.output, resource.exchange)[0]
      if (value === undefined || value === '') continue
      const keys =
        typeof from === 'string'
          ? [from]
          : from.isMade
            ? [...resource.identity].flatMap(([key, each]) => (String(each) === String(value) ? key : []))
            : []
      const isId = keys.some((key) => key === IN_LOCATION || isOwnId(key, nounOf(resource.sample.operation)))
      yield { value, resource, supplier, isIdentity: isId || (keys.length > 0 && bench.fresh.has(value)) }
    }
  }

  async lookUp(
    { links, value }: Need,
    inherited: Bindings,
    mustBeInside: boolean,
  ): Promise<{ value: Scalar; isInside: boolean } | undefined> {
    for (const { from, output } of this.only ? [] : links) {
      const [sample] = this.bench.catalogue.samplesOf(this.bench.catalogue.operation(from))
      if (!sample || !isRead(sample.operation.method) || output.queryParameter) continue
      const isInside = slotsOf(sample.operation).some(({ pattern }) => inherited.get(pattern)?.kind === 'own')
      const exchange =
        mustBeInside && !isInside ? undefined : await this.#once(sample, inherited, 'to find a value')
      const values = exchange && 'response' in exchange ? valuesOfOutput(output, exchange) : []
      const found = values.find((each) => String(each) === value) ?? values[0]
      if (found !== undefined && found !== '') return { value: found, isInside }
    }
    return undefined
  }

  /** Repeats an earlier write to the same address, which the recorded request may count on. */
  async repeatForerunner({ sample, bindings }: Bound): Promise<void> {
    const forerunner = this.bench.allowWrites && this.bench.catalogue.forerunnerOf(sample)
    if (forerunner && !this.bench.catalogue.creates(forerunner.operation))
      await this.#once(forerunner, bindings, 'to prepare')
  }

  async #make(sample: Sample, inherited: Bindings): Promise<Resource | undefined> {
    const made = await this.#once(sample, inherited, 'to make a fresh resource')
    return made && 'identity' in made ? made : undefined
  }

  /** Sends a recorded request, unless it has gone to the same place before. */
  async #once(
    sample: Sample,
    inherited: Bindings,
    purpose: string,
  ): Promise<Resource | Exchange | undefined> {
    const { method, path } = sample.operation
    try {
      const bound = await this.bind(sample, inherited)
      const places = [...bound.bindings.values()].filter(({ kind, resource }) => kind !== 'own' || resource)
      const key = JSON.stringify([sample.seq, places.map(({ value }) => value)])
      if (this.#done.has(key)) return this.#done.get(key)
      this.#done.set(key, undefined)
      const { exchange, resource } = await sendBound(this.bench, bound, purpose)
      if (!isAccepted(exchange.response)) throw new Skip(`It got ${answerText(exchange)}.`)
      for (const [recorded, fresh] of bound.renames) this.renames.set(recorded, fresh)
      this.#done.set(key, resource ?? exchange)
      return resource ?? exchange
    } catch (thrown) {
      if (!(thrown instanceof Skip)) throw thrown
      if (!isRead(method))
        this.failure ??= `It needs ${operationLabel({ method, template: path })}, which failed. ${thrown.message}`
      return undefined
    }
  }
}
