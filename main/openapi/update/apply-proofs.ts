// Makes a written description say what a probe proved, with the smallest edits.
import { STATUS_CODES } from 'node:http'
import { isObject } from '../../../shared/exact-json'
import {
  inputName,
  operationKey,
  proofFinder,
  type OperationProofs,
  type Proofs,
} from '../../../shared/proofs'
import type { DocumentPath } from '../../../shared/spec-problems'
import { addCount } from '../../inference/collections'
import type { Schema } from '../../inference/model'
import { bodyPatchOf, patchSchema, type Patch, type SchemaHost } from '../../inference/proofs/patch-schema'
import { Description, statusKeyFor } from '../document/description'
import { asList, asNode, copyOf, versionOf, type Located, type Node } from '../document/nodes'
import { operationLabel, parametersOf, type Operation, type Parameter } from '../document/operations'
import { referenceOf, References } from '../document/references'
import { walkDocument } from '../document/walk'
import { Draft } from '../drift/draft'
import { emitSchema } from '../generate/emit-schema'

/** Changes `document` in place, and gives the operations that changed. A response that is `deleted` does not come back. */
export function applyProofsToDocument(
  document: Node,
  proofs: Proofs,
  deleted: readonly string[] = [],
): string[] {
  const proofsOf = proofFinder(proofs)
  const editor = new ProofEditor(document)
  const { description } = editor
  const isDeleted = new Set(deleted.map(operationKey))
  return description.operations.flatMap((operation) => {
    const basePaths = [...description.servers(operation).map(({ basePath }) => basePath), '']
    const own = proofsOf(...basePaths.map((base) => `${operation.method} ${base}${operation.template}`))
    const label = operationLabel(operation)
    const errors = Object.entries(own?.errors ?? {}).filter(
      ([status]) => !isDeleted.has(operationKey(`${label} ${status}`)),
    )
    return own && editor.apply(operation, { ...own, errors: Object.fromEntries(errors) }) ? label : []
  })
}

/** A proof is about one operation, so a part that others share is copied into it before it changes. */
class ProofEditor {
  readonly description: Description
  readonly #draft: Draft
  readonly #uses = new Map<string, number>()

  constructor(document: Node) {
    this.description = new Description(document)
    this.#draft = new Draft(document)
    walkDocument(document, (node) => {
      const reference = referenceOf(node)
      if (reference !== undefined) addCount(this.#uses, reference)
    })
  }

  /** Says whether anything changed. */
  apply(operation: Operation, proofs: OperationProofs): boolean {
    const before = this.#draft.changeCount
    for (const parameter of parametersOf(this.description.references, operation))
      this.#applyToParameter(operation, parameter, proofs)
    this.#applyToBody(operation, bodyPatchOf(proofs))
    if (proofs.credentials !== undefined) this.#applyToSecurity(operation, proofs.credentials)
    const version = versionOf(this.#draft.document)
    for (const [status, bodies] of Object.entries(proofs.errors ?? {})) {
      if (statusKeyFor(status, this.description.responses(operation))) continue
      const content = Object.entries(bodies).map(([type, schema]) => [
        type,
        { schema: emitSchema(schema as Schema, version) },
      ])
      this.#draft.set([...operation.path, 'responses', status], {
        description: STATUS_CODES[status] ?? `Status ${status}`,
        ...(content.length > 0 && { content: Object.fromEntries(content) }),
      })
    }
    return this.#draft.changeCount > before
  }

  #applyToParameter(operation: Operation, parameter: Parameter, { inputs }: OperationProofs): void {
    const { name, in: place, node } = parameter
    const proof =
      (place === 'query' || place === 'header') && inputs?.[inputName({ in: place, keys: [name] })]
    if (!proof) return
    const changed = withRequired(
      this.#withSchema(node, { proof }, isInside(parameter, operation)),
      proof.required,
    )
    if (changed === node) return
    const index = asList(operation.node.parameters).findIndex(
      (each) => this.description.references.follow(each).node === node,
    )
    if (index < 0) this.#draft.append([...operation.path, 'parameters'], changed)
    else this.#draft.set([...operation.path, 'parameters', index], changed)
  }

  #applyToBody(operation: Operation, patch: Patch): void {
    const body = this.description.child(operation, 'requestBody')
    if (!body) return
    const isOwn = isInside(body, operation) || this.#uses.get(referenceOf(operation.node.requestBody)!) === 1
    let changed = withRequired(body.node, patch.proof?.required)
    for (const [type, media] of Object.entries(asNode(body.node.content))) {
      const patched = isObject(media) ? this.#withSchema(media, patch, isOwn) : media
      if (patched !== media)
        changed = { ...changed, content: { ...asNode(changed.content), [type]: patched } }
    }
    if (changed !== body.node)
      this.#draft.set(isOwn ? body.path : [...operation.path, 'requestBody'], changed)
  }

  #applyToSecurity({ node, path }: Operation, isNeeded: boolean): void {
    const { security: common, components } = this.#draft.document
    const all = asList(node.security ?? common)
    const named = all.filter(namesAScheme)
    if (isNeeded === (all.length > 0 && named.length === all.length)) return
    if (!isNeeded) return this.#draft.set([...path, 'security'], [{}, ...named])
    const schemes = Object.keys(asNode(asNode(components).securitySchemes))
    const only = schemes.length === 1 ? [{ [schemes[0]!]: [] }] : []
    const needed = [named, asList(common).filter(namesAScheme), only].find((list) => list.length > 0)
    if (needed) this.#draft.set([...path, 'security'], needed)
  }

  /** `owner` is a parameter or a media type. */
  #withSchema(owner: Node, patch: Patch, isOwn: boolean): Node {
    if (!isObject(owner.schema)) return owner
    const references = new References(this.#draft.document)
    const inPlace: [DocumentPath, Node][] = []
    let isShared = !isOwn
    const host = (mayEdit: boolean): SchemaHost => ({
      isVersion30: versionOf(this.#draft.document) === '3.0',
      follow: ($ref) => references.follow({ $ref }).node,
      replace: ($ref, changed) => {
        isShared ||= this.#uses.get($ref) !== 1
        if (!mayEdit) return copyOf(changed)
        inPlace.push([references.follow({ $ref }).path, changed])
        return { $ref }
      },
    })
    let schema = patchSchema(owner.schema, patch, host(true))
    if (isShared) schema = patchSchema(owner.schema, patch, host(false))
    else for (const [path, changed] of inPlace) this.#draft.set(path, changed)
    return schema === owner.schema ? owner : { ...owner, schema }
  }
}

function withRequired(node: Node, isRequired: boolean | undefined): Node {
  if (isRequired === undefined || isRequired === (node.required === true)) return node
  const { required: _required, ...rest } = node
  return isRequired ? { ...node, required: true } : rest
}

function isInside(part: Located, operation: Operation): boolean {
  return operation.path.every((key, index) => part.path[index] === key)
}

function namesAScheme(requirement: unknown): boolean {
  return Object.keys(asNode(requirement)).length > 0
}
