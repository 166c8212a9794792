// What the model says of an operation's requests, and whether each claim was seen, guessed or proved.
import { provedClaims, type Claim } from '../../../shared/probe'
import { inputName, ITEM } from '../../../shared/proofs'
import { SCHEMA_REF, type ApiModel, type Operation, type Schema } from '../../inference/model'
import { bodyKindOf } from '../../inference/summary/bodies'
import type { Seen } from './recording'

const DEEPEST_FIELD = 8
const MAX_CLAIMS = 2000

type Guess = Omit<Claim, 'basis'>

/** A recording can show that a server takes something, and never that it refuses anything else. */
export function claimsOf(model: ApiModel, operation: Operation, seen: Seen): Claim[] {
  const wasSeen = ({ subject, kind, holds }: Guess): boolean => {
    if (kind !== 'required') return kind === 'nullable' && holds && seen.wasNull(subject)
    return !holds && (subject === 'credentials' ? seen.withoutCredentials > 0 : seen.wasLeftOut(subject))
  }
  const guesses = guessesOf(model, operation).map((guess): Claim => ({
    ...guess,
    basis: wasSeen(guess) ? 'seen' : 'guessed',
  }))
  const subjects = new Set(['credentials', ...guesses.map(({ subject }) => subject)])
  const proved = provedClaims(operation.proofs ?? {}).filter(({ subject }) => subjects.has(subject))
  return [
    ...new Map([...guesses, ...proved].map((claim) => [`${claim.kind} ${claim.subject}`, claim])).values(),
  ]
}

function guessesOf({ schemas }: ApiModel, { security, parameters, requestBody }: Operation): Guess[] {
  const guesses: Guess[] = []
  const add = (subject: string, kind: Claim['kind'], holds: boolean): unknown =>
    guesses.push({ subject, kind, holds })
  const variants = (schema: Schema): Schema[] =>
    schema.$ref
      ? variants(schemas[schema.$ref.slice(SCHEMA_REF.length)]!)
      : ((schema.anyOf ?? schema.oneOf)?.flatMap(variants) ?? [schema])
  const addFields = (all: Schema[], keys: string[], isJson: boolean): void => {
    if (keys.length >= (isJson ? DEEPEST_FIELD : 1) || guesses.length > MAX_CLAIMS) return
    const objects = all.filter(({ properties }) => properties)
    for (const key of new Set(objects.flatMap(({ properties }) => Object.keys(properties!)))) {
      const field = objects.flatMap(({ properties }) =>
        Object.hasOwn(properties!, key) ? variants(properties![key]!) : [],
      )
      const subject = inputName({ in: 'body', keys: [...keys, key] })
      add(
        subject,
        'required',
        objects.every(({ required }) => required?.includes(key)),
      )
      if (isJson)
        add(
          subject,
          'nullable',
          field.some(({ type = 'null' }) => [type].flat().includes('null')),
        )
      if (isEnum(field)) add(subject, 'closed', true)
      addFields(field, [...keys, key], isJson)
    }
    const items = all.flatMap((schema) => (schema.items ? variants(schema.items) : []))
    if (items.length > 0) addFields(items, [...keys, ITEM], isJson)
  }

  if (security.length > 0)
    add(
      'credentials',
      'required',
      security.every((names) => names.length > 0),
    )
  for (const { name, in: place, required, schema } of parameters) {
    if (place === 'path') continue
    const subject = inputName({ in: place, keys: [name] })
    add(subject, 'required', required)
    if (isEnum([schema])) add(subject, 'closed', true)
  }
  if (requestBody) add('body', 'required', requestBody.required)
  for (const [mediaType, { schema }] of Object.entries(requestBody?.content ?? {}))
    if (schema) addFields(variants(schema), [], bodyKindOf(mediaType) === 'json')
  return guesses
}

/** The tag of a union has an enum in each variant, and is no guess. */
function isEnum(variants: readonly Schema[]): boolean {
  const [only, another] = variants
  return !another && ((only?.enum ?? only?.items?.enum)?.length ?? 0) > 1
}
