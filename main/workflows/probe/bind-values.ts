// Gives the query, headers and body of a recorded request fresh names, and the ids of fresh resources.
import type { JsonValue } from '../../../shared/exact-json'
import { inputName, ITEM, parseInput } from '../../../shared/proofs'
import { isRandomValue, MASK } from '../../../shared/secrets'
import { entryOf } from '../../inference/collections'
import { isOwnIdField, isWrapperKey } from '../../inference/vocabulary'
import { singularWords, wordSet } from '../../inference/words'
import type { Bound } from './bound'
import type { Need, Supplier } from './catalogue'
import { onlyAsks } from './effects'
import { isIdField, isNameField, looksLikeId } from './fresh-values'
import { isOwnId, nounOf, valuesOfOutput } from './identity'
import { isRead } from './recording'
import { holderOf, isScalar, occurrencesIn, occurrencesOf, type Occurrence, type Scalar } from './request'
import { FilledPath, slotsOf } from './route'
import type { Supply } from './supply'

/** `parentId` and `targetId` name another thing of the operation's own kind. */
const RELATIONS = wordSet('other parent child source target from to into related duplicate next previous')

const PEOPLE = wordSet('user owner author assignee member reviewer customer account')

export async function bindValues(scene: Supply, bound: Bound): Promise<void> {
  const { request, dropped } = bound
  for (const occurrence of occurrencesIn(request)) {
    const { value, set } = occurrence
    if (!isScalar(value) || /^(?:|0|-1)$/.test(String(value))) continue
    const changed =
      value === MASK
        ? scene.bench.fresh.inPlaceOfMask(occurrence.name)
        : await valueFor(scene, bound, occurrence, value)
    if (changed !== undefined) set(inFormOf(value, changed))
  }
  for (const input of dropped) for (const { remove } of occurrencesOf(request, input)) remove()
}

async function valueFor(
  scene: Supply,
  bound: Bound,
  { input, name }: Occurrence,
  recorded: Scalar,
): Promise<Scalar | undefined> {
  const { catalogue, fresh } = scene.bench
  const { operation } = bound.sample
  const { in: place, keys } = parseInput(input)
  const value = String(recorded)
  const noun = nounOf(operation)
  const isWrite = !isRead(operation.method) && !onlyAsks(operation)
  const links = (operation.links ?? []).filter(({ input: { in: at, name: own } }) =>
    at === 'body' ? input === `body ${own}` : at !== 'path' && input === inputName({ in: at, keys: [own] }),
  )
  const holders = keys
    .filter((key) => key !== ITEM)
    .slice(0, -1)
    .filter((key) => !isWrapperKey(key) && key !== 'attributes')
  const named =
    isOwnIdField(name) || name === 'ids'
      ? holders.at(-1)
      : name.replace(/[_-]?(?:[gu]uid|id|number|name)s?$/i, '')
  const need: Need = {
    value,
    name,
    links,
    sample: bound.sample,
    nouns: [singularWords(named ?? '').findLast((word) => !RELATIONS.has(word)) ?? noun],
  }
  if (place === 'header') {
    if (/idempoten/i.test(name)) return fresh.like(recorded)
    // Credentials and tenants stay as they were.
    return /^if-match$/i.test(name) ? currentValue(scene, bound, need) : undefined
  }

  // The field describes the operation's own subject, and not some other thing.
  const isOfSubject = holders.every((key) => singularWords(key).at(-1) === noun)
  const isCreate = catalogue.creates(operation)
  const isOwnField = isOfSubject && (isOwnId(name, noun) || isNameField(name))
  const inPath = isOwnField || isIdField(name) ? pathValueFor(bound, need) : undefined
  if (inPath !== undefined) return inPath
  const isNew = isCreate
    ? isIdField(name) || typeof recorded === 'string'
    : isNameField(name) && typeof recorded === 'string'
  const hasOwnPath = [...bound.bindings.values()].some(({ kind }) => kind === 'own')
  // In something that is no person, `user_name` says whose it is.
  const isWhose = hasOwnPath && PEOPLE.has(need.nouns[0]!) && !PEOPLE.has(noun)
  const isOfOther = isWhose || (need.nouns[0] !== noun && links.some(({ isMade }) => isMade))
  if (isWrite && isOwnField && isNew && !isOfOther && (isCreate || hasOwnPath)) {
    if (!bound.renames.has(value)) bound.renames.set(value, String(fresh.like(recorded)))
    return bound.renames.get(value)
  }

  const isReference =
    isIdField(name) ||
    (/^\d+$/.test(value)
      ? links.length > 0 ||
        PEOPLE.has(need.nouns[0]!) ||
        (catalogue.nouns.has(need.nouns[0]!) && singularWords(name).at(-1) !== noun)
      : catalogue.addresses.has(value.split('/').at(-1)!))
  if (!isReference) return scene.renames.get(value) ?? currentValue(scene, bound, need)
  for await (const { value: own, resource, isIdentity, supplier } of scene.supply(need, bound.bindings)) {
    const made = nounOf(resource.sample.operation)
    // Small numbers meet by chance: an id of a pet must not be sent as that of a user.
    const isSameKind =
      made === need.nouns[0] ||
      links.some(({ from, isMade }) => isMade && from === resource.sample.operation.id) ||
      (supplier.evidence !== 'name' && !catalogue.nouns.has(need.nouns[0]!))
    if (!isIdentity || !(isSameKind || fresh.has(own))) continue
    if (isWrite && !isCreate && !hasOwnPath && made === noun)
      entryOf(bound.selectors, input, () => []).push(resource)
    return own
  }
  const found = await scene.lookUp(need, bound.bindings, isWrite)
  if (found && (!isWrite || !catalogue.addresses.has(value))) return found.value
  if (isWrite) bound.dropped.add(keys.at(-1) === ITEM ? holderOf(input)! : input)
  return undefined
}

/** A body often repeats a value of its path. */
function pathValueFor({ sample, bindings }: Bound, { value, nouns, name }: Need): string | undefined {
  const recorded = new FilledPath(sample.operation, sample.request.path)
  const slot = slotsOf(sample.operation).findLast(
    (each) =>
      recorded.get(each) === value && (!looksLikeId(value) || each.noun === nouns[0] || each.name === name),
  )
  const binding = slot && bindings.get(slot.pattern)
  return binding?.kind === 'own' ? binding.value : undefined
}

/** For what is no resource by itself, such as a branch's name, a checksum or a revision. */
async function currentValue(scene: Supply, { bindings }: Bound, need: Need): Promise<Scalar | undefined> {
  if (/^\d{1,8}$/.test(need.value)) return undefined
  const isIssued =
    looksLikeId(need.value) || /^(?:W\/)?"|^\d+-\w+$/.test(need.value) || isRandomValue(need.value)
  const inPath = [...bindings.values()].flatMap(({ resource }) => resource ?? []).reverse()
  for (const { sample, exchange } of isIssued ? inPath : []) {
    const [value] = need.links.flatMap(({ from, output }) =>
      from === sample.operation.id ? valuesOfOutput(output, exchange) : [],
    )
    if (value !== undefined) return value
  }
  // Any other word is as good on this server as it was on the recorded one.
  const isGiven = ({ evidence, from }: Supplier): boolean =>
    evidence === 'value' && (isIssued || typeof from === 'string')
  for await (const { value } of scene.supply(need, bindings, isGiven)) return value
  return isIssued ? (await scene.lookUp(need, bindings, true))?.value : undefined
}

function inFormOf(recorded: Scalar, value: Scalar): JsonValue {
  if (typeof recorded === 'string') return String(value)
  return typeof value === 'string' && /^\d{1,15}$/.test(value) ? Number(value) : value
}
