// Names that the user has chosen for operations and schemas.
import type { Correction } from '../../shared/endpoints'
import { addCount, byFrequency, sum } from './collections'
import { SCHEMA_REF, subschemasOf, type ApiModel, type Operation, type Schema } from './model'
import type { Heirs } from './paths/heirs'

/** Changes `model`. A name that cannot be given becomes a warning, since a recording may cover only part of an API. */
export function pinNames(model: ApiModel, corrections: readonly Correction[], heirs: Heirs): void {
  const operationIds = new Map<string, string>()
  const schemaNames = new Map<string, string>()
  for (const correction of corrections) {
    if (correction.kind !== 'operationName' && correction.kind !== 'schemaName') continue
    const { kind, target, name } = correction
    const operation = operationAt(model, target) ?? heirAt(model, target, heirs)
    const inferred = kind === 'schemaName' ? schemaAt(model, target, operation) : operation?.operationId
    if (inferred !== undefined) (kind === 'schemaName' ? schemaNames : operationIds).set(inferred, name)
    else
      model.warnings.push(
        `Nothing is named “${name}”, because no ${kind === 'schemaName' ? 'named schema' : 'operation'} is at “${target}”.`,
      )
  }
  dropClashes(
    operationIds,
    model.operations.map(({ operationId }) => operationId),
    model.warnings,
  )
  dropClashes(schemaNames, Object.keys(model.schemas), model.warnings)
  for (const operation of model.operations)
    operation.operationId = operationIds.get(operation.operationId) ?? operation.operationId
  if (schemaNames.size > 0) renameSchemas(model, schemaNames)
}

/** Giving up one renaming keeps its old name in use, which can block another. */
function dropClashes(renames: Map<string, string>, names: readonly string[], warnings: string[]): void {
  for (const [old, name] of renames) {
    if (!names.some((other) => other !== old && (renames.get(other) ?? other) === name)) continue
    warnings.push(`${old} is not named “${name}”, because that name is taken. Give the other one a name too.`)
    renames.delete(old)
    return dropClashes(renames, names, warnings)
  }
}

/** The path may be written with or without the base path, and its parameters may have any names. */
function operationAt({ operations, basePath }: ApiModel, target: string): Operation | undefined {
  const [method = '', path = ''] = target.trim().split(/\s+/)
  const bare = (template: string): string => template.replace(/\{[^}]*\}/g, '{}')
  return operations.find(
    (each) =>
      each.method === method.toUpperCase() &&
      [each.path, basePath + each.path].map(bare).includes(bare(path)),
  )
}

/** A name can go to only one operation, so it follows most of the template's requests. */
function heirAt({ operations, basePath }: ApiModel, target: string, heirs: Heirs): Operation | undefined {
  const [method, path] = target.trim().split(/\s+/)
  const samples = new Map<string, number>()
  for (const template of path ? new Set([path, basePath + path]) : [])
    for (const { id, calls } of heirs.of(`${method} ${template}`))
      addCount(samples, id, sum(calls.map(({ count }) => count)))
  return byFrequency(samples).flatMap((id) => operations.find((each) => each.id === id) ?? [])[0]
}

/** `target` is a name, or an operation, `request` or a status, and fields with dots between. Arrays add nothing. */
function schemaAt(model: ApiModel, target: string, operation: Operation | undefined): string | undefined {
  if (Object.hasOwn(model.schemas, target)) return target
  const [, , body, fields] = target.trim().split(/\s+/)
  const message =
    body === 'request'
      ? operation?.requestBody
      : operation?.responses.find(({ status }) => String(status) === body)
  let found = Object.values(message?.content ?? {}).flatMap(
    ({ schema, itemSchema }) => itemSchema ?? schema ?? [],
  )
  for (const field of fields?.split('.') ?? [])
    found = found.flatMap(unwrapped).flatMap((schema) => {
      const { properties = {}, additionalProperties } = schema.$ref
        ? model.schemas[nameIn(schema.$ref)]!
        : schema
      return (
        (field === '*'
          ? additionalProperties
          : Object.hasOwn(properties, field)
            ? properties[field]
            : undefined) ?? []
      )
    })
  const $ref = found.flatMap(unwrapped).find((schema) => schema.$ref)?.$ref
  return $ref && nameIn($ref)
}

function unwrapped(schema: Schema): Schema[] {
  const inner = schema.items ? [schema.items] : (schema.anyOf ?? schema.oneOf)
  return inner?.flatMap(unwrapped) ?? [schema]
}

function nameIn($ref: string): string {
  return $ref.slice(SCHEMA_REF.length)
}

export function renameSchemas(model: ApiModel, renames: ReadonlyMap<string, string>): void {
  const mediaTypes = model.operations.flatMap(({ requestBody, responses }) =>
    [requestBody, ...responses].flatMap((message) => Object.values(message?.content ?? {})),
  )
  // A set, because a schema that stands in two places must be renamed once. The loop reaches what is added on the way.
  const all = new Set([
    ...Object.values(model.schemas),
    ...mediaTypes.flatMap(({ schema, itemSchema }) => [schema ?? [], itemSchema ?? []].flat()),
    ...model.operations.flatMap(({ parameters }) => parameters.map(({ schema }) => schema)),
  ])
  for (const schema of all) {
    for (const inner of subschemasOf(schema)) all.add(inner)
    if (schema.$ref) schema.$ref = SCHEMA_REF + (renames.get(nameIn(schema.$ref)) ?? nameIn(schema.$ref))
  }
  model.schemas = Object.fromEntries(
    Object.entries(model.schemas).map(([name, schema]) => [renames.get(name) ?? name, schema]),
  )
}
