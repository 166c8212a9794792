import {
  inputName,
  operationKey,
  proofFinder,
  type OperationProofs,
  type Proofs,
} from '../../../shared/proofs'
import { addCount, byFrequency, claimName, entryOf } from '../collections'
import { SCHEMA_REF, subschemasOf, type ApiModel, type Operation, type Schema } from '../model'
import type { Heirs } from '../paths/heirs'
import { renameSchemas } from '../pinned-names'
import { pascalCase, wordsOf } from '../words'
import { bodyPatchOf, patchSchema, type SchemaHost } from './patch-schema'

/** As proofs name it. */
export function operationName({ basePath }: ApiModel, { method, path }: Operation): string {
  return `${method} ${basePath}${path}`
}

/** Changes `model`. Proofs of what it lacks are passed over, since a recording may cover only part of an API. */
export function applyProofs(model: ApiModel, proofs: Proofs, includeErrors: boolean, heirs: Heirs): void {
  const proofsOf = proofFinder(proofs)
  const inherited = inheritedProofs(model, proofs, heirs)
  const components = new Components(model)
  const scheme = commonestScheme(model)
  for (const operation of model.operations) {
    const own =
      proofsOf(operationName(model, operation), `${operation.method} ${operation.path}`) ??
      inherited.get(operation.id)
    if (!own) continue
    operation.proofs = own
    applyToInputs(operation, own, components.hostFor(operation))
    if (own.credentials !== undefined) operation.security = securityOf(operation, own.credentials, scheme)
    for (const [status, content] of includeErrors ? Object.entries(own.errors ?? {}) : []) {
      if (operation.responses.some((response) => response.status === Number(status))) continue
      const media = Object.entries(content).map(([type, schema]) => [
        type,
        components.error(schema as Schema),
      ])
      operation.responses.push({
        status: Number(status),
        samples: 0,
        headers: [],
        content: Object.fromEntries(media),
      })
      operation.responses.sort((a, b) => a.status - b.status)
    }
  }
  components.tidy()
}

/** Those of templates that have changed since, by operation. They prove nothing of one that has other requests too. */
function inheritedProofs(model: ApiModel, proofs: Proofs, heirs: Heirs): Map<string, OperationProofs> {
  const present = new Set(model.operations.map((operation) => operationKey(operationName(model, operation))))
  return new Map(
    Object.entries(proofs)
      .filter(([name]) => !present.has(operationKey(name)))
      .flatMap(([name, own]) =>
        heirs.of(name).flatMap(({ id, isWhole }) => (isWhole ? [[id, own] as const] : [])),
      ),
  )
}

function applyToInputs(
  { parameters, requestBody }: Operation,
  proofs: OperationProofs,
  host: SchemaHost,
): void {
  for (const parameter of parameters) {
    const proof =
      parameter.in !== 'path' && proofs.inputs?.[inputName({ in: parameter.in, keys: [parameter.name] })]
    if (!proof) continue
    parameter.required = proof.required ?? parameter.required
    parameter.schema = patchSchema(parameter.schema, { proof }, host)
  }
  if (!requestBody) return
  const patch = bodyPatchOf(proofs)
  requestBody.required = patch.proof?.required ?? requestBody.required
  for (const media of Object.values(requestBody.content))
    if (media.schema) media.schema = patchSchema(media.schema, patch, host)
}

function securityOf({ security }: Operation, isNeeded: boolean, fallback: string | undefined): string[][] {
  const named = security.filter((names) => names.length > 0)
  if (!isNeeded) return [[], ...named]
  return named.length > 0 || fallback === undefined ? named : [[fallback]]
}

function commonestScheme({ operations }: ApiModel): string | undefined {
  const uses = new Map<string, number>()
  for (const name of operations.flatMap(({ security }) => security.flat())) addCount(uses, name)
  return byFrequency(uses)[0]
}

/** What was proved of one operation says nothing of others that share its schema, so it gets a copy. */
class Components {
  readonly #model: ApiModel
  readonly #taken: Set<string>
  /** The names of the copies, by the original's name and then by their content. */
  readonly #copies = new Map<string, Map<string, string>>()
  /** By `outlineOf`. */
  readonly #errors = new Map<string, Schema>()

  constructor(model: ApiModel) {
    this.#model = model
    this.#taken = new Set(Object.keys(model.schemas))
    const errors = model.operations.flatMap(({ responses }) =>
      responses.filter(({ status }) => status >= 400),
    )
    for (const { schema } of errors.flatMap(({ content }) => Object.values(content)))
      if (schema?.$ref) this.#errors.set(outlineOf(model.schemas[nameIn(schema.$ref)]!), schema)
  }

  hostFor({ operationId }: Operation): SchemaHost {
    return {
      follow: (reference) => this.#model.schemas[nameIn(reference)],
      replace: (reference, changed) => {
        const name = nameIn(reference)
        const copies = entryOf(this.#copies, name, () => new Map<string, string>())
        const wanted = pascalCase([...new Set([...wordsOf(operationId), ...wordsOf(name)])])
        return {
          $ref: SCHEMA_REF + entryOf(copies, JSON.stringify(changed), () => this.#add(wanted, changed)),
        }
      },
    }
  }

  /** Errors of one form share a component. */
  error(schema: Schema): { schema: Schema } {
    if (!schema.properties) return { schema }
    const shared = entryOf(this.#errors, outlineOf(schema), () => ({
      $ref: SCHEMA_REF + this.#add('Error', schema),
    }))
    return { schema: { ...shared } }
  }

  /** An original that nothing uses any more leaves its name to its first copy. */
  tidy(): void {
    const { operations, schemas } = this.#model
    const messages = operations.flatMap(({ requestBody, responses }) => [requestBody, ...responses])
    const used = new Set([
      ...messages.flatMap((message) =>
        Object.values(message?.content ?? {}).flatMap(({ schema, itemSchema }) => schema ?? itemSchema ?? []),
      ),
      ...operations.flatMap(({ parameters }) => parameters.map(({ schema }) => schema)),
    ])
    // The loop reaches what is added on the way.
    for (const schema of used)
      for (const inner of schema.$ref ? [schemas[nameIn(schema.$ref)]!] : subschemasOf(schema))
        used.add(inner)
    const renames = new Map<string, string>()
    for (const [name, [first]] of this.#copies) {
      if (used.has(schemas[name]!)) continue
      delete schemas[name]
      renames.set(first![1], name)
    }
    if (renames.size > 0) renameSchemas(this.#model, renames)
  }

  #add(wanted: string, schema: Schema): string {
    const name = claimName(this.#taken, wanted)
    this.#model.schemas[name] = schema
    return name
  }
}

function outlineOf({ properties = {}, required = [] }: Schema): string {
  const fields = Object.entries(properties).map(
    ([key, { type = 'object' }]) => `${key} ${type} ${required.includes(key)}`,
  )
  return fields.sort().join('\n')
}

function nameIn(reference: string): string {
  return reference.slice(SCHEMA_REF.length)
}
