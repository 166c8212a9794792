// The paths and parameters that the user wants left out.
import type { Correction } from '../../shared/endpoints'
import { pathMatcher } from '../../shared/path-pattern'
import type { Parameter } from './model'
import { isVersion } from './vocabulary'

/** A pattern may leave out a start such as `/api/v2`, as the paths of a description do. */
export function ignoredPathTest(corrections: readonly Correction[]): ((path: string) => boolean) | undefined {
  const patterns = corrections.flatMap((each) => (each.kind === 'ignoredPath' ? each.pattern : []))
  if (patterns.length === 0) return undefined
  const matches = pathMatcher(patterns)
  return (path) => {
    const segments = path.split('/')
    const version = segments.findIndex(isVersion)
    return matches(path) || (version > 0 && matches(segments.slice(version + 1).join('/')))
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
