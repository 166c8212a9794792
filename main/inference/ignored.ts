// The paths, operations and parameters that the user wants left out.
import type { Correction } from '../../shared/endpoints'
import { pathMatcher } from '../../shared/path-pattern'
import type { Parameter } from './model'
import { templateOf } from './paths/describe-path'
import { withoutNames, type Heirs } from './paths/heirs'
import type { PathTemplate } from './paths/templates'
import type { Calls } from './summary/calls'
import { isVersion } from './vocabulary'

/** The same routes, without the calls that are left out. Where those have joined an operation, its other calls stay. */
export function withoutIgnoredCalls(
  routes: readonly PathTemplate[],
  corrections: readonly Correction[],
  heirs: Heirs,
): PathTemplate[] {
  const hasPath = ignoredPathTest(corrections)
  const named = new Set(
    corrections
      .flatMap((correction, rank) => targetsOf(correction).flatMap((target) => heirs.of(target, rank)))
      .flatMap(({ calls }) => calls),
  )
  const isKept = (calls: Calls): boolean => !named.has(calls) && !hasPath?.(heirs.pathOf(calls))
  return routes.map(({ steps, methods }) => ({
    steps,
    methods: (hasPath?.(templateOf(steps)) ? [] : methods).flatMap(([method, all]): typeof methods => {
      const kept = all.filter(({ calls }) => isKept(calls))
      return kept.length > 0 ? [[method, kept]] : []
    }),
  }))
}

function targetsOf(correction: Correction): string[] {
  if (correction.kind === 'ignoredOperation') return [correction.target]
  const isTemplate = correction.kind === 'ignoredPath' && /^\/[^*{]*\{[^*]*$/.test(correction.pattern)
  return isTemplate ? [`* ${correction.pattern}`, `* ${correction.pattern}/{+}`] : []
}

/** A pattern may leave out a start such as `/api/v2`, as the paths of a description do. Parameters may have any names. */
function ignoredPathTest(corrections: readonly Correction[]): ((path: string) => boolean) | undefined {
  const patterns = corrections.flatMap((each) => (each.kind === 'ignoredPath' ? each.pattern : []))
  if (patterns.length === 0) return undefined
  const matches = pathMatcher(patterns.map(withoutNames))
  return (path) => {
    const segments = withoutNames(path).split('/')
    const version = segments.findIndex(isVersion)
    return matches(segments.join('/')) || (version > 0 && matches(segments.slice(version + 1).join('/')))
  }
}

export function withoutIgnored(parameters: Parameter[], corrections: readonly Correction[]): Parameter[] {
  const names = corrections.flatMap((each) => (each.kind === 'ignoredParameter' ? each.name : []))
  return parameters.filter(
    ({ name, in: place }) =>
      place === 'path' ||
      !names.some((each) => (place === 'header' ? each.toLowerCase() === name.toLowerCase() : each === name)),
  )
}
