import { WharfError } from '../../shared/errors'
import { plural } from '../../shared/format'
import type { MergeResult } from '../../shared/review'
import { countOperations } from '../openapi/document/operations'
import type { DocumentFormat } from '../openapi/generate/text'
import { mergeDocuments, type MergeInput } from '../openapi/merge/merge'
import { validateDocument } from '../openapi/validate/validate'
import { openWholeSpec, readSpecText, type InputOptions, type SpecInput } from './open-spec'
import { writeSpec } from './write-output'

/** Joins descriptions into `output`. That may be one of them, but no file that one refers to. */
export async function mergeSpecs(
  inputs: readonly SpecInput[],
  output: string | undefined,
  { format, ...options }: InputOptions & { format?: DocumentFormat } = {},
): Promise<MergeResult> {
  if (inputs.length === 0) throw new WharfError('usage', 'Name the descriptions to merge.')
  const warnings: string[] = []
  const parts: string[] = []
  const documents: MergeInput[] = []
  for (const { location, text: given } of inputs) {
    const text = given ?? (await readSpecText(location, options))
    const spec = await openWholeSpec(
      { location, text },
      { ...options, exactNumbers: true, onWarning: (message) => warnings.push(message) },
    )
    if (spec.format === 'yaml' && /^[ \t]*#|^[^'"\n]* # /m.test(text))
      warnings.push(`${location}: its YAML comments are not carried over.`)
    if (spec.convertedFrom) warnings.push(`${location}: it is Swagger 2.0, and was converted to OpenAPI 3.`)
    parts.push(...spec.files.slice(1))
    documents.push({ name: location, document: spec.document })
  }
  const { document, clashes, warnings: converting } = mergeDocuments(documents)
  const [error, ...others] = validateDocument(document, { warnings: false })
  if (error)
    warnings.push(
      `The result has ${plural(others.length + 1, 'error')}. The first is at ${error.path.join('.')}: ${error.message}`,
    )
  await writeSpec(output, document, { ...options, format, inputs: parts })
  return { operations: countOperations(document), clashes, warnings: [...warnings, ...converting] }
}
