import type { Correction } from '../../../shared/endpoints'
import { entryOf } from '../collections'
import { BRACKETED_KEY } from '../summary/path-tree'
import type { Site } from '../summary/summary'
import { callsByMethod, isSuffix, type SiteCalls } from './branches'
import type { Evidence, Place } from './evidence'
import { Fork, type Segment } from './fork'
import { DECISIVE, classifySegments, SURE, type Verdict } from './classify-segments'
import { Pins } from './pins'
import { Findings, statisticsOf, type TrafficStatistics } from './traffic-statistics'

export type Member = Segment & Verdict

/** One segment of a template: a literal, or a parameter with all its values. */
export interface Step {
  /** The edge of a literal, `/{}` for a parameter, `/{+}` for one that spans segments, or a declared mixture such as `/{}.{}`. */
  pattern: string
  isParameter: boolean
  members: Member[]
  /** Endings that turned out to be part of the values, such as `.txt`. */
  hasEndingsInValues?: boolean
  /** What the user calls its parameters. */
  names?: string[]
}

export interface PathTemplate {
  steps: Step[]
  methods: [method: string, calls: SiteCalls[]][]
}

type SegmentCorrection = Extract<Correction, { kind: 'segment' }>

const PARAMETER = '/{}'
const SPAN = '/{+}'

/** Decides which segments are parameters. The second pass uses what the first was sure of in other places. */
export function findRoutes(
  sites: readonly Site[],
  all: readonly Correction[],
  detectsParameters: boolean = true,
): PathTemplate[] {
  const knowledge = statisticsOf(sites)
  const corrections = all.filter((correction) => correction.kind === 'segment')
  const pins = new Pins(all.flatMap((each) => (each.kind === 'template' ? [each.template] : [])))
  const root = new Fork(
    sites.flatMap((site) => pins.apply({ site, node: site.root })),
    pins,
  )
  const fallback = detectsParameters
    ? undefined
    : { weight: -DECISIVE, reason: 'Parameters are not detected.' }
  const first = new Pass(knowledge, new Findings(), corrections, fallback)
  first.descend(root, [])
  const second = new Pass(knowledge, first.findings, corrections, fallback)
  second.descend(root, [])
  return second.places.map(([steps, { branches }]) => ({
    steps: withPinnedNames(steps, pins),
    methods: callsByMethod(branches),
  }))
}

/** Templates with a common start share their steps, but the user may name each one's parameters differently. */
function withPinnedNames(steps: Step[], pins: Pins): Step[] {
  const names = steps.map(({ isParameter, pattern }, index) =>
    isParameter
      ? pins
          .namesFor(patternOf(steps.slice(0, index + 1)), patternOf(steps))
          ?.slice(1 - pattern.split('{').length)
      : undefined,
  )
  return names.some(Boolean) ? steps.map((step, index) => ({ ...step, names: names[index] })) : steps
}

export function patternOf(steps: readonly Step[]): string {
  return steps.map(({ pattern }) => pattern).join('')
}

class Pass {
  readonly places: [Step[], Fork][] = []
  readonly findings = new Findings()
  readonly #knowledge: TrafficStatistics
  readonly #earlier: Findings
  readonly #corrections: readonly SegmentCorrection[]
  /** Settles every segment that nothing else does. */
  readonly #fallback: Evidence | undefined

  constructor(
    knowledge: TrafficStatistics,
    earlier: Findings,
    corrections: readonly SegmentCorrection[],
    fallback: Evidence | undefined,
  ) {
    this.#knowledge = knowledge
    this.#earlier = earlier
    this.#corrections = corrections
    this.#fallback = fallback
  }

  descend(fork: Fork, steps: Step[]): void {
    this.places.push([steps, fork])
    if (fork.segments.length === 0) return
    for (const step of this.#stepsFrom(fork, steps)) {
      const next = fork.follow(step.members, step.isParameter)
      step.hasEndingsInValues = next.hasEndingsInValues
      this.descend(next, [...steps, step])
    }
  }

  #stepsFrom({ segments, profile }: Fork, steps: Step[]): Iterable<Step> {
    const last = steps.at(-1)
    const place: Place = {
      parent: patternOf(steps),
      collection: last && !last.isParameter ? last.pattern.slice(1) : undefined,
      parametersBefore: steps.length - 1 - steps.findLastIndex(({ isParameter }) => !isParameter),
      parentProfile: last && profile,
      siblings: segments,
    }
    const corrections = this.#corrections.filter(({ parent }) => appliesBelow(parent, steps))
    const rulings = segments.map((segment) => forcedVerdict(segment, corrections) ?? this.#fallback)
    const verdicts = classifySegments(segments, rulings, place, this.#knowledge, this.#earlier)

    const found = new Map<string, Step>()
    segments.forEach(({ edge, text, branches, profile, pattern: given }, index) => {
      const { score, clues } = verdicts[index]!
      const isParameter = score > 0
      if (!rulings[index] && score >= SURE) this.findings.addValue(text, place.parent, place.collection)
      if (!rulings[index] && score <= -2 * SURE) this.findings.addLiteral(text, place.parent)
      const pattern =
        given ?? (edge.includes('{') ? edge.replace(/\{[^}]*\}/g, '{}') : isParameter ? PARAMETER : edge)
      const step = entryOf(found, pattern, () => ({ pattern, isParameter, members: [] }))
      step.members.push({ edge, text, branches, profile, score, clues, pattern: given })
    })
    const [span, single] = [found.get(SPAN), found.get(PARAMETER)]
    if (span && single?.members.every(({ pattern }) => !pattern)) {
      span.members.push(...single.members)
      found.delete(PARAMETER)
    }
    return found.values()
  }
}

/** A correction still applies when the user has since turned a segment above it into a parameter or a literal. */
function appliesBelow(parent: string, steps: readonly Step[]): boolean {
  let rest = parent
  for (const { pattern, members } of steps) {
    const wasParameter = pattern === SPAN || members.some(({ score }) => score < -DECISIVE / 2)
    const spellings = [pattern, ...members.map(({ edge }) => edge), ...(wasParameter ? [PARAMETER] : [])]
    const found = spellings.find(
      (text) => rest.startsWith(text) && /^(?:$|[/(])/.test(rest.slice(text.length)),
    )
    if (found === undefined) return false
    rest = rest.slice(found.length)
  }
  return rest === ''
}

/** What settles a segment without any weighing. */
function forcedVerdict(
  { edge, branches, pattern }: Segment,
  corrections: SegmentCorrection[],
): Evidence | undefined {
  if (isSuffix(edge) || edge === '/') return { weight: -DECISIVE, reason: 'It ends the path.' }
  const correction = corrections.findLast(({ value }) => value === undefined || `/${value}` === edge)
  if (pattern)
    return { weight: pattern.includes('{') ? DECISIVE : -DECISIVE, reason: 'Your template says so.' }
  if (edge.startsWith('*')) {
    return {
      weight: DECISIVE,
      reason: edge === '*id' ? 'Many different ids stand here.' : 'Many different names stand here.',
    }
  }
  if (edge === BRACKETED_KEY) return { weight: DECISIVE, reason: 'It is a key in brackets.' }
  if (edge.includes('{')) return { weight: DECISIVE, reason: 'The source declares it a parameter.' }
  if (correction?.isParameter) return { weight: DECISIVE, reason: 'You made it a parameter.' }
  if (correction) return { weight: -DECISIVE, reason: 'You made it a literal.' }
  const isDeclared = branches.some(({ node }) => node.isDeclared)
  return isDeclared ? { weight: -DECISIVE, reason: 'The source declares it a literal.' } : undefined
}
