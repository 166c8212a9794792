import type { Place } from '../../../shared/secrets/personal/kinds'
import { holderOf, holderOfPath, namesPerson } from '../../../shared/secrets/personal/vocabulary'
import { entryOf } from '../collections'
import {
  SCHEMA_REF,
  subschemasOf,
  type ApiModel,
  type Operation,
  type Parameter,
  type Schema,
} from '../model'

/** The schemas that quote values, as examples or enums, each with all the places where it is used. */
export function placesOfValues({ operations, schemas, headers }: ApiModel): Map<Schema, Place[]> {
  const places = new Map<Schema, Place[]>()
  const waiting: [Schema | undefined, Place][] = operations.flatMap(rootsOf)
  for (const [name, { schema }] of Object.entries(headers)) waiting.push([schema, { name }])
  const visited = new Set<string>()
  for (const [schema, place] of waiting) {
    if (!schema) continue
    if (schema.examples || schema.enum || 'example' in schema || schema['x-not-in-example'])
      entryOf(places, schema, () => []).push(place)
    const holder = holderOf(place.name, place.holder ?? '')
    if (schema.$ref) {
      const visit = `${schema.$ref} ${holder}`
      if (visited.size < visited.add(visit).size)
        waiting.push([schemas[schema.$ref.slice(SCHEMA_REF.length)], place])
    }
    const siblings = Object.keys(schema.properties ?? {})
    for (const name of siblings) waiting.push([schema.properties![name], { name, holder, siblings }])
    for (const inner of subschemasOf({ ...schema, properties: undefined })) waiting.push([inner, place])
  }
  return places
}

function rootsOf({
  path,
  parameters,
  requestBody,
  responses,
  messages = [],
}: Operation): [Schema | undefined, Place][] {
  const holder = holderOfPath(path)
  const media = [requestBody, ...responses].flatMap((body) => Object.values(body?.content ?? {}))
  return [
    ...parameters.map((parameter): [Schema, Place] => [parameter.schema, placeOf(parameter, path, holder)]),
    ...messages.map(({ schema }): [Schema, Place] => [schema, { name: '', holder }]),
    ...media.map(({ schema, itemSchema }): [Schema | undefined, Place] => [
      schema ?? itemSchema,
      { name: '', holder },
    ]),
  ]
}

/** Whatever a parameter is called, the one right after `/users` names a user. */
function placeOf({ name, in: where }: Parameter, path: string, holder: string): Place {
  if (where !== 'path') return { name, holder }
  const before =
    path
      .slice(0, path.indexOf(`/{${name}}`))
      .split('/')
      .at(-1) ?? ''
  return namesPerson(before) && !before.startsWith('{')
    ? { name: /id$/i.test(name) ? 'userId' : 'user' }
    : { name, holder: before }
}
