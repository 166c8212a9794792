// Few authors say that a path parameter may hold slashes, since OpenAPI has no word for it.
import type { Exchange } from '../../../shared/exchange'
import { wordsOf } from '../../inference/words'
import type { Description } from '../document/description'
import { parametersOf, type Parameter } from '../document/operations'
import { spansSegments } from '../../../shared/multi-segment'
import { Routes, type RouteMatch } from '../document/routes'
import type { Observation } from './observation'

const PATH = /^(?:(?:file|sub)?path|file|filename|folder|dir|directory)$/
/** These may hold slashes too, but a longer path is as likely to be another operation. */
const NAME = /^(?:ref|branch|tag|key|basehead)$/

/** Finds the operation of a request that fits none unless a parameter such as `{path}` spans segments. */
export class SpanningParameters {
  /** Advice for the author, a sentence each. */
  readonly hints = new Set<string>()
  #routes: Routes | undefined

  constructor(readonly description: Description) {}

  match(
    { request, response }: Exchange,
    observe: (match: RouteMatch) => Observation[],
  ): RouteMatch | undefined {
    this.#routes ??= new Routes(this.description, (parameter) => this.#maySpan(parameter))
    const match = this.#routes.match(request.method, request.path)
    if (!match) return undefined
    const { operation, pathValues } = match
    const spanning = parametersOf(this.description.references, operation).filter(
      ({ name, in: place, node }) =>
        place === 'path' &&
        pathValues.get(name)?.includes('/') &&
        !spansSegments(operation.template, name, node),
    )
    const isPlain = spanning.every(({ name }) => wordsOf(name).some((word) => PATH.test(word)))
    if (!isPlain && response.status < 400 && observe(match).some(showsOtherResource)) return undefined
    for (const { name } of spanning)
      this.hints.add(
        `{${name}} in ${operation.template} was sent with slashes. Mark it with “x-multi-segment: true”.`,
      )
    return match
  }

  #maySpan(parameter: Parameter): boolean {
    const words = wordsOf(parameter.name).filter((word) => word !== 'name')
    if (parameter.in !== 'path' || ![PATH, NAME].some((pattern) => pattern.test(words.at(-1) ?? '')))
      return false
    const { variants } = this.description.schemaOf(parameter)
    return variants.some(
      ({ type, values, format }) => ['string', 'any'].includes(type) && !values && format !== 'uuid',
    )
  }
}

function showsOtherResource({ kind, mismatch }: Observation): boolean {
  if (!mismatch) return kind === 'undocumented-status'
  return mismatch.path.length <= (kind === 'invalid-value' ? 0 : 1)
}
