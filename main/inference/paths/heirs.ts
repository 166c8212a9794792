// A correction names an operation by the template that it had then. The template may change, but its requests stay.
import type { Calls } from '../summary/calls'
import type { Site } from '../summary/summary'
import { createRouter } from './router'
import type { Step } from './step'
import { patternOf, type PathTemplate } from './templates'
import { pathOf, trailsBelow } from './trails'

/** An operation of today, with those of its calls that an earlier template stood for. */
export interface Heir {
  id: string
  calls: Calls[]
  /** It has no other calls. */
  isWhole: boolean
}

/** Finds where the requests of a template have gone. */
export class Heirs {
  readonly #routes: readonly PathTemplate[]
  readonly #sites: readonly Site[]
  #paths: Map<Calls, string> | undefined

  constructor(routes: readonly PathTemplate[], sites: readonly Site[]) {
    this.#routes = routes
    this.#sites = sites
  }

  /** The path as it was sent. Values that were too many to keep stand as one wildcard. */
  pathOf(calls: Calls): string {
    this.#paths ??= new Map(
      this.#sites
        .flatMap((site) => trailsBelow({ site, node: site.root }))
        .flatMap(({ node, pieces }) =>
          Array.from(node.calls.values(), (each) => [each, pathOf(pieces)] as const),
        ),
    )
    return this.#paths.get(calls) ?? ''
  }

  /**
   * `target` is a method, or `*` for any, and a whole template. `rank` is the correction's place among all
   * corrections: a value that the user had made a literal before then was no part of the template.
   */
  of(target: string, rank: number = -1): Heir[] {
    const [method = '', template = ''] = target.trim().split(/\s+/)
    const pattern = withoutNames(template)
    const fits = createRouter({ operations: [{ id: ` ${pattern}`, method: '' }] })
    const operations = this.#routes.flatMap(({ steps, methods }) =>
      methods
        .filter(([own]) => method === '*' || own === method.toUpperCase())
        .map(([own, all]) => ({ steps, method: own, own: patternOf(steps), all })),
    )
    const isGone = !operations.some(({ own }) => own === pattern)
    return operations.flatMap(({ steps, method, own, all }) => {
      const calls = all
        .map((each) => each.calls)
        .filter((each) => own === pattern || fits('', this.pathOf(each)))
      const isHeir = calls.length > 0 && (own === pattern || descendsFrom(pattern, steps, rank, isGone))
      return isHeir ? [{ id: `${method} ${own}`, calls, isWhole: calls.length === all.length }] : []
    })
  }
}

/** `/files/{+path}` gives `/files/{+}`. */
export function withoutNames(template: string): string {
  return template.replace(/\{(\+?)[^}]*\}/g, '{$1}')
}

/** `/pets/search` fits `/pets/{}` and never belonged to it. `/pets/1` did, until the user made it a literal. */
function descendsFrom(pattern: string, steps: readonly Step[], rank: number, isGone: boolean): boolean {
  const [before, now] = [pattern.split('/').slice(1), patternOf(steps).split('/').slice(1)]
  const firstSteps = steps.filter((step) => step.pattern.startsWith('/'))
  for (const [index, earlier] of before.entries()) {
    const segment = now[index] ?? ''
    if (segment.includes('{+}')) return isGone && (segment !== earlier || now.length <= before.length)
    if (segment === earlier || segment === '{}' || !earlier.includes('{')) continue
    const { isParameter, members = [] } = firstSteps[index] ?? {}
    const ruling = isParameter
      ? undefined
      : members.flatMap(({ clues }) => clues).find((clue) => clue.isFromUser)
    if (ruling?.since !== undefined) return ruling.since > rank
    return isGone && (ruling !== undefined || earlier.includes('{+}'))
  }
  return isGone
}
