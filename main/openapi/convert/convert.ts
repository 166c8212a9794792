import type { DocumentPath, Problem } from '../../../shared/spec-problems'
import { copyOf, isSwaggerDocument, versionOf, type Node } from '../document/nodes'
import { referenceOf, References, referenceTo } from '../document/references'
import { walkDocument } from '../document/walk'
import { OPENAPI_VERSIONS, type OpenApiVersion } from '../generate/versions'
import { from31To30, from32To31 } from './downgrade'
import { loosenedSchemas } from './loosened'
import type { Step } from './step'
import { fromSwagger, type FromSwagger } from './swagger/from-swagger'
import { from30To31, from31To32 } from './upgrade'

export interface Converted {
  document: Node
  /** What the target version cannot express, and what was done about it. */
  warnings: Problem[]
}

const STEPS: Record<OpenApiVersion, Record<OpenApiVersion, Step[]>> = {
  '3.0': { '3.0': [], '3.1': [from30To31], '3.2': [from30To31, from31To32] },
  '3.1': { '3.0': [from31To30], '3.1': [], '3.2': [from31To32] },
  '3.2': { '3.0': [from32To31, from31To30], '3.1': [from32To31], '3.2': [] },
}

/** A copy of a document in another version of OpenAPI. The original may be Swagger 2.0. */
export function convertDocument(original: object, version: OpenApiVersion): Converted {
  if (isSwaggerDocument(original)) return convertFurther(fromSwagger(original as Node), version)
  const document = copyOf(original) as Node
  const steps = STEPS[versionOf(document)][version]
  const warnings: Problem[] = []
  if (steps.length === 0) return { document, warnings }
  const references = new References(document)
  const targets = targetsOf(references)
  const loosened = version === '3.0' ? loosenedSchemas(references) : new Set()
  walkDocument(document, (node, kind, path) => {
    const warn = (message: string, key?: string): void =>
      void warnings.push({
        severity: 'warning',
        message,
        path: key === undefined ? [...path] : [...path, key],
      })
    for (const step of steps) step(node, kind, { references, loosened, warn })
  })
  repairReferences(document, targets)
  document.openapi = OPENAPI_VERSIONS[version]
  return { document, warnings }
}

/** All warnings have the paths of the Swagger document. */
export function convertFurther(first: FromSwagger, version: OpenApiVersion): Converted {
  const { document, warnings } = convertDocument(first.document, version)
  const placed = warnings.map((warning) => ({ ...warning, path: first.originOf(warning.path) }))
  return { document, warnings: [...first.warnings, ...placed] }
}

function targetsOf(references: References): Map<string, unknown> {
  const targets = new Map<string, unknown>()
  walkDocument(references.document, (node) => {
    const reference = referenceOf(node)
    const target = reference === undefined ? undefined : references.target(reference)
    if (typeof target?.value === 'object') targets.set(reference!, target.value)
  })
  return targets
}

/** Converting moves some objects, as from `$defs` to `x-$defs`. References follow them. */
function repairReferences(document: Node, targets: Map<string, unknown>): void {
  const now = new References(document)
  const moved = new Map([...targets].filter(([reference, target]) => now.target(reference)?.value !== target))
  if (moved.size === 0) return
  const wanted = new Set(moved.values())
  const places = new Map<unknown, DocumentPath>()
  const search = (value: unknown, path: DocumentPath): void => {
    if (typeof value !== 'object' || value === null) return
    if (wanted.has(value)) places.set(value, path)
    for (const [key, inner] of Object.entries(value)) search(inner, [...path, key])
  }
  search(document, [])
  const repair = (value: unknown): void => {
    if (typeof value !== 'object' || value === null) return
    const place = places.get(moved.get(referenceOf(value) ?? ''))
    if (place) (value as Node).$ref = referenceTo(place)
    Object.values(value).forEach(repair)
  }
  repair(document)
}
