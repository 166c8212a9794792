import type { ExchangeRequest } from '../../../shared/exchange'

/** `Get user's posts` gives `getUsersPosts`. Another operation of the same name gets a number. */
export class OperationIds {
  /** By name and operation. */
  readonly #given = new Map<string, string>()
  readonly #taken = new Set<string>()
  /** Thousands of requests may share a name such as "New Request". */
  readonly #lastNumbers = new Map<string, number>()

  idOf(name: string, { method, path, pathTemplate }: ExchangeRequest): string | undefined {
    // A request that was never named goes by its URL.
    if (/^(?:https?:|\{\{|\/)/.test(name)) return undefined
    const bare = camelCase(name)
    if (!/^[a-z]/.test(bare)) return undefined
    const key = `${bare} ${method} ${pathTemplate ?? path}`
    const id = this.#given.get(key) ?? this.#take(bare)
    this.#given.set(key, id)
    return id
  }

  #take(bare: string): string {
    let number = this.#lastNumbers.get(bare) ?? 1
    let id = bare
    while (this.#taken.has(id)) id = `${bare}${++number}`
    this.#lastNumbers.set(bare, number)
    this.#taken.add(id)
    return id
  }
}

function camelCase(name: string): string {
  const words =
    name
      .normalize('NFKD')
      .replace(/[\p{M}'’]/gu, '')
      .match(/[A-Z]+(?![a-z])|[A-Z]?[a-z]+|\d+/g) ?? []
  return words
    .map((word, index) =>
      index === 0 ? word.toLowerCase() : word[0]!.toUpperCase() + word.slice(1).toLowerCase(),
    )
    .join('')
}
