// What the recorded operations do, and which of them can supply a value that another needs.
import type { Link } from '../../../shared/links'
import { entryOf } from '../../inference/collections'
import type { Operation } from '../../inference/model'
import { isOwnIdField, isVerb } from '../../inference/vocabulary'
import { isPlural, wordSet, wordsOf } from '../../inference/words'
import { looksLikeId } from './fresh-values'
import { isMethodOverride } from './headers'
import { identityOf, idsIn, IN_LOCATION, IN_PATH, mainFields, nounOf, valuesOfOutput } from './identity'
import { isRead, type Recorded, type Sample } from './recording'
import { parseJson, type Scalar } from './request'
import { FilledPath, lastWordsOf, nounsIn, patternOf, slotsOf } from './route'

const CREATES = wordSet('create add new insert register')
const REMOVES = wordSet('delete remove destroy')
/** A POST for one of these only works something out. */
const ASKS = wordSet(
  'search query find lookup list count validate preview render calculate estimate convert parse',
)
/** A GET for one of these changes something, whatever the standard says. */
const CHANGES =
  wordSet(`delete remove destroy purge drop truncate clear reset revoke cancel logout signout unsubscribe
  shutdown restart reboot kill stop disable enable toggle create add update set send approve`)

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
  readonly #addressers = new Map<Operation, Operation[]>()
  readonly #identities = new Map<Sample, Map<string, Scalar>>()

  constructor(recording: ReadonlyMap<Operation, Recorded>) {
    this.#recording = recording
    const operations = [...recording.keys()]
    this.#byId = new Map(operations.map((operation) => [operation.id, operation]))
    this.#creates = new Set(operations.filter((operation) => this.#isCreate(operation)))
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

  /** The operations that may remove what a create makes, nearest first. */
  removersOf(create: Operation): Operation[] {
    return this.#addressersOf(create).filter(
      (each) =>
        each.method === 'DELETE' ||
        (each.method === 'POST' && lastWordsOf(each).some((word) => REMOVES.has(word))),
    )
  }

  /** Likewise, those that read it. */
  gettersOf(create: Operation): Operation[] {
    return this.#addressersOf(create).filter((each) => each.method === 'GET' && /\}\/?$/.test(each.id))
  }

  #addressersOf(create: Operation): Operation[] {
    const pattern = patternOf(create).replace(/\/$/, '')
    const rank = (operation: Operation): number => {
      const last = slotsOf(operation).at(-1)
      if ([pattern, `${pattern}/{}`].includes(patternOf(operation).replace(/\/$/, ''))) return 3
      if (last && lastWordsOf(operation).some((word) => !isVerb(word))) return 0
      if (
        operation.links?.some(
          ({ from, input }) => from === create.id && input.name === (last?.name ?? input.name),
        )
      )
        return 2
      return nounOf(operation) === nounOf(create) ? 1 : 0
    }
    return entryOf(this.#addressers, create, () =>
      [...this.#byId.values()].filter(rank).sort((a, b) => rank(b) - rank(a)),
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

  #isCreate(operation: Operation): boolean {
    const { method } = operation
    const samples = this.samplesOf(operation)
    const pattern = patternOf(operation).replace(/\/$/, '')
    const says201 = samples.some(({ response }) => response.status === 201)
    if (method === 'PUT') return pattern.endsWith('}') && (says201 || this.#isOnlyWayToMake(pattern))
    if (method !== 'POST' || says201) return method === 'POST'
    // `POST /profile` answers with an id too, and changes what is there.
    const words = lastWordsOf(operation)
    const noun = nounOf(operation)
    const idsOf = ({ response }: Sample): string =>
      String(idsIn(mainFields(parseJson(response.body?.text), noun), noun))
    const ids = samples.map(idsOf)
    const isCollection =
      words.some((word) => CREATES.has(word)) ||
      isPlural(words.at(-1) ?? '') ||
      this.#byId.has(`GET ${pattern}/{}`)
    const isSingleton = this.samplesOf(this.operation(`GET ${pattern}`)).some(idsOf)
    const isAuthored =
      samples.every(({ response }) => response.status === 0) && this.#byId.has(`GET ${pattern}/{}`)
    return (
      isCollection &&
      !isSingleton &&
      (isAuthored || (ids.every(Boolean) && new Set(ids).size > Math.min(1, ids.length - 1)))
    )
  }

  /** As in a store of keys and values, where PUT and DELETE are all there is. */
  #isOnlyWayToMake(pattern: string): boolean {
    const isTopLevel = pattern.split('{').length === 2
    const noun = nounsIn(pattern).at(-1)
    const hasPost = [...this.#byId.values()].some((each) => each.method === 'POST' && nounOf(each) === noun)
    return isTopLevel && !hasPost && this.#byId.has(`DELETE ${pattern}`)
  }
}

export function onlyAsks(operation: Operation): boolean {
  return (
    operation.method === 'POST' &&
    lastWordsOf(operation).some((word) => ASKS.has(word)) &&
    !lastWordsOf(operation).some((word) => CHANGES.has(word))
  )
}

/** Its method does not say what it does. */
export function isDisguised({ operation, request: { method, query, headers } }: Sample): boolean {
  if ([...query, ...headers].some(([name]) => isMethodOverride(name))) return true
  const actions = query.flatMap(([name, value]) =>
    /^(?:action|op|do|cmd|command|method)$/i.test(name) ? wordsOf(value) : [],
  )
  const words = lastWordsOf(operation)
  return isRead(method) && [words[0] ?? '', words.join(''), ...actions].some((word) => CHANGES.has(word))
}
