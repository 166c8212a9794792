import { patternOf, type PathTemplate } from '../paths/templates'

/**
 * A server that answers a method on `/pets` has one operation there, whatever it says to `/pets/`. Where `/pets`
 * only redirects or fails, the slash belongs to the address.
 */
export function joinTrailingSlashes(routes: readonly PathTemplate[]): PathTemplate[] {
  const copies = routes.map(({ steps, methods }) => ({ steps, methods: new Map(methods) }))
  const byPattern = new Map(copies.map((route) => [patternOf(route.steps), route.methods]))
  for (const { steps, methods } of copies) {
    const bare = steps.at(-1)?.pattern === '/' ? byPattern.get(patternOf(steps.slice(0, -1))) : undefined
    if (!bare || bare === methods) continue
    for (const [method, calls] of methods) {
      const known = bare.get(method) ?? []
      const statuses = known.flatMap((each) => [...each.calls.responses.keys()])
      if (!statuses.some((status) => status >= 200 && status < 300)) continue
      bare.set(method, [...known, ...calls])
      methods.delete(method)
    }
  }
  return routes.map((route, index) => ({ ...route, methods: [...copies[index]!.methods] }))
}
