// Secrets in addresses, markup and sentences.
import { isSecretSegment } from './context'
import { decodePercent } from './encodings'
import { isRandomValue, isWords, replaceSecretValues } from './formats'
import { isLabelName, isSecretHeader, isSecretParameter } from './names'
import type { Walk } from './walk'

const URL_PASSWORD = /(:\/\/[^\s/:@"]{0,200}:)([^\s/@"]{1,200}(?:@[^\s/@"?#,;]{1,200}){0,3})@/g
/** A token in place of the user, as in an address to clone from. */
const URL_USER = /(?<=:\/\/)[\w-]{16,200}(?=@)/g
/** The value's group has a bound, because an open-ended one overflows the stack on a few megabytes. */
const URL_PARAMETER = /((?:^|[?&#;\s]|\\u0026)([\w.%[\]-]{1,100})=)((?:[^\s&#;"'<>\\?]+|\\\/){1,1000})/g
const LONG_SEGMENT = /\/([\w-]{3,30})\/(?=([\w.~=%-]{16,500}))/g
/** `the password is …`, `token: …` and `--password …`. */
const SENTENCE =
  /((?:pass(?:word|phrase|code)|secret|token|api[ _-]?key|code)(?: is:?| was|:) +|--(?:password|token|secret|api-key) +|curl\b[^\n]{0,200}? (?:-u|--user) +["']?[^\s:]{1,100}:)([^\s"'<>\\]{4,500})/gi

/** A shorter `code` beside a `state` is rather a postcode. */
const MIN_OAUTH_CODE_LENGTH = 8

export function maskFormats(walk: Walk, text: string, name: string = ''): string {
  return replaceSecretValues(text, (secret, format) => walk.hide(secret, name, format))
}

/** Free text or a URL: masks passwords and secret parameters in addresses, and well-known kinds of token. */
export function maskText(walk: Walk, text: string, name: string = ''): string {
  let masked = maskFormats(walk, text, name)
  if (masked.includes('@'))
    masked = masked
      .replace(
        URL_PASSWORD,
        (_whole, lead: string, password: string) => `${lead}${walk.hide(password, name, 'password')}@`,
      )
      .replace(URL_USER, (user) => (isRandomValue(user) ? walk.hide(user, name, 'token') : user))
  if (masked.includes(' '))
    masked = masked.replace(SENTENCE, (whole, lead, value) => maskSentence(walk, lead, value) ?? whole)
  if (masked.includes('/')) masked = maskSegments(walk, masked)
  if (!masked.includes('=')) return masked
  const hasState = /[?&#;]state=/.test(masked)
  return masked.replace(URL_PARAMETER, (_whole, lead: string, encodedName: string, value: string) => {
    const parameter = decodePercent(encodedName)
    const isOAuthCode = parameter === 'code' && value.length >= MIN_OAUTH_CODE_LENGTH && hasState
    const isSecret = isOAuthCode || isSecretParameter(parameter, value) || walk.isNamedSecret(parameter)
    return lead + (isSecret ? walk.hide(value, parameter) : maskEncodedUrl(walk, value))
  })
}

/** In "the password is wrong", no password follows. */
function maskSentence(walk: Walk, lead: string, ending: string): string | undefined {
  const value = ending.replace(/[.,;:)]{1,3}$/, '')
  const isCode = /^code/i.test(lead)
  if (isCode ? !/^\d{6,8}$/.test(value) : isWords(value) && !lead.endsWith(':') && !lead.startsWith('-'))
    return undefined
  if (/^[[{(|$]|^\d{1,3}$/.test(value)) return undefined
  return lead + walk.hide(value, '', 'password', 'likely') + ending.slice(value.length)
}

function maskSegments(walk: Walk, text: string): string {
  let masked = ''
  let copied = 0
  LONG_SEGMENT.lastIndex = 0
  for (let found; (found = LONG_SEGMENT.exec(text)); LONG_SEGMENT.lastIndex--) {
    const [, before = '', segment = ''] = found
    const start = LONG_SEGMENT.lastIndex
    if (start < copied || !isSecretSegment(segment, before)) continue
    masked += text.slice(copied, start) + walk.hide(segment, before, 'token')
    copied = start + segment.length
  }
  return masked + text.slice(copied)
}

/** An address inside another, as in `?next=%2Fback%3Ftoken%3D…`. */
function maskEncodedUrl(walk: Walk, value: string): string {
  if (!/%3D/i.test(value)) return value
  const decoded = decodePercent(value)
  const masked = decoded === value ? value : walk.nested(decoded, () => maskText(walk, decoded))
  return masked === decoded ? value : encodeURIComponent(masked)
}

const LABELLED_VALUES = [
  // <password>…</password>
  /(<([\w:.-]{1,100})(?:\s[^<>]{0,500})?>)([^<]+)(?=<\/)/g,
  // <password><![CDATA[…]]></password>
  /(<([\w:.-]{1,100})(?:\s[^<>]{0,500})?>\s{0,100}<!\[CDATA\[)([^]{1,2000}?)(?=\]\]>)/g,
  // Authorization: Basic …, as in a quoted command
  /(\b(authorization): ?(?:basic|bearer|token) )([\w.~+/=-]{8,})/gi,
  // <input name="csrf_token" value="…">
  /(\b(?:name|key)=["']([^"'<>]{1,100})["'][^<>]{0,200}?\b(?:value|content)=["'])([^"']+)/g,
  // password: """…""", a block string of GraphQL
  /((?<![\w-])([\w-]{1,100}) ?[:=] ?""")([^]{1,5000}?)(?=""")/g,
  // password: "…", as in scripts, attributes and GraphQL
  /((?<![\w-])([\w-]{1,100})["']? ?[:=] ?")((?:[^"\\\n]|\\.){1,5000})/g,
  /((?<![\w-])([\w-]{1,100})["']? ?[:=] ?')([^'\n]+)/g,
]
/** `<tokens><item>…</item></tokens>` */
const XML_CONTAINER =
  /(<((?:\w{1,20}:)?(?:secrets|tokens|credentials))(?:\s[^<>]{0,500})?>)((?:[^<]{0,2000}<(?!\/?\2)){0,200}[^<]{0,2000}<\/\2>)/gi

/** `password: …` or `password = …` on a line of its own, as in YAML, an HTTP message or a STOMP frame. */
const SETTING_LINE = /^([ \t-]{0,100}(\w[\w.-]{0,99})(?:: ?| = ))([^\s"'|>[{].*)/gm

export function replaceLabelledValues(text: string, change: (value: string, name: string) => string): string {
  return LABELLED_VALUES.reduce(
    (sofar, pattern) =>
      sofar.replace(
        pattern,
        (_whole, lead: string, name: string, value: string) => lead + change(value, name),
      ),
    text,
  )
}

export function maskLabelledValues(walk: Walk, text: string): string {
  const masked = replaceLabelledValues(text, (value, name) =>
    walk.isSecretName(name) ? walk.hide(value, name) : walk.replace(value, name),
  )
  if (!masked.includes('</')) return masked
  return masked.replace(XML_CONTAINER, (_whole, lead: string, name: string, content: string) => {
    const hide = (element: string, tag: string, value: string): string =>
      isLabelName(tag) || !value.trim()
        ? element
        : element.slice(0, -value.length) + walk.hide(value, tag || name, 'secret', 'likely')
    return (
      lead +
      content.replace(/(?:^|<([\w:.-]{1,100})[^<>]{0,500}>)([^<]+)/g, (element, tag = '', value) =>
        hide(element, tag, value),
      )
    )
  })
}

export function maskSettings(walk: Walk, text: string): string {
  return text.replace(SETTING_LINE, (whole, lead: string, name: string, value: string) => {
    const isSecret = walk.isSecretName(name) || (name.includes('-') && isSecretHeader(name))
    return isSecret ? lead + walk.hide(value, name) : whole
  })
}
