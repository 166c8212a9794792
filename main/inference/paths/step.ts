import type { Verdict } from './classify-segments'
import type { Segment } from './fork'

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
  /** A literal such as `statuspages`, as the API's fields spell it: `status page`. */
  spelledApart?: string
  /** It is a parameter that is never called by itself, and another follows it, as in `/{owner}/{repo}`. */
  onlyLeadsToParameter?: boolean
  /** The steps to another parameter with the same values, whose name it takes. */
  namesake?: Step[]
}

export function patternOf(steps: readonly Step[]): string {
  return steps.map(({ pattern }) => pattern).join('')
}
