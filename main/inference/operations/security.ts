import { claimName } from '../collections'
import type { SecurityScheme } from '../model'
import type { Calls } from '../summary/calls'
import { camelCase, wordsOf } from '../words'
import { headerCase } from './header-case'

/** The security schemes of an API, named as they are first used. */
export class Security {
  readonly schemes: Record<string, SecurityScheme> = {}
  readonly #names = new Map<string, string>()
  readonly #taken = new Set<string>()
  #sawOpaqueBearer = false

  /** The alternative sets of schemes with which an operation was called. */
  requirementsOf(all: readonly Calls[]): string[][] {
    const sent = new Set<string>()
    for (const { accepted, rejected } of all) {
      for (const ids of accepted?.credentials.keys() ?? []) sent.add(ids)
      // A refused call without credentials does not show that none are needed.
      for (const ids of rejected?.credentials.keys() ?? []) if (ids !== '') sent.add(ids)
    }
    const sets = [...sent]
      .sort()
      .map((ids) => (ids === '' ? [] : ids.split('\n').map((id) => this.#nameOf(id))))
    const distinct = [...new Map(sets.map((names) => [names.join(), names])).values()]
    return distinct.some((names) => names.length > 0) ? distinct : []
  }

  #nameOf(credential: string): string {
    const id = credential === 'jwt' ? 'bearer' : credential
    if (!this.#names.has(id)) {
      const [name, scheme] = describe(id)
      this.#names.set(id, claimName(this.#taken, name))
      this.schemes[this.#names.get(id)!] = scheme
    }
    const name = this.#names.get(id)!
    if (id === 'bearer') {
      this.#sawOpaqueBearer ||= credential === 'bearer'
      this.schemes[name] = {
        type: 'http',
        scheme: 'bearer',
        ...(!this.#sawOpaqueBearer && { bearerFormat: 'JWT' }),
      }
    }
    return name
  }
}

function describe(id: string): [name: string, scheme: SecurityScheme] {
  const [, place, name = ''] = /^(\w+):(.*)$/s.exec(id) ?? []
  if (!place) return [`${id}Auth`, { type: 'http', scheme: id }]
  const words = wordsOf(name).filter((word) => word !== 'x')
  if (place === 'scheme') {
    const description = `Send it as \`${name} <credential>\`.`
    return [
      camelCase([...words, 'auth']),
      { type: 'apiKey', in: 'header', name: 'Authorization', description },
    ]
  }
  const scheme: SecurityScheme = {
    type: 'apiKey',
    in: place as 'header' | 'query' | 'cookie',
    name: place === 'header' ? headerCase(name) : name,
  }
  return [camelCase(place === 'header' ? words : [...words, place]) || 'apiKey', scheme]
}
