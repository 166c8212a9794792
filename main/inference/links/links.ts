// Finds which response field feeds which input of a request: ids, names, tokens and cursors.
import type { Link } from '../../../shared/links'
import { entryOf } from '../collections'
import type { ApiModel } from '../model'
import { headerCase } from '../operations/header-case'
import type { HeaderSpellings } from '../summary/header-spellings'
import { isPositionName } from '../summary/field-roles'
import { isCursor, isEcho, weigh, type Candidate } from './evidence'
import { giversOf, hasField, takersOf, type Giver, type Observed, type Taker } from './places'

/** A value that stands in more places says nothing of any, and would make the search quadratic. */
const MAX_GIVERS = 300
const DISPLAY_NAME = /^(?:full|display|first|last|given|family) name$/

/** Sets the `links` of the model's operations. */
export function addLinks(model: ApiModel, all: readonly Observed[], spellings: HeaderSpellings): void {
  const takers = new Map(all.map((observed) => [observed, takersOf(observed, model)]))
  const taken = new Set([...new Set([...takers.values()].flat())].flatMap(({ hashes }) => [...hashes]))
  const giversByHash = new Map<number, Giver[]>()
  let order = 0
  for (const [observed, inputs] of takers) {
    for (const place of giversOf(observed, taken)) {
      const giver = { ...place, order: order++ }
      // A bare list of texts gives out names only where it is what the operation is about.
      if ((giver.output.name.endsWith('*') && !giver.isOwn) || !isDescribed(giver, model)) continue
      const own = inputs.filter((taker) => !isCursor(taker, giver))
      if (isEcho(giver, own)) continue
      for (const hash of giver.hashes) if (taken.has(hash)) entryOf(giversByHash, hash, () => []).push(giver)
    }
  }
  const found = new Map<Taker, Candidate[]>()
  for (const [observed, inputs] of takers) {
    // Backwards, since the first half of a name such as `{owner}/{repo}` comes from where the second does.
    for (const [index, taker] of [...inputs.entries()].reverse()) {
      const otherHalf = taker.step?.onlyLeadsToParameter ? found.get(inputs[index + 1]!) : undefined
      entryOf(found, taker, () => sourcesOf(taker, observed, giversByHash, otherHalf))
    }
    const links = inputs.flatMap((taker) => found.get(taker)!.map((each) => linkOf(taker, each, spellings)))
    if (links.length > 0) observed.operation.links = links
  }
}

/** The best operation that makes the value, and then the best that reads it. */
function sourcesOf(
  taker: Taker,
  observed: Observed,
  giversByHash: Map<number, Giver[]>,
  otherHalf: Candidate[] = [],
): Candidate[] {
  // The name in `POST /pets` is the client's own idea, wherever it shows later.
  if (taker.input.in === 'body' && taker.isOwn && taker.word !== 'id' && taker.word !== 'sha') return []
  if (!taker.step && DISPLAY_NAME.test(taker.phrase)) return []
  const shared = new Map<Giver, number[]>()
  for (const hash of taker.hashes)
    for (const giver of giversByHash.get(hash)?.slice(0, MAX_GIVERS) ?? [])
      entryOf(shared, giver, () => []).push(hash)
  const pairs = [...shared].sort(([a], [b]) => a.order - b.order)

  if (!taker.step && isPositionName(taker.input.name)) {
    const cursors = pairs.filter(([giver]) => giver.source === observed && isCursor(taker, giver))
    return cursors
      .map(([giver, { length }]) => ({
        giver,
        isMade: false,
        matches: length,
        score: length + (giver.output.in === 'body' && !giver.output.queryParameter ? 0.5 : 0),
      }))
      .sort((a, b) => b.score - a.score)
      .slice(0, 1)
  }
  const expected = otherHalf.map(({ giver }) => giver.source)
  const candidates = pairs
    // An operation that needs the value cannot be where it comes from.
    .filter(([{ source }]) => (taker.step ? !source.steps.includes(taker.step) : source !== observed))
    .flatMap(
      ([giver, hashes]) => weigh(taker, giver, hashes, !giver.isOwn && expected.includes(giver.source)) ?? [],
    )
    .sort((a, b) => b.score - a.score)
  const beside = expected.flatMap((source) => candidates.find(({ giver }) => giver.source === source) ?? [])
  if (beside.length > 0) return beside
  const close = candidates.filter(({ score }) => score >= candidates[0]!.score - 3)
  const made = close.find(({ isMade }) => isMade)
  const read = close.find(({ giver }) => giver.source.operation.method === 'GET')
  return made || read ? [made ?? [], read ?? []].flat() : close.slice(0, 1)
}

function isDescribed({ source, status, output }: Giver, { schemas }: ApiModel): boolean {
  const response = source.operation.responses.find((each) => each.status === status)!
  return output.in === 'header' || hasField(response.content, output.name, schemas)
}

function linkOf({ input }: Taker, { giver, isMade, matches }: Candidate, spellings: HeaderSpellings): Link {
  const { source, status, output } = giver
  const name = output.in === 'header' ? headerCase(output.name, spellings) : output.name
  return { input, from: source.operation.id, status, output: { ...output, name }, isMade, matches }
}
