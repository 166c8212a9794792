import { claimName, sum } from '../collections'
import type { SecurityScheme } from '../model'
import type { Calls, Requests } from '../summary/calls'
import { sessionCookieOf } from '../summary/cookies'
import type { HeaderSpellings } from '../summary/header-spellings'
import { mayHoldCredentials } from '../summary/headers'
import type { Summary } from '../summary/summary'
import { camelCase, wordsOf } from '../words'
import { headerCase } from './header-case'

/** The security schemes of an API, named as they are first used. */
export class Security {
  readonly schemes: Record<string, SecurityScheme> = {}
  readonly #names = new Map<string, string>()
  readonly #taken = new Set<string>()
  /** Whether a proxy rule set or removed credentials, so that an API without `schemes` may still need some. */
  hasRuledCredentials = false
  readonly #summary: Summary
  #sawOpaqueBearer = false

  constructor(summary: Summary) {
    this.#summary = summary
  }

  /** The alternative sets of schemes with which an operation was called. There are none where nothing is known. */
  requirementsOf(method: string, all: readonly Calls[]): string[][] {
    const sent = new Set<string>()
    for (const { accepted, rejected } of all) {
      for (const ids of this.#credentialsOf(accepted)) sent.add(ids)
      // A refused call without credentials does not show that none are needed.
      for (const ids of this.#credentialsOf(rejected)) if (ids !== '') sent.add(ids)
    }
    const isRuled = all.some(({ accepted }) =>
      [...(accepted?.ruledHeaders?.keys() ?? [])].some(mayHoldCredentials),
    )
    this.hasRuledCredentials ||= isRuled
    // Only a read can come from a cache, which records no headers. Any other request without them had no credentials.
    if (sent.size === 0 && !isRuled && method !== 'GET' && all.some(({ accepted }) => accepted)) sent.add('')
    const sets = [...sent]
      .sort()
      .map((ids) => (ids === '' ? [] : ids.split('\n').map((id) => this.#nameOf(id))))
    return [...new Map(sets.map((names) => [names.join(), names])).values()]
  }

  /** Folding knows a session cookie by its name alone. One that behaves as such takes its place. */
  #credentialsOf(requests: Requests | undefined): string[] {
    if (!requests) return []
    const { credentials, cookies = new Map() } = requests
    const all = [...credentials.keys()]
    const session = sessionCookieOf(cookies, this.#summary.issuedCookies)
    if (!session) return all
    const guesses = all.filter((ids) => ids === '' || ids.startsWith('cookie:'))
    const wasAlwaysThere = cookies.get(session) >= sum(guesses.map((ids) => credentials.get(ids)!))
    return [`cookie:${session}`, ...all.filter((ids) => !wasAlwaysThere || !guesses.includes(ids))]
  }

  #nameOf(credential: string): string {
    const id = credential === 'jwt' ? 'bearer' : credential
    if (!this.#names.has(id)) {
      const [name, scheme] = describe(id, this.#summary.headerSpellings)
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

function describe(id: string, spellings: HeaderSpellings): [name: string, scheme: SecurityScheme] {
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
    name: place === 'header' ? headerCase(name, spellings) : name,
  }
  return [camelCase(place === 'header' ? words : [...words, place]) || 'apiKey', scheme]
}
