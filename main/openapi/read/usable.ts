import { WharfError } from '../../../shared/errors'
import { plural } from '../../../shared/format'
import { describeProblem, isError, type PlacedProblem } from '../../../shared/spec-problems'
import { fromSwagger } from '../convert/swagger/from-swagger'
import { isSwaggerDocument, type Node } from '../document/nodes'
import { referenceOf, References } from '../document/references'
import { walkDocument } from '../document/walk'
import { checkVersion } from '../validate/validate'
import type { LoadedSpec } from './load'

const LISTED = 10

/**
 * The document, for work that can live with small faults but not with missing parts. It throws, naming each
 * place, if the text cannot be read, is no description, or has a reference that leads nowhere. Swagger 2.0 comes
 * as OpenAPI 3.0.
 */
export function usableDocument(spec: LoadedSpec, onWarning?: (message: string) => void): Node {
  return usableSpec(spec, onWarning).document
}

/** Like `usableDocument`, with the places of its values. */
export function usableSpec(
  spec: LoadedSpec,
  onWarning?: (message: string) => void,
): LoadedSpec & { document: Node } {
  const problems = [...spec.problems]
  const refusal = spec.document && checkVersion(spec.document)
  // `openapi: 3.1` lacks its patch number, but is clear enough to accept.
  if (
    refusal &&
    !/^3(?:\.[012])?$/.test(String(spec.document?.openapi)) &&
    String(spec.document?.swagger).replace('.0', '') !== '2'
  )
    problems.push({ ...spec.locate(refusal.path), ...refusal })
  if (spec.document && !problems.some(isError))
    for (const problem of unresolvedReferences(spec, spec.document)) problems.push(problem)
  const errors = problems.filter(isError)
  if (errors.length > 0) throw new WharfError('bad-input', listOf(errors, 'error'))
  if (problems.length > 0) onWarning?.(listOf(problems, 'warning'))
  return asOpenApi({ ...spec, document: spec.document! })
}

/** Converts Swagger 2.0 to OpenAPI 3.0. `locate` still leads to the lines of the files. */
export function asOpenApi<Spec extends LoadedSpec>(spec: Spec): Spec {
  if (!isSwaggerDocument(spec.document)) return spec
  const { document, originOf } = fromSwagger(spec.document!)
  return { ...spec, document, convertedFrom: '2.0', locate: (path) => spec.locate(originOf(path)) }
}

function unresolvedReferences(spec: LoadedSpec, document: Node): PlacedProblem[] {
  const references = new References(document)
  const problems = new Map<string, PlacedProblem>()
  walkDocument(document, (node, _kind, holder) => {
    const reference = referenceOf(node)
    if (reference === undefined || references.target(reference) || problems.has(reference)) return
    const isLocal = reference.startsWith('#')
    problems.set(reference, {
      ...spec.locate([...holder, '$ref']),
      severity: isLocal ? 'error' : 'warning',
      message: `"${reference}" ${isLocal ? 'leads nowhere' : 'was not fetched, so it stands for anything'}.`,
    })
  })
  return [...problems.values()]
}

function listOf(problems: PlacedProblem[], noun: string): string {
  const more = problems.length > LISTED ? [`and ${plural(problems.length - LISTED, `more ${noun}`)}`] : []
  return [...problems.slice(0, LISTED).map(describeProblem), ...more].join('\n')
}
