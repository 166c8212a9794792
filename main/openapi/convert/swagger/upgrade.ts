import type { DocumentPath, Problem } from '../../../../shared/spec-problems'
import type { Node } from '../../document/nodes'
import { pathOfPointer, References, referenceTo } from '../../document/references'

/** Where a value stands in the Swagger document, and where it goes. */
export interface Move {
  from: DocumentPath
  to: DocumentPath
}

/** One conversion from Swagger 2.0. It remembers what moved where, for references, line numbers and comments. */
export class Upgrade {
  readonly references: References
  readonly #warnings = new Map<string, Problem>()
  readonly #origins = new Map<string, DocumentPath>()
  readonly #destinations = new Map<string, DocumentPath>()

  constructor(readonly swagger: Node) {
    this.references = new References(swagger)
  }

  get warnings(): Problem[] {
    return [...this.#warnings.values()]
  }

  /** Once for each place, though a shared part may be copied to many. */
  warn(message: string, path: DocumentPath): void {
    this.#warnings.set(referenceTo(path) + message, { severity: 'warning', message, path })
  }

  /** Of several copies, references lead to the first. */
  move(from: DocumentPath, to: DocumentPath): Move {
    const key = referenceTo(from)
    if (!this.#destinations.has(key)) this.#destinations.set(key, to)
    this.#origins.set(referenceTo(to), from)
    return { from, to }
  }

  originOf(path: DocumentPath): DocumentPath {
    return translate(path, this.#origins)
  }

  /** A reference to another file stays as it is. */
  movedReference(reference: string): string {
    if (!reference.startsWith('#/')) return reference
    const path = pathOfPointer(reference.slice(1))
    const moved = translate(path, this.#destinations)
    return moved === path ? reference : referenceTo(moved)
  }
}

function translate(path: DocumentPath, moves: Map<string, DocumentPath>): DocumentPath {
  for (let length = path.length; length > 0; length--) {
    const start = moves.get(referenceTo(path.slice(0, length)))
    if (start) return [...start, ...path.slice(length)]
  }
  return path
}

/** A copy in which each field is replaced by those that `change` gives for it, if it gives any. */
export function mapFields(node: Node, change: (key: string, value: unknown) => Node | undefined): Node {
  const entries = Object.entries(node).flatMap(([key, value]) =>
    Object.entries(change(key, value) ?? { [key]: value }),
  )
  return Object.fromEntries(entries.filter(([, value]) => value !== undefined))
}
