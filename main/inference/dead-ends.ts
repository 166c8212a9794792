import type { SiteCalls } from './paths/branches'
import { patternOf, type PathTemplate } from './paths/templates'
import type { Calls } from './summary/calls'

/**
 * The paths that only ever got a 404 or no answer, such as typing mistakes and probes. Where a parameter may have
 * named something that does not exist, the 404 is the operation's own answer, and the path is no dead end.
 */
export function findDeadEnds(routes: readonly PathTemplate[]): Set<PathTemplate> {
  const called = routes.filter(({ methods }) => methods.length > 0)
  const live = new Set(called.filter((route) => isVouchedFor(route) || callsOn(route).some(isAnswered)))
  // Some recordings keep no responses at all.
  if (live.size === 0) return new Set()
  const collections = new Set([...live].flatMap((route) => [collectionOf(route), patternOf(route.steps)]))
  const mayNameNothing = (route: PathTemplate): boolean =>
    callsOn(route).some(isRefusedInJson)
      ? route.steps.some(({ isParameter }) => isParameter)
      : Boolean(route.steps.at(-1)?.isParameter) &&
        collections.has(collectionOf(route)) &&
        callsOn(route).some(({ responses }) => responses.has(404))
  return new Set(called.filter((route) => !live.has(route) && !mayNameNothing(route)))
}

export function siteCallsOf({ methods }: PathTemplate): SiteCalls[] {
  return methods.flatMap(([, all]) => all)
}

function callsOn(route: PathTemplate): Calls[] {
  return siteCallsOf(route).map(({ calls }) => calls)
}

/** The start of a template, up to its first parameter. */
function collectionOf({ steps }: PathTemplate): string {
  const index = steps.findIndex(({ isParameter }) => isParameter)
  return patternOf(index < 0 ? steps : steps.slice(0, index))
}

/** An author or the user has said that it exists. */
function isVouchedFor(route: PathTemplate): boolean {
  const { members = [] } = route.steps.at(-1) ?? {}
  const isDeclared = members.some(({ branches }) => branches.some(({ node }) => node.isDeclared))
  const isCorrected = members.some(({ clues }) => clues.some(({ isFromUser }) => isFromUser))
  return isDeclared || isCorrected || callsOn(route).some(({ docs }) => docs)
}

function isAnswered({ responses, messages }: Calls): boolean {
  return messages !== undefined || responses.size > Number(responses.has(404))
}

/** A server that knows no such route tends to say so in HTML or plain text. */
function isRefusedInJson({ responses }: Calls): boolean {
  return [...(responses.get(404)?.content.keys() ?? [])].some((type) => type.includes('json'))
}
