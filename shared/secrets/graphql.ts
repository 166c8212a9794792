// Secrets in GraphQL documents: literals, the variables that feed secret arguments, and aliases of secret fields.
import { isContainer } from './context'
import { withoutEscapes } from './encodings'
import { holdsSecrets, isLabelName } from './names'
import type { Walk } from './walk'

const DOCUMENT =
  /^\s*(?:#.*\n\s*){0,20}(?:(?:query|mutation|subscription|fragment)\b[\w\s]{0,200}[({@]|\{\s*\w+\s*[({:])/
const TOKEN =
  /"""[^]{0,20000}?"""|"(?:[^"\\\n]|\\.){0,20000}"?|#.*|\$?(\w{1,100})\s{0,200}:|\$?[A-Za-z_]\w*|-?\d[\w.+-]*|[()[\]{}]/g

/** Masks the literals of secret arguments, however they are nested or laid out. Any other text stays. */
export function maskGraphql(walk: Walk, text: string): string {
  if (!DOCUMENT.test(text)) return text
  const open: { name: string; isContained: boolean }[] = []
  let name = ''
  return text.replace(TOKEN, (token, label?: string) => {
    const isContained = open.at(-1)?.isContained ?? false
    if (label) name = label
    else if (token === '(' || token === ')') name = ''
    else if (token === '[' || token === '{')
      open.push({ name, isContained: isContained || isContainer(walk, name) })
    else if (token === ']' || token === '}') name = open.pop()?.name ?? ''
    else if (/^["\d-]/.test(token)) {
      const isNamed = walk.isSecretName(name)
      if (!isNamed && (!isContained || isLabelName(name))) return token
      const quote = /^(?:"""|"|)/.exec(token)![0]
      const value = token.slice(quote.length, quote && token.endsWith(quote) ? -quote.length : undefined)
      if (value === '0') return token
      const mask = walk.hide(withoutEscapes(value), name, undefined, isNamed ? 'sure' : 'likely')
      return quote ? quote + mask + quote : '0'
    }
    // After an alias comes a field, whose selection holds no values.
    else if (!isContained && !walk.isSecretName(name)) name = ''
    return token
  })
}

const VARIABLE = /(?<!\w)(\w{1,100})\s{0,200}:[\s[]{0,200}\$(\w{1,100})/g
const ALIAS = /(?<![\w$])(\w{1,100})\s{0,200}:\s{0,200}([a-z]\w{0,100})/g

/** The document may still lie in JSON, a form or an address. */
function namesIn(text: string, pattern: RegExp): string[][] {
  return Array.from(withoutEscapes(text.replaceAll('+', ' ')).matchAll(pattern), (found) => found.slice(1))
}

/** `p` of `login(password: $p)`. */
export function secretVariablesIn(walk: Walk, text: string): string[] {
  if (!text.includes('$') && !text.includes('%24')) return []
  return namesIn(text, VARIABLE).flatMap(([argument, variable]) =>
    walk.isSecretName(argument!) || holdsSecrets(argument!) ? variable! : [],
  )
}

/** `t` of `{ t: accessToken }`, which is what the response calls it. */
export function secretAliasesIn(walk: Walk, text: string): string[] {
  if (!text.includes('query') && !text.includes('mutation')) return []
  return namesIn(text, ALIAS).flatMap(([alias, field]) =>
    walk.isSecretName(field!) && !isLabelName(alias!) ? alias! : [],
  )
}
