import { isObject } from '../../../shared/exact-json'
import { plural } from '../../../shared/format'
import type { Problem } from '../../../shared/spec-problems'
import { isSwaggerDocument, valueAt, versionOf, type Node } from '../document/nodes'
import { References } from '../document/references'
import { object } from '../document/shapes'
import { shapeOfDocument } from '../document/walk'
import { Validation } from './context'
import { warnOfUnusedComponents } from './reference-rules'
import { checkShape } from './structure'

export interface ValidateOptions {
  /** False saves a second pass over the document. */
  warnings?: boolean
}

/**
 * Checks one document in memory against Swagger 2.0 or OpenAPI 3.0, 3.1 or 3.2. It is written by hand because loading the
 * standard's JSON Schemas takes longer than all of `wharf generate`; the tests hold it to those schemas.
 */
export function validateDocument(document: unknown, { warnings = true }: ValidateOptions = {}): Problem[] {
  const refusal = checkVersion(document)
  if (refusal) return [refusal]
  const root = document as Node
  const validation = new Validation(
    root,
    isSwaggerDocument(root) ? '2.0' : versionOf(root),
    new References(root),
  )
  checkShape(root, shapeOfDocument(root), validation)
  for (const [value, { path, kind }] of validation.strays) {
    const isInsideAnother = path.some((_key, length) =>
      validation.strays.has(valueAt(root, path.slice(0, length))),
    )
    validation.path.splice(0, Infinity, ...path)
    if (!isInsideAnother) checkShape(value, object(kind), validation)
  }
  for (const [id, path] of validation.linkedIds)
    if (!validation.operationIds.has(id))
      validation.report('warning', `No operation has the id "${id}".`, path)
  if (warnings) warnOfUnusedComponents(validation)
  const { problems, leftOut } = validation
  for (const severity of ['error', 'warning'] as const)
    if (leftOut[severity] > 0)
      problems.push({
        severity,
        message: `Not listed: ${plural(leftOut[severity], `more ${severity}`)}.`,
        path: [],
      })
  return warnings ? problems : problems.filter(({ severity }) => severity === 'error')
}

/** Says why a value is no description at all. */
export function checkVersion(document: unknown): Problem | undefined {
  const refuse = (message: string, ...path: string[]): Problem => ({ severity: 'error', message, path })
  const { openapi, swagger } = isObject(document) ? document : ({} as Node)
  if (openapi === undefined && swagger === '2.0') return undefined
  if (openapi === undefined)
    return swagger === undefined
      ? refuse('This is not an OpenAPI description: it has no "openapi" field.')
      : refuse('"swagger" must be "2.0", in quotes.', 'swagger')
  if (typeof openapi === 'string' && /^3\.[012]\.\d+(?:-.+)?$/.test(openapi)) return undefined
  return refuse('"openapi" must be a full version of 3.0, 3.1 or 3.2, such as "3.1.0".', 'openapi')
}
