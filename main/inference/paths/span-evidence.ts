import { countOf } from '../collections'
import { isCommonName, isOwnIdField, isVersion, namesAFilePath, namesAThing } from '../vocabulary'
import { isPlural } from '../words'
import { isId } from './branches'
import { answerAlike, isDistinctive, kindsOf, type Answer } from './answers'
import type { Evidence, Place } from './evidence'
import type { Findings } from './findings'
import { placeEvidence, unlikeEvidence } from './span-objections'
import { depthsOf, isFileName, textOf, type SpanValue, type Values } from './span-values'
import type { TrafficStatistics } from './traffic-statistics'
import { SPAN } from './weights'

/** Whether a parameter that spans segments begins at a place. */
export function spanEvidence(
  all: readonly SpanValue[],
  place: Place,
  knowledge: TrafficStatistics,
  findings: Findings,
): Evidence[] {
  const long = [
    ...new Map(all.filter(({ words }) => words.length > 1).map((value) => [textOf(value), value])).values(),
  ]
  if (long.length === 0) return []
  const values = { all, long, depths: depthsOf(all) }
  const unlike = [...unlikeEvidence(values)]
  // These show where a value begins. The others would hold as well a segment too early.
  const echo = [...echoEvidence(values)]
  const sure = [...echo, ...knownEvidence(values, place, knowledge, findings)]
  const start = [...sure, ...(sure.length > 0 ? [] : tailEvidence(values, place, knowledge))]
  return [
    ...unlike,
    ...start,
    ...listingEvidence(values, knowledge),
    ...depthEvidence(values),
    ...spellingEvidence(values),
    ...placeEvidence(
      values,
      place,
      start.some(({ weight }) => weight > 0),
      sure.some(({ weight }) => weight > 0),
    ),
  ]
}

function* echoEvidence({ all, long }: Values): Generator<Evidence> {
  const weigh = (field: string): number => {
    const repeated = all.filter(({ fields }) =>
      fields.some((each) => each === field || each.endsWith(`.${field}`)),
    )
    if (repeated.every(({ words }) => words.length === 1 || isResourceName(words))) return 0
    if (depthsOf(repeated) > 1 && countOf(repeated, ({ words }) => words.at(-1)) > 1)
      return namesAThing(field) ? SPAN.echoAtSeveralDepths : SPAN.echo
    if (namesAFilePath(field) && repeated.some(({ words }) => isFileName(words.at(-1)!)))
      return SPAN.echoAtSeveralDepths
    // `ann/blog` in `full_name` joins two values, each of which has a field of its own.
    const isJoined = repeated.some(({ pieces }) =>
      [...(pieces.at(-1)!.stem.echoes?.keys() ?? [])].some((own) => own.split('.').at(-1) !== field),
    )
    if (isJoined) return SPAN.joinedValues
    return isOwnIdField(field) || /^(?:name|key|path|slug|title)$/i.test(field) ? SPAN.echo : 0
  }
  const fields = [...new Set(long.flatMap(({ fields }) => fields))]
  const [field] = fields.sort((a, b) => weigh(b) - weigh(a))
  if (field !== undefined && weigh(field) !== 0)
    yield { weight: weigh(field), reason: `It comes back, slashes and all, in the field “${field}”.` }
}

/** Such as `shelves/poetry/books/odes`, where every other piece names a collection or is reserved. */
function isResourceName(words: readonly string[]): boolean {
  return (
    words.length % 2 === 0 &&
    !isFileName(words.at(-1)!) &&
    words.every((word, at) => at % 2 === 1 || isPlural(word) || /^[_$][a-z]/.test(word))
  )
}

function* knownEvidence(
  { long }: Values,
  { parent }: Place,
  knowledge: TrafficStatistics,
  findings: Findings,
): Generator<Evidence> {
  const known = long.filter((value) => findings.isValueElsewhere(textOf(value), parent))
  if (known.length * 3 >= long.length) {
    const weight = known.length * 3 >= long.length * 2 ? SPAN.valuesElsewhere : SPAN.someValuesElsewhere
    yield { weight, reason: 'The same paths are values elsewhere.' }
  } else if (long.filter(({ words }) => knowledge.isFolder(words[0]!)).length * 2 >= long.length)
    yield { weight: SPAN.listedFolder, reason: 'A listing gave out its first piece as a folder.' }
}

function* tailEvidence(
  { long, depths }: Values,
  { parent, collection }: Place,
  { calls }: TrafficStatistics,
): Generator<Evidence> {
  if (depths < 2 || collection === undefined || isVersion(collection)) return
  const shared = long.filter(
    ({ suffix, words, pieces, trail }) =>
      !suffix && !isId(words.at(-1)!) && calls.followsOtherPrefix(parent, pieces, trail),
  )
  if (shared.length * 3 >= long.length) {
    const weight = shared.length > 1 ? SPAN.sharedTails : SPAN.sharedTail
    yield { weight, reason: 'The same paths follow another prefix, which answers in its own way.' }
  }
}

function* listingEvidence({ long, depths }: Values, knowledge: TrafficStatistics): Generator<Evidence> {
  const isListed = ({ words }: SpanValue): boolean =>
    knowledge.isIdentifier(words.join('/')) ||
    words.every((word) => !isId(word) && (word.startsWith('*') || knowledge.isIdentifier(word)))
  const listed = long.filter(isListed)
  if (depths > 1 && listed.length > 0 && listed.length * 3 >= long.length)
    yield { weight: SPAN.listed, reason: 'A listing gave out its pieces.' }
}

function* depthEvidence({ all, long }: Values): Generator<Evidence> {
  // Ids at several depths are rather several parameters, as in `/2024/03`.
  const named = all.filter(({ words }) => !isId(words.at(-1)!))
  const answering = (kind: Answer, suffix: string): SpanValue[] =>
    named.filter(
      (value) => value.suffix === suffix && value.answers.some((answer) => answerAlike(kind, answer)),
    )
  const groups = [...new Set(named.map(({ suffix }) => suffix))].flatMap((suffix) =>
    kindsOf(
      named.flatMap((value) => (value.suffix === suffix ? value.answers : [])),
      answerAlike,
    )
      .map((kind) => ({ kind, suffix, values: answering(kind, suffix) }))
      .filter(({ values }) => depthsOf(values) > 1 && countOf(values, textOf) * 4 >= countOf(named, textOf)),
  )
  const alike = groups.filter(({ kind }) => isDistinctive(kind)).map(({ values }) => values)
  const isBroad = (values: SpanValue[]): boolean => depthsOf(values) > 2 || countOf(values, textOf) > 3
  if (alike.length > 0) {
    const weight = alike.some(isBroad) ? SPAN.alikeAtManyDepths : SPAN.alikeAtTwoDepths
    yield { weight, reason: 'Paths of different depths answer in the same shape.' }
  }
  if (groups.some(({ suffix }) => suffix))
    yield { weight: SPAN.sameSuffix, reason: 'The same fixed name follows it at different depths.' }
  if (
    groups.some(({ kind: { method } }) => method !== 'GET' && method !== 'POST') ||
    countOf(groups, ({ kind }) => kind.method) > 1
  )
    yield { weight: SPAN.writtenAtSeveralDepths, reason: 'Paths of different depths are written to alike.' }
  const files = all.filter(({ words }) => isFileName(words.at(-1)!))
  const areFormats =
    files.length === all.length &&
    countOf(files, ({ words }) => words.at(-1)!.replace(/.*\./, '')) === 1 &&
    /\.(?:json|xml)$/.test(files[0]!.words.at(-1)!)
  if (depthsOf(files) > 1 && files.length * 2 >= long.length && !areFormats)
    yield { weight: SPAN.files, reason: 'Names of files stand at different depths.' }
}

function* spellingEvidence({ long }: Values): Generator<Evidence> {
  const words = [...new Set(long.flatMap(({ words }) => words))].filter((word) => !isId(word))
  const share = words.filter(isCommonName).length / Math.max(words.length, 1)
  if (share > 0.8) yield { weight: SPAN.commonWords, reason: 'Its pieces are common in the paths of APIs.' }
  else if (share <= 0.5)
    yield { weight: SPAN.uncommonWords, reason: 'Its pieces are no common words of APIs.' }
}
