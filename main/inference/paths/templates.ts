import type { Correction } from '../../../shared/endpoints'
import { entryOf } from '../collections'
import type { Site } from '../summary/summary'
import { isCommonName } from '../vocabulary'
import { callsByMethod, type SiteCalls } from './branches'
import { classifySegments } from './classify-segments'
import { bestEcho, isAtStart, type Evidence, type Place } from './evidence'
import { Findings } from './findings'
import { Fork } from './fork'
import { givenNames } from './given-names'
import { findNamesakes } from './namesakes'
import { Pins } from './pins'
import { appliesBelow, rulingOn, segmentCorrections, type SegmentCorrection } from './rulings'
import { findSpan, type Span } from './spans'
import { patternOf, type Member, type Step } from './step'
import { statisticsOf, type TrafficStatistics } from './traffic-statistics'
import { DECISIVE, SURE } from './weights'

export { patternOf }

export interface PathTemplate {
  steps: Step[]
  methods: [method: string, calls: SiteCalls[]][]
}

const PARAMETER = '/{}'
const SPANNING = '/{+}'

/** Decides which segments are parameters. The second pass uses what the first was sure of in other places. */
export function findRoutes(
  sites: readonly Site[],
  all: readonly Correction[],
  detectsParameters: boolean = true,
): PathTemplate[] {
  const corrections = segmentCorrections(all)
  const pins = new Pins(all)
  const root = new Fork(
    sites.flatMap((site) => pins.apply({ site, node: site.root })),
    pins,
  )
  const fallback = detectsParameters
    ? undefined
    : { weight: -DECISIVE, reason: 'Parameters are not detected.' }
  const given = { knowledge: statisticsOf(sites), corrections, pins, fallback }
  const first = new Pass(given, new Findings())
  first.descend(root, [])
  const second = new Pass(given, first.findings)
  second.descend(root, [])
  findNamesakes(second.places.map(([steps]) => steps))
  const named = givenNames(all, pins)
  return second.places.map(([steps, { branches }]) => ({
    steps: named(steps),
    methods: callsByMethod(branches),
  }))
}

/** What both passes start from. */
interface Given {
  knowledge: TrafficStatistics
  corrections: readonly SegmentCorrection[]
  pins: Pins
  /** Settles every segment that nothing else does. */
  fallback: Evidence | undefined
}

class Pass {
  readonly places: [Step[], Fork][] = []
  readonly findings = new Findings()
  readonly #given: Given
  readonly #earlier: Findings

  constructor(given: Given, earlier: Findings) {
    this.#given = given
    this.#earlier = earlier
  }

  descend(fork: Fork, steps: Step[]): void {
    this.places.push([steps, fork])
    if (fork.segments.length === 0) return
    const last = steps.at(-1)
    const onward = [...this.#stepsFrom(fork, steps)]
    if (last?.isParameter && fork.profile.methods.size === 0 && onward.some(({ isParameter }) => isParameter))
      last.onlyLeadsToParameter = true
    for (const step of onward) {
      step.spelledApart = this.#given.knowledge.spelledApart(step.pattern.slice(1))
      const next = fork.follow(step.members, step.pattern)
      step.hasEndingsInValues = next.hasEndingsInValues
      this.descend(next, [...steps, step])
    }
  }

  #stepsFrom(fork: Fork, steps: Step[]): Iterable<Step> {
    const { knowledge, fallback } = this.#given
    const last = steps.at(-1)
    const place: Place = {
      parent: patternOf(steps),
      collection: last && !last.isParameter ? last.pattern.slice(1) : undefined,
      parametersBefore: steps.length - 1 - steps.findLastIndex(({ isParameter }) => !isParameter),
      parentProfile: last && fork.profile,
      siblings: fork.segments,
      outerCollection: steps.at(-2)?.isParameter === false ? steps.at(-2)!.pattern.slice(1) : undefined,
      valuesBefore: last?.isParameter ? last.members.map(({ text }) => text) : [],
    }
    const corrections = this.#given.corrections.filter(({ parent }) => appliesBelow(parent, steps))
    const span = this.#spanAt(fork, place, corrections)
    const segments = span ? fork.segmentsWith(span) : fork.segments
    const hasDeclared = segments.some(({ edge }) => edge.startsWith('/{'))
    const rulings = segments.map((segment) => {
      const ruling = rulingOn(segment, corrections, hasDeclared) ?? fallback
      return ruling ? [ruling] : span?.paths.has(segment.text) ? segment.spanClues : undefined
    })
    const verdicts = classifySegments(
      segments,
      rulings,
      { ...place, siblings: segments },
      knowledge,
      this.#earlier,
    )
    const members = segments.map((segment, index) => ({ ...segment, ...verdicts[index]! }))
    for (const member of members) this.#noteFinding(member, place)
    return groupIntoSteps(members, span !== undefined)
  }

  #spanAt(fork: Fork, place: Place, corrections: readonly SegmentCorrection[]): Span | undefined {
    const { knowledge, pins, fallback } = this.#given
    const areAllLiterals = corrections.findLast(({ value }) => value === undefined)?.isParameter === false
    if (fallback || areAllLiterals || place.parent.includes('{+}') || pins.forbidsSpanAfter(place.parent))
      return undefined
    return findSpan(fork.spanValues(knowledge), place, knowledge, this.#earlier)
  }

  #noteFinding({ text, score, profile }: Member, { parent, collection }: Place): void {
    if (Math.abs(score) > DECISIVE / 2) return
    // An unknown word may be taken for a literal only because it comes first.
    if (score <= -2 * SURE && (isCommonName(text) || !isAtStart({ parent })))
      this.findings.addLiteral(text, parent)
    if (score < SURE) return
    const isGiven = bestEcho(profile)?.isIdentifier || this.#given.knowledge.isIdentifier(text, collection)
    this.findings.addValue(text, parent, collection, isGiven)
  }
}

/** Where one parameter spans segments, it takes all the values that no template of the user's claims. */
function groupIntoSteps(members: readonly Member[], hasSpan: boolean): Iterable<Step> {
  const parameter = hasSpan || members.some(({ pattern }) => pattern === SPANNING) ? SPANNING : PARAMETER
  const steps = new Map<string, Step>()
  for (const member of members) {
    const { edge, score } = member
    const isParameter = score > 0
    const given = member.pattern?.includes('{') === isParameter ? member.pattern : undefined
    const pattern =
      given ?? (edge.includes('{') ? edge.replace(/\{[^}]*\}/g, '{}') : isParameter ? parameter : edge)
    entryOf(steps, pattern, () => ({ pattern, isParameter, members: [] })).members.push(member)
  }
  return steps.values()
}
