import type { DocumentPath, Problem } from '../../../shared/spec-problems'
import { asText, fieldOf, valueAt, type Node } from '../document/nodes'
import type { References } from '../document/references'
import type { Kind, ReadableVersion } from '../document/shapes'

const MAX_PROBLEMS = 5000

/** One run of validation. It stands at the value that is being checked. */
export class Validation {
  readonly problems: Problem[] = []
  readonly path: (string | number)[] = []
  /** Each `$ref` that was met. */
  readonly used = new Set<string>()
  /** Values that references lead to, in places where nothing else would check them, such as an extension. */
  readonly strays = new Map<unknown, { path: DocumentPath; kind: Kind }>()
  readonly operationIds = new Set<string>()
  /** For each link, the id that it names and where. */
  readonly linkedIds: [id: string, path: DocumentPath][] = []
  /** Found past `MAX_PROBLEMS`. */
  readonly leftOut = { error: 0, warning: 0 }
  readonly #counts = { error: 0, warning: 0 }

  constructor(
    readonly document: Node,
    readonly version: ReadableVersion,
    readonly references: References,
  ) {}

  /** `inside` leads from the current value to the one at fault. */
  error(message: string, ...inside: DocumentPath): void {
    this.report('error', message, [...this.path, ...inside])
  }

  warn(message: string, ...inside: DocumentPath): void {
    this.report('warning', message, [...this.path, ...inside])
  }

  report(severity: Problem['severity'], message: string, path: DocumentPath): void {
    if (++this.#counts[severity] > MAX_PROBLEMS) this.leftOut[severity]++
    else this.problems.push({ severity, message, path })
  }

  /** The schema at hand is written in a draft of JSON Schema from before the one that OpenAPI 3.1 assumes. */
  get isInOlderDialect(): boolean {
    const outer = [...this.path.keys(), this.path.length].map((length) =>
      valueAt(this.document, this.path.slice(0, length)),
    )
    const dialect =
      outer.map((node) => asText(fieldOf(node, '$schema'))).findLast(Boolean) ??
      this.document.jsonSchemaDialect
    if (this.version === '2.0') return true
    return this.version !== '3.0' && /draft-0\d|2019-09/.test(String(dialect))
  }

  /** Such as `OpenAPI 3.1`. */
  get standard(): string {
    return `${this.version === '2.0' ? 'Swagger' : 'OpenAPI'} ${this.version}`
  }

  /** How a message names the current value. */
  get subject(): string {
    const key = this.path.at(-1)
    return typeof key === 'number' ? `Each item of "${this.path.at(-2)}"` : `"${key}"`
  }
}

/** Checks what the grammar cannot say about one kind of object. */
export type Rule = (node: Node, validation: Validation) => void

export function quotedList(values: readonly string[]): string {
  const quoted = values.map((value) => `"${value}"`)
  return quoted.length > 1 ? `${quoted.slice(0, -1).join(', ')} or ${quoted.at(-1)}` : quoted.join('')
}

export function forbidTogether(node: Node, validation: Validation, first: string, second: string): void {
  if (node[first] !== undefined && node[second] !== undefined)
    validation.error(`"${first}" and "${second}" cannot be used together.`, second)
}

/** The standard's own schema refuses these, but they do no harm. */
export function warnOfIgnored(
  node: Node,
  validation: Validation,
  keys: readonly string[],
  where: string,
): void {
  for (const key of keys)
    if (node[key] !== undefined) validation.warn(`"${key}" means nothing ${where}.`, key)
}

export function requireOneOf(node: Node, validation: Validation, first: string, second: string): void {
  forbidTogether(node, validation, first, second)
  if (node[first] === undefined && node[second] === undefined)
    validation.error(`Either "${first}" or "${second}" is needed here.`)
}
