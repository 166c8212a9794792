// A schema-only capture keeps no exchanges. These are made up from what inference says of it, so that the same
// comparison can be used. Their names and types are true; their values are not.
import { stringifyExact } from '../../../shared/exact-json'
import type { Exchange, ExchangeRequest, Pair } from '../../../shared/exchange'
import { MASK } from '../../../shared/secrets'
import type { ApiModel, Operation as Inferred } from '../../inference/model'
import { bodyKindOf } from '../../inference/summary/bodies'
import { Description } from '../document/description'
import { asNode, type Located } from '../document/nodes'
import { operationLabel, parametersOf, type Operation } from '../document/operations'
import { emit } from '../generate/emit'
import type { Observation } from './observation'
import { ANY_KEY, StandIns } from './stand-ins'

type Content = Pick<ExchangeRequest, 'contentType' | 'body'>

export function sketchesOf(model: ApiModel): Exchange[] {
  const sketcher = new Sketcher(model)
  return model.operations.flatMap((operation) => sketcher.exchanges(operation))
}

/** Whether it would hold for the real exchange too. */
export function holdsForSketch({ kind, mismatch, body }: Observation): boolean {
  if (kind === 'undocumented-field') return mismatch!.path.at(-1) !== ANY_KEY
  return kind.startsWith('undocumented') || (mismatch?.keyword === 'type' && body !== undefined)
}

class Sketcher {
  readonly #description: Description
  readonly #described: Map<string, Operation>
  readonly #standIns = new StandIns()

  constructor(readonly model: ApiModel) {
    this.#description = new Description(emit(model))
    this.#described = new Map(this.#description.operations.map((each) => [operationLabel(each), each]))
  }

  exchanges(inferred: Inferred): Exchange[] {
    const { method, path, responses } = inferred
    const operation = this.#described.get(operationLabel({ method, template: path }))!
    const sent = this.#contents(this.#description.child(operation, 'requestBody'))
    if (!inferred.requestBody?.required) sent.push({})
    const described = this.#description.responses(operation)
    return responses.flatMap(({ status }) => {
      const answers = this.#contents(described.get(String(status)))
      const length = Math.max(2, answers.length, status < 400 ? sent.length : 0)
      return Array.from({ length }, (_, turn) => ({
        request: { ...this.#request(inferred, operation, turn), ...sent[turn % sent.length] },
        response: { status, headers: [], ...answers[turn % answers.length] },
      }))
    })
  }

  /** Only the first has the optional parameters. */
  #request(inferred: Inferred, operation: Operation, turn: number): ExchangeRequest {
    const { method, segments, origins, security } = inferred
    const pairs: Record<string, Pair[]> = { query: [], header: [['Accept', '*/*']] }
    for (const parameter of parametersOf(this.#description.references, operation)) {
      if (turn > 0 && !parameter.node.required) continue
      const [value = MASK] = this.#standIns.of(this.#description.schemaOf(parameter))
      pairs[parameter.in]?.push(...pairsOf(parameter.name, value))
    }
    for (const name of security[turn % security.length] ?? []) {
      const scheme = this.model.securitySchemes[name]!
      if (scheme.type === 'http') pairs.header!.push(['Authorization', `${scheme.scheme} ${MASK}`])
      else if (scheme.in === 'cookie') pairs.header!.push(['Cookie', `${scheme.name}=${MASK}`])
      else pairs[scheme.in]!.push([scheme.name, MASK])
    }
    const path = segments.map(({ text, isParameter, values }) =>
      isParameter ? text.replace(/\{.*\}/, () => values[turn % values.length] ?? '1') : text,
    )
    const [scheme, host] = origins[0]?.split('://') ?? []
    return {
      method,
      scheme: scheme === 'http' ? 'http' : 'https',
      host,
      path: path.join(''),
      pathTemplate: this.model.basePath + inferred.path,
      query: pairs.query!,
      headers: pairs.header!,
    }
  }

  #contents(owner: Located | undefined): Content[] {
    return [...this.#description.children(owner, 'content')].flatMap(([contentType, media]): Content[] => {
      const kind = bodyKindOf(contentType)
      const isWritten = kind === 'json' || kind === 'form'
      const texts = (isWritten ? this.#standIns.of(this.#description.schemaOf(media)) : []).map((value) =>
        kind === 'json' ? stringifyExact(value) : formText(value),
      )
      return (texts.length > 0 ? texts : [undefined]).map((text) => ({ contentType, body: { text } }))
    })
  }
}

function formText(value: unknown): string {
  const pairs = Object.entries(asNode(value)).flatMap(([name, inner]) => pairsOf(name, inner))
  return new URLSearchParams(pairs as [string, string][]).toString()
}

function pairsOf(name: string, value: unknown): Pair[] {
  if (Array.isArray(value)) return [...value, ...value].flatMap((item) => pairsOf(name, item))
  if (typeof value !== 'object' || value === null) return [[name, String(value)]]
  return Object.entries(value).flatMap(([key, inner]) => pairsOf(`${name}[${key}]`, inner))
}
