// The password of a proxy that other computers can reach.
import { createHash, randomBytes, randomInt, timingSafeEqual, type X509Certificate } from 'node:crypto'
import type { IncomingMessage, ServerResponse } from 'node:http'
import { PASSWORD_HEADER, PROXY_USER } from '../../../shared/client-setup'
import { WharfError } from '../../../shared/errors'
import { toPairs } from '../raw-exchange'
import type { ProxyRejection } from './context'
import { sendRejection } from './reply'
import { sendSetup } from './setup-page'

/** Nothing that is easily misread, or needs a second keyboard on a phone. Sixteen give 72 bits. */
const PASSWORD_LETTERS = 'abcdefghjkmnpqrstuvwxyz'
const SETUP_FOLDER = '/.wharf/setup/'
/** Also as an absolute address, which is how a device asks once it uses the proxy. */
const SETUP_REQUEST = /^(?:http:\/\/[^/]*)?\/\.wharf\/setup\/([^/?]*)\/?([^?]*)/
/** Cookies ignore ports, so each proxy on a host names its own, and takes out those of the others too. */
const COOKIE = /^\s*wharf-proxy-\d+=(.*)/

const ASK_AS_PROXY: ProxyRejection = {
  status: 407,
  reason: `This proxy needs its password, with the user name "${PROXY_USER}".`,
  headers: ['Proxy-Authenticate', 'Basic realm="Wharf"'],
}
/** A browser takes a 407 from what it thinks is the server for a network error. */
const ASK_AS_SERVER: ProxyRejection = {
  status: 403,
  reason: `This proxy needs its password in a ${PASSWORD_HEADER} header. In a browser, open the link of its QR code first.`,
}
const OLD_LINK: ProxyRejection = {
  status: 403,
  reason: 'This link is not that of the running capture. Scan its QR code again.',
}

export function newPassword(): string {
  const letter = (): string => PASSWORD_LETTERS[randomInt(PASSWORD_LETTERS.length)]!
  return Array.from({ length: 16 }, letter).join('')
}

export class ProxyAccess {
  readonly #password: string
  /** Stands for the password in the setup link and the cookie, which browsers keep. It ends with the proxy. */
  readonly #token = randomBytes(16).toString('base64url')
  /** That of a forward proxy's authority. A reverse proxy has none. */
  readonly #certificate: X509Certificate | undefined

  constructor(password: string, certificate?: X509Certificate) {
    if (!/^[!-~]{8,200}$/.test(password))
      throw new WharfError('usage', 'The password must be 8 to 200 ASCII characters, without spaces.')
    this.#password = password
    this.#certificate = certificate
  }

  get setupPath(): string {
    return `${SETUP_FOLDER}${this.#token}/`
  }

  /** Answers a request that is not to be passed on, and says whether it did. */
  answers(request: IncomingMessage, response: ServerResponse): boolean {
    const [, token, file = ''] = SETUP_REQUEST.exec(request.url!) ?? []
    if (token !== undefined && isSame(token, this.#token)) {
      const cookie = `wharf-proxy-${request.socket.localPort}=${token}; Path=/; HttpOnly; SameSite=Lax`
      sendSetup(request, response, file, { password: this.#password, certificate: this.#certificate, cookie })
      return true
    }
    const rejection = token === undefined ? this.check(request) : OLD_LINK
    if (rejection) sendRejection(response, rejection)
    return rejection !== undefined
  }

  /** Takes the credentials out of `rawHeaders`, so that they are neither passed on nor recorded. */
  check(request: IncomingMessage): ProxyRejection | undefined {
    const { passwords, tokens, others } = splitCredentials(request.rawHeaders)
    request.rawHeaders = others
    if (passwords.some((given) => isSame(given, this.#password))) return undefined
    if (tokens.some((given) => isSame(given, this.#token))) return undefined
    return this.#certificate ? ASK_AS_PROXY : ASK_AS_SERVER
  }
}

function splitCredentials(headers: string[]): { passwords: string[]; tokens: string[]; others: string[] } {
  const [passwords, tokens, others]: [string[], string[], string[]] = [[], [], []]
  for (const [name, value] of toPairs(headers)) {
    const lowerName = name.toLowerCase()
    if (lowerName === 'proxy-authorization') passwords.push(basicPassword(value))
    else if (lowerName === PASSWORD_HEADER.toLowerCase()) passwords.push(value)
    else if (lowerName === 'cookie' && value.includes('wharf-proxy-')) {
      const cookies = value.split(';')
      tokens.push(...cookies.flatMap((cookie) => COOKIE.exec(cookie)?.[1] ?? []))
      const rest = cookies
        .filter((cookie) => !COOKIE.test(cookie))
        .join(';')
        .trim()
      if (rest) others.push(name, rest)
    } else others.push(name, value)
  }
  // One request must not be able to try thousands of guesses.
  return { passwords: passwords.slice(0, 2), tokens, others }
}

function basicPassword(authorization: string): string {
  const pair = Buffer.from(/^basic +(\S+)/i.exec(authorization)?.[1] ?? '', 'base64').toString()
  return pair.slice(pair.indexOf(':') + 1)
}

/** In constant time. Hashes are compared, so that not even the length shows. */
function isSame(given: string, secret: string): boolean {
  return timingSafeEqual(digestOf(given), digestOf(secret))
}

function digestOf(text: string): Buffer {
  return createHash('sha256').update(text).digest()
}
