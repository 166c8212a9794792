import type { Correction } from '../../../shared/endpoints'
import { decodeSegment, type PathNode } from '../summary/path-tree'
import { isPathPrefix } from '../vocabulary'
import type { Branch } from './branches'
import { createRouter, splitByPattern, type Routable } from './router'
import { asOneValue, chainOf, pathOf, trailsBelow, type Piece, type Trail } from './trails'

/** Some names of parameters, from the template that has this place among the corrections. */
export interface PinnedNames {
  rank: number
  names: string[]
}

/** A template that the user gave. */
interface Pin extends Routable, PinnedNames {
  /** Without parameter names, such as `/files/{+}`. */
  pattern: string
}

const NAME = /(?<=\{\+?)[^+}]+(?=\})/g
/** After a parameter, as in `{id}.json` and `{id}:cancel`. */
const ENDING = /(?<=^\/\{\+?\})[.:][^{}]+$/

/** The user's templates, which win over inference. Each holds with and without a base path such as `/api/v1`. */
export class Pins {
  /** The latest first. */
  readonly #pins: Pin[] = []
  readonly #route: (method: string, path: string) => Pin | undefined
  readonly #patterns = new Map<PathNode, string>()
  readonly #names = new Map<PathNode, PinnedNames>()

  constructor(corrections: readonly Correction[]) {
    const templates = corrections.flatMap((each, rank) => (each.kind === 'template' ? { ...each, rank } : []))
    for (const { template, rank } of templates.reverse()) {
      const pattern = template.replace(NAME, '').split('/').map(canonical).join('/')
      if (this.#pins.some((later) => withoutSpans(later.pattern) === withoutSpans(pattern))) continue
      this.#pins.push({ id: ` ${pattern}`, method: '', pattern, rank, names: template.match(NAME) ?? [] })
    }
    this.#route = createRouter({ operations: this.#pins })
  }

  get isEmpty(): boolean {
    return this.#pins.length === 0
  }

  /** Moves each call that fits a template to a branch of its own, which is cut as the template is. */
  apply(root: Branch): Branch[] {
    if (this.isEmpty) return [root]
    const moved = new Set<PathNode>()
    const branches = trailsBelow(root).flatMap((trail) => {
      const node = this.#chainFor(trail)
      if (node) moved.add(trail.node)
      return node ? [{ site: root.site, node }] : []
    })
    return [...branches, { site: root.site, node: withoutCalls(root.node, moved) }]
  }

  /** What a template makes of a node in those branches: its own edge, or a pattern such as `/{}`. */
  patternAt(node: PathNode): string | undefined {
    return this.#patterns.get(node)
  }

  /** The template that a node in those branches comes from, with its names for that segment. */
  namesAt(node: PathNode): PinnedNames | undefined {
    return this.#names.get(node)
  }

  /** Whether a template has a parameter of one segment right after `parent`. */
  forbidsSpanAfter(parent: string): boolean {
    return (
      !this.isEmpty &&
      withoutBase(`${parent}/{}`).some((start) => this.#pins.some(({ pattern }) => pattern.startsWith(start)))
    )
  }

  /** The names for the last parameters of `start`, which begins the template `whole`. */
  namesFor(start: string, whole: string): PinnedNames | undefined {
    for (const [index, rest] of withoutBase(whole).entries()) {
      const head = withoutBase(start)[index]
      if (head === undefined) break
      const pins = this.#pins.filter(({ pattern }) => pattern.startsWith(head))
      const pin = pins.find(({ pattern }) => pattern === rest) ?? pins[0]
      if (pin) return { rank: pin.rank, names: pin.names.slice(0, head.split('{').length - 1) }
    }
    return undefined
  }

  #chainFor({ pieces, node }: Trail): PathNode | undefined {
    const base = baseLength(pieces.map(({ text }) => text.slice(1)))
    for (let skipped = base; skipped >= 0; skipped--) {
      const rest = pieces.slice(skipped)
      const path = rest.map(({ text }) => `/${canonical(text.slice(1))}`).join('')
      const pin = this.#route('', path)
      // Parameters alone fit any path, so they never take the base path for their values.
      if (!pin || (skipped < base && !/\w/.test(pin.pattern))) continue
      const lengths = splitByPattern(pin.pattern, path)!.map((text) => text.split('/').length)
      const patterns = pin.pattern.split('/').map((text) => `/${text}`)
      const names = [...pin.names]
      const linksOf = (taken: Piece[], pattern: string): [edge: string, PathNode][] => {
        const own = { rank: pin.rank, names: names.splice(0, pattern.split('{').length - 1) }
        const links = this.#linksOf(taken, pattern)
        for (const [, linked] of links) this.#names.set(linked, own)
        return links
      }
      const links = [
        ...pieces.slice(0, skipped).flatMap((piece) => linksOf([piece], '')),
        ...patterns.flatMap((pattern, index) =>
          index === 0 ? [] : linksOf(rest.splice(0, lengths[index]), pattern),
        ),
      ]
      return chainOf(links, node)
    }
    return undefined
  }

  #linksOf(pieces: Piece[], pattern: string): [edge: string, PathNode][] {
    const link = (edge: string, node: PathNode, as: string): [string, PathNode] => {
      const copy = { ...node, calls: new Map(), children: new Map() }
      this.#patterns.set(copy, as)
      return [edge, copy]
    }
    const { edges, stem, node } = pieces.at(-1)!
    if (!pattern.includes('{')) return edges.map((edge, index) => link(edge, index ? node : stem, edge))
    const ending = ENDING.exec(pattern)?.[0] ?? ''
    if (ending === '' || !pathOf(pieces).endsWith(ending)) return [link(...asOneValue(pieces), pattern)]
    return [
      link(...asOneValue(pieces, ending.length), pattern.slice(0, -ending.length)),
      link(ending, { ...node, values: undefined }, ending),
    ]
  }
}

export function latestOf(all: readonly (PinnedNames | undefined)[]): PinnedNames | undefined {
  return all.reduce((latest, each) => (each && each.rank > (latest?.rank ?? -1) ? each : latest), undefined)
}

export function withoutSpans(pattern: string): string {
  return pattern.replaceAll('{+}', '{}')
}

/** `café` and `caf%C3%A9` are one segment. */
function canonical(segment: string): string {
  return segment.includes('%') ? decodeSegment(segment).replace(/[%/{}]/g, encodeURIComponent) : segment
}

/** How many of the first segments may be a base path. A number is more likely a value. */
function baseLength(segments: readonly string[]): number {
  const length = segments.findIndex((text) => !isPathPrefix(text) || /^(?:\d{2,})?$/.test(text))
  return length < 0 ? segments.length - 1 : length
}

/** The pattern, and what is left of it after each segment of its base path. */
export function withoutBase(pattern: string): string[] {
  const segments = pattern.split('/').slice(1).map(canonical)
  return Array.from({ length: baseLength(segments) + 1 }, (_, start) => `/${segments.slice(start).join('/')}`)
}

function withoutCalls(node: PathNode, moved: ReadonlySet<PathNode>): PathNode {
  const children = [...node.children]
    .map(([edge, child]) => [edge, withoutCalls(child, moved)] as const)
    .filter(([, child]) => child.calls.size > 0 || child.children.size > 0)
  return { ...node, calls: moved.has(node) ? new Map() : node.calls, children: new Map(children) }
}
