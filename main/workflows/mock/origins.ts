import { OWN_PATH } from '../../../shared/mock'
import type { Recording } from './recording'

const HOST_PATH = `${OWN_PATH}/host/`
/** A scheme, if any, and a host. The slashes may be escaped as JSON, scripts, HTML or a query have them. */
const ADDRESS =
  /(?:\b(https?|wss?)(:|%3A))?(\/|\\+\/|\\u002F|&#x2F;|%2F)\3([\w.-]*\w|\[[\da-f:]+\])(?:(?::|%3A)(\d+))?/gi

/**
 * Makes one server stand for every recorded host, so that no recorded address leads a client back to one.
 * A host that shares a path with a more important one is told from it by a prefix.
 */
export class Origins {
  /** By host, the most important first: that of the first page, and then the most used. */
  readonly #prefixes = new Map<string, string>()
  readonly #ranks: Map<string, number>

  constructor(recording: Recording) {
    const pages = recording.turnsWith(({ isPage }) => isPage).slice(0, 1)
    const byUse = [...recording.origins].sort((a, b) => b[1] - a[1]).map(([origin]) => origin)
    const hosts = [...pages.map((turn) => recording.traits(turn).origin), ...byUse].map(hostOf)
    for (const host of hosts) this.#prefixes.set(host, '')
    this.#ranks = new Map(Array.from(this.#prefixes.keys(), (host, rank) => [host, rank]))
    for (const [one, other] of recording.clashes()) {
      const lesser = hostOf((this.rank(one.origin) > this.rank(other.origin) ? one : other).origin)
      if (hostOf(one.origin) !== hostOf(other.origin)) this.#prefixes.set(lesser, HOST_PATH + lesser)
    }
  }

  /** The lowest is the most important. `wanted` is the host that a request's prefix names. */
  rank(origin: string, wanted?: string): number {
    return hostOf(origin) === wanted ? -1 : this.#ranks.get(hostOf(origin))!
  }

  /** `own` is the host by which the client reaches the mock. */
  rewrite(text: string, own: string): string {
    return text.replace(ADDRESS, (whole, scheme = '', colon = '', slash: string, name: string, port = '') => {
      const prefix = this.#prefixes.get(name.toLowerCase() + (/^(?:|80|443)$/.test(port) ? '' : `:${port}`))
      if (prefix === undefined) return whole
      const rest = (own + prefix).replaceAll('/', slash).replaceAll(':', slash[0] === '%' ? '%3A' : ':')
      return `${scheme.replace(/s$/i, (s: string) => (/^ws$/i.test(scheme) ? s : ''))}${colon}${slash}${slash}${rest}`
    })
  }

  /** A `Location` of a response from `origin`, where a bare path means that origin. */
  rewriteLocation(location: string, origin: string, own: string): string {
    // Browsers read backslashes and tabs leniently, and pass over a user name.
    const plain = location
      .trim()
      .replaceAll('\t', '')
      .replace(/^(https?:)?[/\\]{2,}(?:[^/?#]*@)?/i, '$1//')
    const prefix = /^\/(?!\/)/.test(plain) ? (this.#prefixes.get(hostOf(origin)) ?? '') : ''
    return prefix + this.rewrite(plain, own)
  }
}

/** Takes the prefix of a host off a request's address. */
export function splitHostPrefix(url: string): { host?: string; url: string } {
  if (!url.startsWith(HOST_PATH)) return { url }
  const [, host, rest] = /^([^/?]*)\/?(.*)/s.exec(url.slice(HOST_PATH.length))!
  return { host, url: `/${rest}` }
}

function hostOf(origin: string): string {
  return origin.replace(/^\w+:\/\//, '')
}
