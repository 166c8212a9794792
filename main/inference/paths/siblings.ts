import { countShared } from '../collections'
import { isApiSegment, SELECTORS } from '../vocabulary'
import { isId } from './branches'
import { bestEcho, type Candidate, type Evidence, type Place } from './evidence'
import { isPlural, wordsOf } from '../words'
import { overlap } from './answers'
import type { Profile } from './profile'
import { SIBLINGS } from './weights'

/** Answers that share fewer of their keys are of different things. */
const OTHER_SHAPE = 0.4

/** What the segments that are taken for values have in common. */
export interface Values {
  count: number
  /** How many are not spelled like ids. */
  named: number
  methods: Set<string>
  keys: Set<string>
  below: Set<string>
  hasList: boolean
  /** Each one that answers with a thing is repeated in it. */
  comeBack: boolean
}

export function describeValues(profiles: readonly Profile[], named: number): Values {
  const union = (pick: (profile: Profile) => ReadonlySet<string>): Set<string> => {
    const all = new Set<string>()
    for (const profile of profiles) for (const item of pick(profile)) all.add(item)
    return all
  }
  const shown = profiles.filter(({ showsThing }) => showsThing)
  return {
    count: profiles.length,
    named,
    methods: union(({ methods }) => methods),
    keys: union(({ keys }) => keys),
    below: union(({ below }) => below),
    hasList: profiles.some(({ isList }) => isList),
    comeBack: shown.length > 0 && shown.every(({ echoes }) => echoes.size > 0),
  }
}

/** Compares a segment with its siblings that are already taken for values. */
export function* siblingEvidence(
  { text, profile }: Candidate,
  values: Values,
  place: Place,
): Generator<Evidence> {
  const siblings = place.siblings.length
  const likeness = profile.isList && !values.hasList ? 0 : overlap(profile.keys, values.keys)
  // `me` and `latest` answer just as a value would.
  const isSelector = SELECTORS.has(text.toLowerCase())
  const comesBack = profile.echoes.size > 0
  if (likeness !== undefined && likeness < OTHER_SHAPE && values.keys.size > 0) {
    yield { weight: SIBLINGS.otherShape, reason: 'It answers in another shape than the values beside it.' }
  } else if (profile.showsThing && values.comeBack && !comesBack) {
    yield {
      weight: SIBLINGS.aloneWithoutEcho,
      reason: 'The values beside it come back in their answers, and it does not.',
    }
  } else if (likeness !== undefined && likeness >= 0.7 && !isSelector) {
    yield {
      weight: profile.isList ? SIBLINGS.sameList : SIBLINGS.sameShape,
      reason: 'It answers in the same shape as the values beside it.',
    }
  }
  if ((overlap(profile.below, values.below) ?? 0) >= 0.5) {
    yield {
      weight: SIBLINGS.samePathsBelow,
      reason: 'The same paths lie below it as below the values beside it.',
    }
  }
  const onlyLeadsOn = profile.methods.size === 0 && values.methods.size === 0
  if (onlyLeadsOn && values.named > 0 && !wordsOf(text).some(isApiSegment))
    yield { weight: SIBLINGS.leadsOnAlike, reason: 'It only leads on, as the names beside it do.' }
  const isCalledAlike =
    profile.methods.size === 0 ||
    values.methods.size === 0 ||
    countShared(profile.methods, values.methods) > 0
  if (!isCalledAlike && profile.methods.has('POST'))
    yield { weight: SIBLINGS.alonePosted, reason: 'The values beside it are never posted to.' }
  if (profile.isUnknownToApi && isCalledAlike && !profile.hasIdChild) {
    yield {
      weight: SIBLINGS.notFoundAlike,
      reason: 'It is called like the values beside it, and is not found.',
    }
  }
  if (values.named === 0 && !profile.isUnknownToApi && !comesBack) {
    yield { weight: SIBLINGS.besideIds, reason: 'The values beside it are all ids.' }
  } else if (values.named > 0 && values.count * 4 >= siblings) {
    const weight =
      Math.min(1 + Math.log2(values.named) / 2, SIBLINGS.mostBesideNames) +
      (values.named >= 2 && values.named * 2 >= siblings ? SIBLINGS.amongMostlyNames : 0)
    yield {
      weight: isApiSegment(text) ? Math.min(weight, SIBLINGS.commonWordBesideNames) : weight,
      reason: 'Other names in this place are values.',
    }
  }
}

const MIN_ALIKE = 3
const SAME_SHAPE_BELOW = 0.7
const MAX_COMPARED = 16

/** The segments with which one is compared. Common words answer alike without being values. */
export function peersAmong(candidates: readonly Candidate[]): Profile[] {
  const words = candidates.filter(({ text }) => !isId(text) && !isApiSegment(text))
  return words.slice(0, MAX_COMPARED).map(({ profile }) => profile)
}

/** Several words that behave alike are values, even when nothing else marks any one of them. */
export function* cardinalityEvidence(
  { text, profile }: Candidate,
  peers: readonly Profile[],
): Generator<Evidence> {
  const others = peers.filter((peer) => peer !== profile)
  const field = profile.methods.has('GET') ? bestEcho(profile)?.field : undefined
  if (field !== undefined && others.some(({ echoes }) => echoes.has(field))) {
    yield { weight: SIBLINGS.sameEchoField, reason: 'Its siblings come back in the same field.' }
  }
  if (isApiSegment(text)) return
  const likenesses =
    profile.keysBelow.size > 0 ? others.flatMap((other) => likenessBelow(profile, other) ?? []) : []
  if (likenesses.length > 0 && Math.max(...likenesses) < SAME_SHAPE_BELOW) {
    return yield {
      weight: SIBLINGS.otherShapesBelow,
      reason: 'The paths below it answer in other shapes than the same paths below its siblings.',
    }
  }
  const alike =
    others.length + 1 < MIN_ALIKE ? 1 : 1 + others.filter((other) => areAlike(profile, other)).length
  if (alike < MIN_ALIKE) return
  const weight =
    Math.min(Math.log2(alike), SIBLINGS.mostDoublingsAlike) *
    (alike * 2 >= peers.length ? SIBLINGS.eachDoublingAlike : SIBLINGS.eachDoublingOfFewAlike)
  // Whole subtrees seldom agree by chance.
  const isConfirmed = profile.keysBelow.size >= 2 && likenesses.length >= MIN_ALIKE - 1 && !isPlural(text)
  yield {
    weight: isConfirmed ? weight + SIBLINGS.subtreesAlike : weight,
    reason: 'Several segments in this place behave alike.',
  }
}

/** Each value that answers in a shape of its own is an operation that the parameter would swallow. */
export function* mergeEvidence(
  { profile }: Candidate,
  values: readonly Candidate[],
  place: Place,
): Generator<Evidence> {
  // What a client stores may have any shape.
  if (profile.keys.size === 0 || (bestEcho(profile)?.depth ?? Infinity) <= 2 || profile.methods.has('PUT'))
    return
  const others = values
    .slice(0, MAX_COMPARED)
    .flatMap((other) => (other.profile === profile ? [] : (overlap(profile.keys, other.profile.keys) ?? [])))
  if (others.length === 0 || others.some((likeness) => likeness >= OTHER_SHAPE)) return
  // Where most names are fixed, an unlike one is likely one more of those.
  const isAmongLiterals = values.length * 2 < place.siblings.length
  const weight = SIBLINGS.eachUnlikeValue * Math.min(others.length + Number(isAmongLiterals), 3)
  yield { weight, reason: 'It answers unlike all the other names in this place.' }
}

function areAlike(a: Profile, b: Profile): boolean {
  if (a.keys.size > 0 && b.keys.size > 0) return similarity(a.keys, b.keys) >= 0.8
  if ((likenessBelow(a, b) ?? 1) < SAME_SHAPE_BELOW) return false
  return a.below.size > 0 && similarity(a.below, b.below) >= 0.5
}

/** How alike the answers are at the paths that lie below both, if there are any. */
function likenessBelow(a: Profile, b: Profile): number | undefined {
  const overlaps = [...a.keysBelow].flatMap(
    ([path, keys]) => overlap(keys, b.keysBelow.get(path) ?? new Set()) ?? [],
  )
  return overlaps.length > 0 ? Math.max(...overlaps) : undefined
}

/** Shared items as a share of all. It is 0 in place of anything that must be under a half. */
function similarity(a: ReadonlySet<string>, b: ReadonlySet<string>): number {
  if (Math.min(a.size, b.size) * 2 < Math.max(a.size, b.size)) return 0
  const shared = countShared(a, b)
  return shared / (a.size + b.size - shared)
}
