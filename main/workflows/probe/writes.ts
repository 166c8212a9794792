// Sends a bound request, and keeps account of what that makes, renames and removes.
import { stringifyExact } from '../../../shared/exact-json'
import type { Exchange } from '../../../shared/exchange'
import type { Bound, Resource } from './bound'
import { identityOf, idsIn, nounOf } from './identity'
import { isNameField, looksLikeId } from './fresh-values'
import { isRead } from './recording'
import { finished, isScalar, occurrencesIn } from './request'
import { doubtAbout } from './ownership'
import { patternOf } from './route'
import { answerText, isAccepted } from './verdict'
import { Skip, type Workbench } from './workbench'

type Item = Record<string, unknown>

export interface Sent {
  exchange: Exchange
  /** What it has made. */
  resource?: Resource
}

export async function sendBound(bench: Workbench, bound: Bound, purpose: string): Promise<Sent> {
  const { sample, request, bindings, selectors } = bound
  const { operation } = sample
  const step = { operation, purpose, sample, isFresh: bindings.size > 0 }
  if (bench.catalogue.creates(operation)) return create(bench, bound, () => bench.send(request, step))
  const exchange = await bench.send(request, step)
  if (isRead(operation.method) || !isAccepted(exchange.response)) return { exchange }
  const last = [...bindings.values()].at(-1)?.resource
  for (const subject of last ? [last] : [...selectors.values()].flat()) {
    if (bench.catalogue.removersOf(subject.sample.operation).includes(operation)) {
      subject[bound.isChanged ? 'mayBeRemoved' : 'isRemoved'] = true
      subject.addresses.clear()
    } else if (nounOf(operation) === nounOf(subject.sample.operation) || bindings.has(patternOf(operation)))
      followRename(bench, subject, identityOf(operation, exchange))
  }
  return { exchange }
}

async function create(bench: Workbench, bound: Bound, send: () => Promise<Exchange>): Promise<Sent> {
  const { sample, request, bindings } = bound
  const parents = [...bindings.values()].flatMap(({ resource }) => resource ?? [])
  // A fresh parent holds nothing that is not the probe's.
  const before = parents.length > 0 ? undefined : await listedBefore(bench, bound)
  if (before && !bench.sender.isRehearsal) avoidKeysOf(before, bench, bound)
  const exchange = await send()
  const renames = new Map([...parents.flatMap((parent) => [...parent.renames]), ...bound.renames])
  const resourceOf = (made: Resource['exchange']): Resource => {
    const identity = identityOf(sample.operation, made)
    const hasOneId = idsIn(Object.fromEntries(identity), nounOf(sample.operation)).length === 1
    return { sample, exchange: made, identity, hasOneId, parents, bindings, renames, addresses: new Map() }
  }
  const { status } = exchange.response
  const leave = (reason: string): unknown =>
    bench.leftovers.push({ resource: `${request.method} ${request.path}`, reason })
  if (!isAccepted(exchange.response)) {
    // These do not say that nothing was made.
    if (parents.length > 0 || (status >= 200 && status < 300) || (status >= 400 && status < 500))
      return { exchange }
    const sent = [...bound.renames.values()].filter((value) =>
      JSON.stringify(finished(request)).includes(value),
    )
    const listed = await bench.list(request.path, sample, {
      purpose: 'to see whether it was made',
      isCleanUp: true,
    })
    const found = listed?.find((item) => Object.values(item).some((value) => sent.includes(String(value))))
    if (found)
      bench.resources.push(
        resourceOf({
          request: exchange.request,
          response: { status, headers: [], body: { text: stringifyExact(found) } },
        }),
      )
    else if (!listed && status < 500)
      leave(
        `It got ${answerText(exchange)}, and may have made something with “${bench.fresh.mark}” in its name.`,
      )
    return { exchange }
  }
  const resource = resourceOf(exchange)
  const alive = bench.resources.filter(({ isRemoved, mayBeRemoved }) => !isRemoved && !mayBeRemoved)
  const doubt = bench.sender.isRehearsal ? undefined : doubtAbout(resource, before, alive, bench.fresh)
  if (doubt === undefined) {
    bench.resources.push(resource)
    return { exchange, resource }
  }
  // Inside a fresh parent it has harmed nothing, and can be tested further.
  if (parents.length > 0) return { exchange }
  const reason = `It may not make anything new: ${doubt}.`
  bench.distrusted.set(sample.operation, reason)
  leave(`${reason} That was not deleted, and the request may have changed it.`)
  throw new Skip(reason)
}

async function listedBefore(
  bench: Workbench,
  { sample, request: { path } }: Bound,
): Promise<Item[] | undefined> {
  if (!bench.listings.has(path)) {
    const items = await bench.list(path, sample, { purpose: 'to see what is there before' })
    bench.listings.set(
      path,
      items?.filter(
        (item) => !Object.values(item).some((value) => isScalar(value) && bench.fresh.has(value)),
      ),
    )
  }
  return bench.listings.get(path)
}

/** A value that just one of several existing things has may be their key, by which a create would replace that thing. */
function avoidKeysOf(items: readonly Item[], { fresh }: Workbench, { request }: Bound): void {
  for (const { input, name, value, set } of occurrencesIn(request)) {
    if (typeof value !== 'string' || !input.startsWith('body') || fresh.has(value)) continue
    const others = items.map((item) => item[name])
    const isKey = others.includes(value) && new Set(others).size === others.length
    if (
      isKey &&
      !/^\d{4}-\d\d-\d\d/.test(value) &&
      (others.length > 2 || looksLikeId(value) || /\d|\./.test(value))
    )
      set(fresh.like(value))
  }
}

/** A resource that is known by its name has moved when that changes. */
function followRename({ fresh }: Workbench, { identity }: Resource, now: Resource['identity']): void {
  for (const [key, value] of now) {
    const old = identity.get(key.replace(/^new[_-]?(.)/, (_whole, first: string) => first.toLowerCase()))
    if (old === undefined || !isNameField(key) || !fresh.has(value)) continue
    for (const [each, known] of identity) if (known === old) identity.set(each, value)
  }
}
