// A captured request as code that sends it again. It comes from outside, so all of it must stay data.
import { headerValue, HTTP_TOKEN, urlOf, type ExchangeRequest, type Pair } from './exchange'
import { unicodeEscape } from './json-text'
import { shellWord } from './quoting'

// Node and browsers both have these, but this folder sees the types of neither.
declare function btoa(bytes: string): string
declare const TextEncoder: new () => { encode(text: string): Uint8Array }

/** The client sets these itself. A recorded body is unpacked, so its `Content-Encoding` no longer holds. */
const SET_BY_CLIENT =
  /^(?:host|content-length|content-encoding|connection|proxy-connection|keep-alive|transfer-encoding|expect)$/i
/** A terminal acts on these as they are pasted, whatever quotes stand around them. */
const CONTROL = /(?!\n)\p{Cc}/u
/** Linux starts no program with an argument over 128 KiB, and a character can take three bytes. */
const LONGEST_ARGUMENT = 40_000

/** The headers that say something when the request is sent again. */
export function headersToResend({ headers, contentType, body }: ExchangeRequest): Pair[] {
  const kept = headers
    .filter(([name]) => HTTP_TOKEN.test(name) && !SET_BY_CLIENT.test(name))
    .map(([name, value]): Pair => [name, value.replace(/\p{Cc}+/gu, ' ')])
  return body && contentType && !headerValue(kept, 'content-type')
    ? [...kept, ['Content-Type', contentType.replace(/\p{Cc}+/gu, ' ')]]
    : kept
}

/** On one line, and safe to paste. */
export function asUrl(request: ExchangeRequest): string {
  return urlOf(request).replace(/[\p{Cc} ]/gu, encodeURIComponent)
}

/** For a POSIX shell. */
export function asCurl(request: ExchangeRequest): string {
  const url = asUrl(request)
  const method = request.method.replace(/\p{Cc}/gu, '')
  const headers = headersToResend(request)
  const { text, encoding } = request.body ?? {}
  const isPiped = text && (encoding || text.length > LONGEST_ARGUMENT || CONTROL.test(text))
  const lines = [
    `curl ${/^https?:\/\//.test(url) ? '' : "--proto '=http,https' --url "}${shellWord(url)}`,
    /[[\]{}]/.test(url) && '--globoff',
    /\/\.\.?(?:\/|$)/.test(request.path) && '--path-as-is',
    method === 'HEAD' ? '--head' : method !== (text ? 'POST' : 'GET') && `-X ${shellWord(method)}`,
    // To curl, a header with nothing after its colon means "leave this one out".
    ...headers.map(([name, value]) => `-H ${shellWord(value.trim() ? `${name}: ${value}` : `${name};`)}`),
    text && !headerValue(headers, 'content-type') && '-H Content-Type:',
    headerValue(headers, 'accept-encoding') && '--compressed',
    text && (isPiped ? '--data-binary @-' : `--data-raw ${shellWord(text)}`),
  ]
  const command = lines.filter(Boolean).join(' \\\n  ')
  if (!isPiped) return command
  const base64 = encoding ? text.replace(/[^\w+/=]/g, '') : toBase64(text)
  return `printf %s ${shellWord(base64)} | base64 -d | ${command}`
}

export function asFetch(request: ExchangeRequest): string {
  const { text, encoding } = request.body ?? {}
  const headers = headersToResend(request)
  const isUnique =
    new Set(headers.map(([name]) => name)).size === headers.length && !headerValue(headers, '__proto__')
  const entries = headers.map(([name, value]) =>
    isUnique ? `${literal(name)}: ${literal(value)}` : `[${literal(name)}, ${literal(value)}]`,
  )
  const options = [
    `method: ${literal(request.method)}`,
    headers.length > 0 &&
      `headers: ${isUnique ? '{' : '['}\n${entries.map((entry) => `    ${entry},\n`).join('')}  ${isUnique ? '}' : ']'}`,
    text &&
      `body: ${encoding ? `Uint8Array.from(atob(${literal(text)}), (char) => char.charCodeAt(0))` : literal(text)}`,
  ]
  return `await fetch(${literal(urlOf(request))}, {\n${options
    .filter(Boolean)
    .map((option) => `  ${option},\n`)
    .join('')}})`
}

function literal(text: string): string {
  return JSON.stringify(text).replace(/[\p{Cc}\u2028\u2029]/gu, unicodeEscape)
}

function toBase64(text: string): string {
  return btoa(Array.from(new TextEncoder().encode(text), (byte) => String.fromCharCode(byte)).join(''))
}
