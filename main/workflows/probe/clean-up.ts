// Removes what a probe has made, and says what it could not.
import { toWharfError } from '../../../shared/errors'
import type { Exchange } from '../../../shared/exchange'
import { percentDecoded } from '../../openapi/document/references'
import type { Resource } from './bound'
import { IN_LOCATION, IN_PATH, isOwnId, nounOf, ownPathsIn } from './identity'
import type { Sample } from './recording'
import { isSameThing } from './ownership'
import type { Scalar } from './request'
import { isAtOrBelow } from './route'
import { Scene } from './scene'
import { answerText, isAccepted } from './verdict'
import { Skip, type Workbench } from './workbench'

const STEP = { purpose: 'to clean up', isCleanUp: true, isFresh: true }
const MOST_GUESSES = 3

/** Newest first, so that children go before their parents. It goes on after a cancel, and past the budget. */
export async function cleanUp(bench: Workbench): Promise<void> {
  const resources = bench.resources.splice(0).reverse()
  const reasons = new Map<Resource, string>()
  bench.created += resources.length
  for (const resource of resources) {
    if (isGone(resource)) continue
    const reason = await remove(bench, resource).catch((thrown) => toWharfError(thrown).message)
    if (reason === undefined) resource.isRemoved = true
    else reasons.set(resource, reason)
  }
  for (const [resource, reason] of reasons)
    if (!isGone(resource)) bench.leftovers.push({ resource: describe(bench, resource), reason })
}

function isGone({ isRemoved, parents }: Resource): boolean {
  return isRemoved || parents.some(isGone)
}

/** Gives the reason if it fails. */
async function remove(bench: Workbench, resource: Resource): Promise<string | undefined> {
  const { catalogue } = bench
  const { operation } = resource.sample
  const recorded = catalogue
    .removersOf(operation)
    .flatMap((remover) => catalogue.samplesOf(remover).slice(0, 1))
  // Where it can be read, it can probably be deleted. A child goes with its parent anyway.
  const getters =
    resource.parents.length > 0
      ? []
      : catalogue.gettersOf(operation).flatMap((getter) => catalogue.samplesOf(getter).slice(0, 1))
  let failed: Exchange | undefined
  for (const sample of [...recorded, ...getters]) {
    const exchange = await removeLike(bench, resource, sample, getters.includes(sample))
    if (exchange && hasWorked(exchange)) return undefined
    failed ??= exchange
    if (exchange) break
  }
  // A 404 may mean that it goes by its id, where the recording suggested its name.
  const isUnfound = (failed?.response.status ?? 404) === 404
  const guessed = isUnfound ? await removeByGuess(bench, resource) : undefined
  if (guessed && hasWorked(guessed)) return undefined
  failed = guessed ?? failed
  if (resource.mayBeRemoved && (failed?.response.status ?? 404) === 404) return undefined
  return failed
    ? `${failed.request.method} ${failed.request.path} got ${answerText(failed)}.`
    : 'The recording shows no way to delete it.'
}

function hasWorked({ response }: Exchange): boolean {
  return isAccepted(response) || response.status === 410
}

async function removeLike(
  bench: Workbench,
  resource: Resource,
  sample: Sample,
  isGetter: boolean,
): Promise<Exchange | undefined> {
  const scene = new Scene(bench, resource)
  for (const [recorded, fresh] of resource.renames) scene.renames.set(recorded, fresh)
  try {
    const inherited = [...resource.bindings].filter(
      ([, { kind, resource: parent }]) => kind !== 'own' || parent,
    )
    const { request, bindings, selectors } = await scene.bind(sample, new Map(inherited))
    const subjects = [[...bindings.values()].at(-1)?.resource, ...[...selectors.values()].flat()]
    if (!subjects.includes(resource)) return undefined
    const method = isGetter ? 'DELETE' : request.method
    const credentials = isGetter ? bench.bodiless(resource.sample) : {}
    return await bench.send(
      { ...request, ...credentials, method, path: request.path },
      { ...STEP, operation: sample.operation, sample },
    )
  } catch (thrown) {
    if (thrown instanceof Skip) return undefined
    throw thrown
  }
}

/** Tries its own address, and `/pets/7` for what `POST /pets` has made. It deletes only after reading that very thing there. */
async function removeByGuess(bench: Workbench, resource: Resource): Promise<Exchange | undefined> {
  const { sample, identity, exchange, parents, bindings } = resource
  const values = handlesOf(bench, resource).map(([, value]) => String(value))
  const collection = exchange.request.path.replace(/\/$/, '')
  const below = identity.has(IN_PATH)
    ? [collection]
    : values.map((value) => `${collection}/${encodeURIComponent(value)}`)
  // A child goes with its parent. A copy, such as a fork, lives elsewhere.
  const isInParent = (path: string): boolean =>
    [...bindings.values()].some((binding) => binding.resource && isAtOrBelow(path, binding.path))
  const own = ownPathsIn(sample.operation, exchange).filter((path) =>
    values.includes(percentDecoded(path.split('/').at(-1)!)),
  )
  const paths = [...new Set([...own, ...below])].filter((path) => parents.length === 0 || !isInParent(path))
  for (const path of paths.slice(0, MOST_GUESSES)) {
    const found = await bench.read(path, sample, undefined, STEP)
    const isIt =
      isAccepted(found.response) &&
      ((identity.has(IN_PATH) && path === collection) ||
        isSameThing(resource, sample.operation, found, bench.fresh))
    if (isIt || bench.sender.isRehearsal)
      return bench.send(
        { ...bench.bodiless(sample), method: 'DELETE', path },
        { ...STEP, operation: sample.operation },
      )
  }
  return undefined
}

/** Its ids and fresh names. The rest of its identity, such as a `key` that the server has issued, may be a secret. */
function handlesOf({ fresh }: Workbench, { sample, identity }: Resource): [key: string, value: Scalar][] {
  return [...identity].filter(
    ([key, value]) => key === IN_LOCATION || isOwnId(key, nounOf(sample.operation)) || fresh.has(value),
  )
}

function describe(bench: Workbench, resource: Resource): string {
  const { request } = resource.exchange
  const known = handlesOf(bench, resource)
    .filter(([key]) => key !== IN_PATH)
    .slice(0, 2)
  const fields = known.map(([key, value]) => `${key} ${value}`).join(', ')
  return `${request.method} ${request.path}${fields && ` (${fields})`}`
}
