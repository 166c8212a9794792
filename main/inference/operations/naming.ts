import type { Step } from '../paths/step'
import { decodeSegment } from '../summary/path-tree'
import { isPathPrefix, isVerb, isVersion, SELECTORS } from '../vocabulary'
import { camelCase, capitalised, isPlural, singularWords, wordSet, wordsOf } from '../words'

export interface OperationNames {
  id: string
  /** What else it could be called, from the plainest to the most exact. A newer version may have taken its name. */
  phrases(isSuperseded: boolean): Words[]
  /** The number of the version in its path, or 0. */
  version: number
  /** The path starts with one thing that no id picks, as `/account` does beside `/accounts/{id}`. */
  isSingleton: boolean
  summary: string
  /** The first two fixed names in the path, of which tags are made. */
  sections: string[]
  /** What the operation is about, such as `comment`. */
  subject: string
  /** What that belongs to, such as `issue`. */
  owner: string
  /** All that it belongs to, such as `repo issue`. */
  owners: string
  /** The path ends in the subject or its id, so the body most likely is one. */
  isDirect: boolean
  /** It reads a collection. */
  isListing: boolean
}

interface Literal {
  text: string
  /** A parameter follows, so it names one thing. */
  picksOne: boolean
  /** It follows a dot. */
  isDotted: boolean
}

type Words = readonly string[]

const METHOD_VERBS = new Map([
  ['POST', 'create'],
  ['PUT', 'update'],
  ['PATCH', 'update'],
  ['HEAD', 'check'],
])
/** Other verbs, at the end of a GET, are more likely nouns: `/archive`, `/import`. */
const READING_VERBS = wordSet(
  'get list find search describe suggest show fetch lookup download export count login logout validate verify ping',
)
const OWN_ACCOUNT = /^(?:user|me)$/
/** Segments that only lead on to the next. */
const FILLERS = wordSet('lifecycle relationships')
/** They say how an API is spoken to, and not about what. */
const PROTOCOL_WORDS = /^(?:odata|[gtx]?rpc|twirp|json|xml|js|php|svc|as[hmp]x|rest_v\d+)$/i
/** After a verb, these leave open what is acted on: `findByStatus`, `markAllRead`. */
const PARTICLES = wordSet('by all as at for from in into many of off on one out to up with')

/** Reads a method and a template as a person would: `GET /users/{id}/repos` lists a user's repos. */
export function nameOperation(
  method: string,
  steps: readonly Step[],
  parameters: readonly string[],
): OperationNames {
  const literals = literalsOf(steps)
  const sections = literals.slice(0, 2).map(({ text }) => text)
  const lastParameter = parameters.at(-1)
  const [first] = literals
  const action = takeAction(method, literals)
  const selector = takeSelector(literals)
  const isSingleton = first !== undefined && !first.picksOne && !isPlural(first.text) && selector.length === 0
  // `POST /user` makes a user, and `/user/login` has none yet.
  const isOwnAccount =
    isSingleton && OWN_ACCOUNT.test(first.text) && (literals.length > 1 || (!action && method !== 'POST'))
  if (isOwnAccount && literals[0] === first) first.text = 'current user'
  const last = literals.pop()
  // `chat.history` is a procedure, though it is posted to and has no verb.
  const isProcedure = method === 'POST' && !action && last?.isDotted
  const isList = method === 'GET' && last !== undefined && !last.picksOne && answersWithList(steps, last)
  const [verb, ...complement] = action ?? [
    isList ? 'list' : isProcedure ? 'call' : (METHOD_VERBS.get(method) ?? method.toLowerCase()),
  ]
  const isOne =
    last?.picksOne || (!action && !isProcedure && (method === 'POST' || (selector.length > 0 && !isList)))
  const unnamed = action ? [] : lastParameter ? ['by', ...wordsOf(lastParameter)] : ['root']
  const object = !last ? unnamed : isOne ? singularWords(last.text) : wordsOf(last.text)
  const owners = literals.map(({ text }) => singularWords(text))

  const phrase = (used: readonly Words[]): Words =>
    [verb!, ...selector, ...used.flat(), ...object, ...complement, ...formatOf(steps)].filter(
      (word, index, words) => word !== words[index - 1],
    )
  // The same things often hang under several roots. Naming the root at once spares renaming when the next is seen.
  const root = owners.length > 1 && (literals[0]!.picksOne || isOwnAccount) ? owners.slice(0, 1) : []
  const near = phrase([...root, ...owners.slice(-1)])
  const plain = action && !last?.picksOne && namesItsObject(action) ? [...action, ...formatOf(steps)] : near
  const full = phrase(owners)
  const [, ...what] = full
  const texts = steps.flatMap(({ pattern, isParameter }) =>
    isParameter ? [] : decodeSegment(pattern.slice(1)),
  )
  const phrases = (isSuperseded: boolean): Words[] =>
    [
      plain,
      near,
      phrase(owners.slice(-2)),
      full,
      isSuperseded && [verb!, 'legacy', ...what],
      isSingleton && [verb!, 'current', ...what],
      method === 'PUT' && !action && ['replace', ...what],
      method === 'POST' && !action && last?.picksOne && ['update', ...what],
      steps.length > 1 && steps.at(-1)!.pattern === '/' && [...full, 'with', 'slash'],
      lastParameter && [...full, 'by', ...wordsOf(lastParameter).map((word) => word.replace(/\d+$/, ''))],
      [
        method.toLowerCase(),
        ...texts
          .filter((text) => !isVersion(text))
          .flatMap(wordsOf)
          .filter((word) => !/^\d/.test(word)),
      ],
      [...full, 'via', method.toLowerCase()],
    ].filter((words) => typeof words === 'object')
  return {
    id: camelCase(plain),
    phrases,
    version: Number.parseFloat(texts.find(isVersion)?.slice(1).replace('_', '.') ?? '0'),
    isSingleton,
    summary: capitalised(plain.join(' ')),
    sections,
    subject: withoutCurrent(singularWords(last?.text ?? complement.join(' '))) || 'result',
    owner: withoutCurrent(owners.at(-1) ?? []),
    owners: withoutCurrent(owners.flat()),
    isListing: isList || (method === 'GET' && last !== undefined && !last.picksOne && isPlural(last.text)),
    isDirect: !action && last !== undefined && (last.picksOne || isPlural(last.text)),
  }
}

/** The current user is of the same type as any other. */
function withoutCurrent(words: Words): string {
  return words.join(' ').replace(/^current user/, 'user')
}

/** `/pulls/{number}.diff` gives `as`, `diff`. An API that ends every path in `.json` means nothing by it. */
function formatOf(steps: readonly Step[]): Words {
  const ending = /\.([a-z]\w*)$/i.exec(steps.at(-1)?.pattern ?? '')?.[1]
  const isFormat =
    ending && steps.at(-1)!.pattern.startsWith('.') && !/^(?:json|php|aspx?|do|cgi)$/i.test(ending)
  return isFormat ? ['as', ...wordsOf(ending)] : []
}

function literalsOf(steps: readonly Step[]): Literal[] {
  const literals: Literal[] = []
  for (const [index, { pattern, isParameter }] of steps.entries()) {
    const text = decodeSegment(pattern.slice(1))
    const last = literals.at(-1)
    if (isParameter && last) last.picksOne = true
    if (isParameter || pattern.startsWith('.') || isPathPrefix(text) || wordsOf(text).length === 0) continue
    if (FILLERS.has(text) && steps[index + 1]?.isParameter === false) continue
    // `chat.postMessage` is a thing and what is done to it.
    text.split('.').forEach((part, place) => {
      const isLastWord = place === 0 && index === steps.length - 1
      if (isPathPrefix(part) || (PROTOCOL_WORDS.test(part) && !isLastWord)) return
      literals.push({ text: part, picksOne: false, isDotted: place > 0 })
    })
  }
  return literals
}

/** Removes the last literal and returns its words, verb first, if it names what is done and not a thing. */
function takeAction(method: string, literals: Literal[]): Words | undefined {
  const last = literals.at(-1)
  if (!last || last.picksOne || method === 'DELETE') return undefined
  const [first = '', ...rest] = wordsOf(last.text)
  const words =
    /^(?:bulk|batch)$/.test(first) && isVerb(rest[0] ?? '') ? [...rest, 'in', first] : [first, ...rest]
  if (!isVerb(words[0]!) || (method === 'GET' && !READING_VERBS.has(words[0]!))) return undefined
  literals.pop()
  // `Invoices/GetInvoice` names the thing twice.
  const thing = singularWords(literals.at(-1)?.text ?? '').at(-1)
  if (thing !== undefined && words.length > 1 && singularWords(words.slice(1).join(' ')).includes(thing))
    literals.pop()
  return words
}

/** As `getCurrentAccount` does, which needs no word from the path before it. */
function namesItsObject([, ...complement]: Words): boolean {
  const isInBulk = complement.at(-2) === 'in'
  return complement.some((word) => !isVersion(word)) && !PARTICLES.has(complement[0]!) && !isInBulk
}

/** Removes a last literal such as `me` or `latest`, and returns the word that describes the thing it picks. */
function takeSelector(literals: Literal[]): Words {
  const last = literals.at(-1)
  if (!last || last.picksOne || literals.length < 2 || !SELECTORS.has(last.text)) return []
  literals.pop()
  return [/^(?:me|my|mine|self|whoami)$/.test(last.text) ? 'current' : last.text]
}

function answersWithList(steps: readonly Step[], last: Literal): boolean {
  const { members } = steps.findLast(({ pattern }) => pattern.length > 1 && !pattern.startsWith('.'))!
  return members.some(({ profile }) => profile.isList && (isPlural(last.text) || profile.hasIdChild))
}
