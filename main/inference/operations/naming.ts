import { isPathPrefix } from '../paths/evidence'
import type { Step } from '../paths/templates'
import type { RootNames } from '../schemas/schemas'
import { decodeSegment } from '../summary/path-tree'
import { isVerb, isVersion, SELECTORS } from '../vocabulary'
import { camelCase, capitalised, isPlural, singularWords, wordSet, wordsOf } from '../words'

export interface OperationNames {
  /** From the plainest to the most exact. */
  ids: string[]
  summary: string
  /** The first two fixed names in the path, of which tags are made. */
  sections: string[]
  /** What the operation is about, such as `comment`. */
  subject: string
  /** What that belongs to, such as `issue`. */
  owner: string
  /** The path ends in the subject or its id, so the body most likely is one. */
  isDirect: boolean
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
  lastParameter: string | undefined,
): OperationNames {
  const literals = literalsOf(steps)
  const sections = literals.slice(0, 2).map(({ text }) => text)
  const action = takeAction(method, literals)
  const selector = takeSelector(literals)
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

  const phrase = (ownersUsed: number): Words =>
    [
      verb!,
      ...selector,
      ...owners.slice(Math.max(0, owners.length - ownersUsed)).flat(),
      ...object,
      ...complement,
    ].filter((word, index, words) => word !== words[index - 1])
  const plain = action && !last?.picksOne && namesItsObject(action) ? action : phrase(1)
  const full = phrase(Infinity)
  const version = steps.map(({ pattern }) => pattern.slice(1)).find(isVersion) ?? ''
  const phrases = [
    plain,
    phrase(1),
    phrase(2),
    full,
    method === 'PUT' && !action ? ['replace', ...plain.slice(1)] : full,
    [...plain, ...wordsOf(version)],
    lastParameter ? [...plain, 'by', ...wordsOf(lastParameter)] : full,
  ]
  return {
    ids: phrases.map(camelCase),
    summary: capitalised(plain.join(' ')),
    sections,
    subject: singularWords(last?.text ?? complement.join(' ')).join(' ') || 'result',
    owner: owners.at(-1)?.join(' ') ?? '',
    isDirect: !action && last !== undefined && (last.picksOne || isPlural(last.text)),
  }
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

/** What to call the types in a body. `status` is absent for a request. */
export function rootNamesOf(names: OperationNames, status?: number, procedure?: string): RootNames {
  const { subject, owner, summary, isDirect } = names
  if (status !== undefined && status >= 400)
    return { label: 'error', wrapperLabel: 'error', owner: subject, weight: 3 }
  const act = procedure ? wordsOf(procedure).join(' ') : summary.toLowerCase()
  const label = procedure ? act : subject
  if (status === undefined)
    return { label, wrapperLabel: isDirect ? label : `${act} request`, owner, weight: 1 }
  const wrapperLabel = summary.startsWith('List ') ? `${subject} list` : `${label} response`
  return { label, wrapperLabel, owner, weight: !isDirect ? 1 : summary.startsWith('Get ') ? 12 : 4 }
}
