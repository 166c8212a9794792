// The places of an operation that take or give values, with what their names say about those values.
import { keysOfPointer, type LinkInput, type LinkOutput } from '../../../shared/links'
import { countShared, entryOf, sortedEntries } from '../collections'
import { SCHEMA_REF, type ApiModel, type MediaType, type Operation, type Schema } from '../model'
import type { SiteCalls } from '../paths/branches'
import type { Step } from '../paths/step'
import { inputAt, outputAt } from '../summary/passed-values'
import { hashOfValue, MAX_HASHES, type HashesByPlace } from '../summary/value-hashes'
import { isPathPrefix, isVerb, isWrapperKey, namesAThing } from '../vocabulary'
import { singular, singularWords, wordsOf } from '../words'

/** An operation, and the traffic that it was inferred from. */
export interface Observed {
  operation: Operation
  steps: readonly Step[]
  calls: readonly SiteCalls[]
}

export interface Place {
  /** The last word of its name, in the singular: `id` for `petIds`. */
  word: string
  /** All the words of its name. */
  phrase: string
  /** The kinds of thing that its values may stand for, such as `pet`. */
  things: string[]
  /** Its name is just `id`, `name` or the like, and it stands in the body's main object. */
  isOwn: boolean
  hashes: ReadonlySet<number>
}

export interface Taker extends Place {
  input: LinkInput
  /** For a path parameter. Operations with a common start share it. */
  step?: Step
  before?: Step
  /** For any other input, its operation. */
  owner?: Observed
}

export interface Giver extends Place {
  source: Observed
  status: number
  output: LinkOutput
  /** It gave more values than were kept. */
  isSampled: boolean
  /** Settles ties, which the order of hashes must not. */
  order: number
}

const pathTakers = new WeakMap<Step, Taker>()

export function takersOf(owner: Observed, { schemas }: ApiModel): Taker[] {
  const { operation, steps, calls } = owner
  const inPath = steps.flatMap((step, index) => {
    const name = /^(?:\/\{([^{}]+)\}|\(\{([^{}]+)\}\))$/.exec(operation.segments[index]!.text)
    if (!name) return []
    const input: LinkInput = { in: 'path', name: name[1] ?? name[2]! }
    if (pathTakers.get(step)?.input.name !== input.name) {
      const before = steps[index - 1]
      const named = namedBy([input.name], before?.isParameter === false ? thingsIn(before.pattern) : [], true)
      pathTakers.set(step, { ...named, input, step, before, hashes: hashesOf(step) })
    }
    return [pathTakers.get(step)!]
  })
  const resource = resourceOf(steps)
  const sent = pooled(calls.map(({ calls }) => calls.accepted?.sent)).flatMap(([place, hashes]) => {
    const input = described(inputAt(place), operation, schemas)
    if (!input) return []
    const keys = input.in === 'body' ? keysOfPointer(input.name) : input.name.split(/[[\]]+/).filter(Boolean)
    return [{ ...namedBy(keys, resource), input, owner, hashes }]
  })
  return [...inPath, ...sent]
}

/** Only those that gave one of the `taken` values. */
export function giversOf(source: Observed, taken: ReadonlySet<number>): Omit<Giver, 'order'>[] {
  const resource = resourceOf(source.steps)
  return source.operation.responses.flatMap(({ status }) =>
    pooled(source.calls.map(({ calls }) => calls.responses.get(status)?.given))
      .filter(([, hashes]) => countShared(hashes, taken) > 0)
      .map(([place, hashes]) => {
        const output = outputAt(place)
        const keys = output.in === 'body' ? keysOfPointer(output.name) : [output.name.replace(/^x-/, '')]
        const name = output.isLastSegment ? ['id'] : output.queryParameter ? [output.queryParameter] : keys
        return {
          ...namedBy(name, resource),
          source,
          status,
          output,
          hashes,
          isSampled: hashes.size >= MAX_HASHES,
        }
      }),
  )
}

function hashesOf({ members, pattern, hasEndingsInValues }: Step): Set<number> {
  if (pattern.includes('{+}') || hasEndingsInValues)
    return new Set(members.flatMap(({ text }) => hashOfValue(text) ?? []))
  return new Set(members.flatMap(({ branches }) => branches.flatMap(({ node }) => node.hashes ?? [])))
}

function pooled(all: (HashesByPlace | undefined)[]): [place: string, hashes: Set<number>][] {
  const pools = new Map<string, Set<number>>()
  for (const places of all) {
    for (const [place, hashes] of places ?? []) {
      const pool = entryOf(pools, place, () => new Set())
      for (const hash of hashes) pool.add(hash)
    }
  }
  return sortedEntries(pools)
}

/** `owner.id` and `owner_id` stand for an owner, and so does `owner`. A bare `id` stands for one of `resource`. */
function namedBy(keys: string[], resource: string[], isInPath: boolean = false): Omit<Place, 'hashes'> {
  const [name = '', ...outer] = keys.filter((key) => key !== '*').reverse()
  const holder = outer.find((key) => !isWrapperKey(key) && key !== 'attributes' && key !== 'metadata')
  const words = singularWords(name)
  const word = words.at(-1) ?? ''
  const qualifier = namesAThing(name) && !/^(?:tag|branch)$/.test(word) ? words.at(-2) : words.at(-1)
  const inherited = holder === undefined ? resource : thingsIn(holder)
  const things = qualifier === undefined ? inherited : [singular(qualifier), ...(isInPath ? resource : [])]
  const isMain = holder === undefined || inherited.some((thing) => resource.includes(thing))
  const isOwn = isMain && (qualifier === undefined || resource.includes(singular(qualifier)))
  return { word, phrase: words.join(' '), things, isOwn }
}

/** What an operation is about: the last part of its path that names a thing, and not an action. */
function resourceOf(steps: readonly Step[]): string[] {
  const literals = steps.filter(({ isParameter, pattern }) => !isParameter && /^\/./.test(pattern))
  const things = literals.map(({ pattern }) => (isPathPrefix(pattern.slice(1)) ? [] : thingsIn(pattern)))
  return things.findLast((words) => words.length > 0) ?? []
}

/** `pull_requests` is about pulls and requests, and `createPet` about pets. */
function thingsIn(name: string): string[] {
  return wordsOf(name)
    .filter((word) => !isVerb(word))
    .map(singular)
}

/** The input as the operation spells it. A parameter may have been left out, and a key may have proved to be data. */
function described(
  input: LinkInput,
  operation: Operation,
  schemas: ApiModel['schemas'],
): LinkInput | undefined {
  if (input.in === 'body')
    return hasField(operation.requestBody?.content, input.name, schemas) ? input : undefined
  const isHeader = input.in === 'header'
  const parameter = operation.parameters.find(
    ({ in: place, name }) =>
      place === input.in &&
      (isHeader
        ? name.toLowerCase() === input.name
        : name === input.name || input.name.startsWith(`${name}[`)),
  )
  if (parameter) return isHeader ? { ...input, name: parameter.name } : input
  return isHeader && input.name === 'authorization' ? { ...input, name: 'Authorization' } : undefined
}

export function hasField(
  content: Record<string, MediaType> = {},
  pointer: string,
  schemas: ApiModel['schemas'],
): boolean {
  const variants = (schema: Schema): Schema[] =>
    schema.$ref
      ? variants(schemas[schema.$ref.slice(SCHEMA_REF.length)]!)
      : ((schema.anyOf ?? schema.oneOf)?.flatMap(variants) ?? [schema])
  let found = Object.values(content).flatMap(({ schema }) => schema ?? [])
  for (const key of keysOfPointer(pointer))
    found = [...new Set(found.flatMap(variants))].flatMap(
      ({ items, properties = {} }) =>
        (key === '*' ? items : Object.hasOwn(properties, key) && properties[key]) || [],
    )
  return found.length > 0
}
