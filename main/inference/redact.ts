import { randomBytes, randomInt } from 'node:crypto'
import { isKeyShaped, isKnownScheme } from '../../shared/secrets'
import { addCount } from './collections'
import { Examples } from './examples/examples'
import { subschemasOf, type ApiModel, type Schema } from './model'
import { resolve } from './resolve'
import { shapeOf, type Bodies, type Content, type Requests } from './summary/calls'
import { withSalt } from './summary/identifiers'
import { descendantsOf } from './summary/path-tree'
import type { Scalars } from './summary/scalars'
import { withoutSecrets } from './summary/secrets'
import {
  blendOf,
  dropKeys,
  forEachField,
  mergeShape,
  ALL_KEYS,
  ID_KEYS,
  type Objects,
  type Shape,
} from './summary/shape'
import { idStyleOf, spellingOf } from './summary/spelling'
import { createSummary, merge, type Summary } from './summary/summary'
import { hashScrambler } from './summary/value-hashes'

/** One salt for the process, so that its summaries share one set of hashes when they are merged. */
const SALT = randomInt(1, 2 ** 30)
/** Its key is never stored, so values match only among the summaries of one process. */
const scramble = hashScrambler(randomBytes(32))
const NO_VALUES: ReadonlySet<string> = new Set()
const NO_ENUMS: EnumValues = new Map()
const EMAIL_SEGMENT = /\w(?:@|%40)[\w.-]{1,100}\.[a-z]{2,20}$/i
const FIELD_NAME = /^[\w$@#+.:[\]-]{0,64}$/

/**
 * A copy of a summary that holds no value from any body, query, header or cookie, except those of
 * enums in bodies. Path segments and field names that look like no secret, kinds, formats, counts and salted hashes stay.
 * Keep folding into the original, since a value that is not an enum's yet may still become one.
 */
export function redact(summary: Summary): Summary {
  const copy = merge(createSummary(), withoutSecrets(summary, isDoubtfulName))
  delete copy.people
  const enums = enumValuesOf(resolve(summary))
  const examples = new Examples(summary, {})
  const redactContent = (content: Content): void => {
    for (const { shapes } of content.values())
      for (const shape of shapes.values()) redactShape(shape, '', enums)
  }
  // Some cookies carry a nonce in their names. That of a session may end in a hash, and is needed.
  const dropRandomNames = (cookies: Map<string, unknown>): void => {
    for (const name of cookies.keys())
      if (spellingOf(name) === 'id' && !summary.issuedCookies.get(name)?.byLogin) cookies.delete(name)
  }
  dropRandomNames(copy.issuedCookies)
  for (const site of copy.sites.values()) {
    site.identifiers = withSalt(site.identifiers, SALT)
    for (const values of site.headers.values()) redactScalars(values, NO_VALUES)
    for (const objects of site.entities.values()) redactObjects(objects, enums)
    for (const node of descendantsOf(site.root)) {
      if (node.hashes) scramble(node.hashes)
      for (const { accepted, rejected, responses, messages } of node.calls.values()) {
        const requests = [accepted, rejected].filter((part) => part !== undefined)
        requests.forEach(dropBareWords)
        for (const places of [accepted?.sent, ...[...responses.values()].map(({ given }) => given)])
          places?.forEach(scramble)
        for (const { query, headers, credentials } of requests) {
          for (const shape of [query, headers]) if (shape) redactShape(shape, '', NO_ENUMS)
          redactSchemes(credentials)
        }
        for (const { cookies } of requests) if (cookies) dropRandomNames(cookies)
        for (const { content } of [...requests, ...responses.values()]) redactContent(content)
        for (const kinds of messages?.values() ?? []) redactKinds(kinds, examples)
        if (messages) redactContent(messages)
      }
    }
  }
  return copy
}

/** Keys and path segments are kept as they came, so none may look like a secret or be an e-mail address. A UUID keeps a parameter's format. */
function isDoubtfulName(text: string, field: string): boolean {
  if (field === 'children' && EMAIL_SEGMENT.test(text)) return true
  if (field === 'children')
    return idStyleOf(text.slice(1)) !== 'uuid' && !/^\/[\d{]+$/.test(text) && isKeyShaped(text)
  return /^(?:keys|fields|echoes|echoCounts|tails|sent|given)$/.test(field) && isKeyShaped(text)
}

/** A word that never had a value, as in `?hunter2`, may be one itself. */
function dropBareWords(requests: Requests): void {
  const { bareWords, query } = requests
  requests.bareWords = undefined
  if (!bareWords || !query?.objects) return
  const { fields } = blendOf(query.objects)
  for (const [word, count] of bareWords) if (fields.get(word)?.count === count) fields.delete(word)
}

/** A redacted summary knows no people, so it could not tell later which kinds name one. */
function redactKinds(kinds: Bodies, examples: Examples): void {
  const shapes = [...kinds.shapes]
  kinds.shapes.clear()
  for (const [kind, shape] of shapes) mergeShape(shapeOf(kinds, examples.publicKind(kind)), shape)
}

function redactSchemes(credentials: Map<string, number>): void {
  for (const [ids, count] of Array.from(credentials)) {
    const safe = ids.replace(/^scheme:(.*)$/gm, (id, word: string) =>
      isKnownScheme(word) ? id : 'header:authorization',
    )
    if (safe === ids) continue
    credentials.delete(ids)
    addCount(credentials, safe, count)
  }
}

/** By the name of the field. */
type EnumValues = Map<string, Set<string>>

function enumValuesOf({ schemas, operations }: ApiModel): EnumValues {
  const enums: EnumValues = new Map()
  const visit = (schema: Schema, key: string): void => {
    const values = (schema.enum ?? []).filter((value) => value !== null)
    if (values.length > 0) enums.set(key, new Set([...(enums.get(key) ?? []), ...values]))
    for (const [name, property] of Object.entries(schema.properties ?? {})) visit(property, name)
    for (const inner of subschemasOf({ ...schema, properties: undefined })) visit(inner, key)
  }
  const bodies = operations.flatMap(({ requestBody, responses }) => [requestBody, ...responses])
  const media = bodies.flatMap((body) => Object.values(body?.content ?? {}))
  for (const schema of [
    ...Object.values(schemas),
    ...operations.flatMap(({ messages = [] }) => messages.map(({ schema }) => schema)),
    ...media.map(({ schema, itemSchema }) => schema ?? itemSchema ?? {}),
  ])
    visit(schema, '')
  return enums
}

function redactShape(shape: Shape, key: string, enums: EnumValues): void {
  redactScalars(shape, enums.get(key) ?? NO_VALUES)
  if (shape.items) redactShape(shape.items, key, enums)
  if (shape.objects) redactObjects(shape.objects, enums)
}

function redactObjects(objects: Objects, enums: EnumValues): void {
  // Keys that are ids, addresses or phrases are data, not the names of fields.
  const keys: string[] = []
  forEachField(objects, (key) => keys.push(key))
  if (keys.some((key) => spellingOf(key) !== 'id' && !FIELD_NAME.test(key)))
    dropKeys(blendOf(objects), ALL_KEYS)
  else if (keys.some((key) => spellingOf(key) === 'id')) dropKeys(blendOf(objects), ID_KEYS)
  forEachField(objects, (key, field) => redactShape(field, key, enums))
  if (objects.blend?.rest) redactShape(objects.blend.rest, '', enums)
}

function redactScalars(scalars: Scalars, enumValues: ReadonlySet<string>): void {
  scalars.example = scalars.sample = scalars.longInteger = undefined
  if ([...(scalars.choices?.keys() ?? [])].some((value) => !enumValues.has(value)))
    scalars.choices = undefined
  if (scalars.least === undefined) return
  // All that stays of a number is whether it needs 64 bits, or more still.
  const size = Math.max(-scalars.least, scalars.greatest!)
  scalars.least = size > 2 ** 63 ? -(2 ** 64) : size >= 2 ** 31 ? -(2 ** 31) : 0
  scalars.greatest = 0
}
