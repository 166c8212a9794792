const COMPOUND = /^[a-z]+(?:_[a-z]+|[A-Z][a-z]+)+$/
const MAX_NAMES = 100_000
/** `examplehq.com` belongs to the account `example`. */
const MIN_DOMAIN_START = 6

/** An API's own words. A user may be called `git`, but beside a field `git_url` that word mostly means something else. */
export class ApiWords {
  readonly #hosts = new Set<string>()
  readonly #fieldNames = new Set<string>()
  /** They are split only when a word is asked for, since by then it is known which of them are people. */
  readonly #waiting: string[] = []
  readonly #words = new Set<string>()

  constructor(private readonly isPerson: (name: string) => boolean) {}

  /** The keys of one object. */
  addFieldNames(names: readonly string[]): void {
    // Without an id among them, single words may be the keys of a map from people.
    const hasId = names.includes('id')
    for (const name of names) {
      if (this.#fieldNames.has(name) || this.#fieldNames.size >= MAX_NAMES) continue
      if (hasId && /^[a-z]+$/.test(name)) this.#words.add(name)
      else if (COMPOUND.test(name)) this.#waiting.push(name)
      else continue
      this.#fieldNames.add(name)
    }
  }

  /** With or without a port. */
  addHost(host: string): void {
    const name = host.replace(/:\d+$/, '').toLowerCase()
    if (this.#hosts.size >= MAX_NAMES || this.#hosts.size === this.#hosts.add(name).size) return
    const domain = name.split('.').at(-2)?.slice(0, 63) ?? ''
    for (let end = Math.min(MIN_DOMAIN_START, domain.length); end <= domain.length; end++)
      this.#words.add(domain.slice(0, end))
  }

  hasHost(host: string): boolean {
    return this.#hosts.has(host.toLowerCase())
  }

  /** `word` is in lower case. */
  has(word: string): boolean {
    for (const name of this.#waiting.splice(0))
      if (!this.isPerson(name))
        for (const part of name.split(/_|(?=[A-Z])/)) this.#words.add(part.toLowerCase())
    return this.#words.has(word)
  }
}
