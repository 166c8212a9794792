import { endpointOf, parameterNamesOf } from './document.js'

const FIELD_LEVELS = 3
const WRAPPER_LEVELS = 4

/** Yields `[figure, isRight, what]` for the names, required inputs and enums that the vendor has a word on. */
export function* judgeClaims(document, { truth, vendor }) {
  for (const label of Object.keys(truth)) {
    const operation = document.operations.get(endpointOf(label))
    if (!operation) continue
    const theirNames = parameterNamesOf(label)
    for (const [index, name] of parameterNamesOf(operation.template).entries())
      yield ['parameterNames', namesAgree(name, theirNames[index]), `${label} ${name}`]
    if (!vendor[label]) continue
    for (const { place, isRequired, schemas } of claimsOf(document, operation)) {
      // A header that the vendor does not list is one that it does not require.
      const { required, enum: hasEnum } = vendor[label][place] ?? {
        required: place.startsWith('header.') ? false : null,
      }
      const what = `${label} ${place}`
      if (isRequired && required !== null) yield ['requiredPrecision', required, what]
      if (required) yield ['requiredRecall', isRequired, what]
      if (hasEnum !== undefined && isClosed(document, schemas)) yield ['enumPrecision', hasEnum, what]
    }
  }
}

/** Components, operation ids and path parameters that only a number tells from another. */
export function numberedNames({ json, operations }) {
  const groups = [
    Object.keys(json.components?.schemas ?? {}),
    Array.from(operations.values(), ({ operationId }) => operationId ?? ''),
    ...Object.keys(json.paths ?? {}).map(parameterNamesOf),
  ]
  return groups.flatMap((names) => names.filter((name) => names.includes(/^(.*?)_?\d+$/.exec(name)?.[1])))
}

/** `repoName` agrees with `repo`, but not with `owner`. */
function namesAgree(...names) {
  const [ours, theirs] = names.map(
    (name) =>
      new Set(
        name
          .split(/[^a-zA-Z]+|(?<=[a-z])(?=[A-Z])/)
          .filter(Boolean)
          .map((w) => w.toLowerCase()),
      ),
  )
  return new Set([...ours, ...theirs]).size === Math.max(ours.size, theirs.size)
}

function* claimsOf(document, { inputs, content }) {
  for (const { name, in: where, required, schema } of inputs)
    yield { place: `${where}.${name.toLowerCase()}`, isRequired: required === true, schemas: [schema] }
  let level = [{ place: 'body', schemas: Object.values(content).map(({ schema }) => schema) }]
  for (let depth = 0; depth < FIELD_LEVELS; depth++) {
    level = level.flatMap((parent) => fieldsOf(document, parent))
    yield* level
  }
}

function fieldsOf(document, { place, schemas }) {
  const objects = unwrap(document, schemas).filter(({ properties }) => properties)
  const names = new Set(objects.flatMap(({ properties }) => Object.keys(properties)))
  return Array.from(names, (name) => ({
    place: `${place}.${name}`,
    isRequired: objects.every(({ required = [] }) => required.includes(name)),
    schemas: objects.map(({ properties }) => properties[name]),
  }))
}

function isClosed(document, schemas) {
  const choices = unwrap(document, schemas).filter(({ type }) => type !== 'null')
  return choices.length > 0 && choices.every((choice) => 'enum' in choice)
}

/** The schemas inside references, arrays and alternatives. */
function unwrap(document, schemas, depth = 0) {
  if (depth > WRAPPER_LEVELS) return []
  return schemas.filter(Boolean).flatMap((node) => {
    const schema = document.follow(node)
    const inner = schema.items ? [schema.items] : (schema.oneOf ?? schema.anyOf ?? schema.allOf)
    return inner ? unwrap(document, inner, depth + 1) : schema
  })
}
