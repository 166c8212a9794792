import { toWharfError } from '../../shared/errors'
import { plural } from '../../shared/format'
import { likeOriginal, readTree } from '../../shared/merge/structured-read'
import { textOf } from '../../shared/merge/structured-text'
import { describeProblem } from '../../shared/spec-problems'
import { commentCount, convertTree } from '../openapi/editing/convert-tree'
import { withoutMergeKeys } from '../openapi/editing/merge-keys'
import type { DocumentFormat } from '../openapi/generate/text'
import type { OpenApiVersion } from '../openapi/generate/versions'
import { usableDocument } from '../openapi/read/usable'
import { openSpec, readSpecText, type InputOptions } from './open-spec'

export interface ConvertedSpec {
  text: string
  /** What the result does not say as the original did, each with its file and line. */
  warnings: string[]
  /** The other files of the description, which the result includes. */
  parts: string[]
}

/** A description of any version, Swagger 2.0 too, as one text in `version`, with its comments and order. */
export async function convertSpec(
  location: string,
  version: OpenApiVersion,
  { format, ...options }: InputOptions & { format?: DocumentFormat } = {},
): Promise<ConvertedSpec> {
  const original = await readSpecText(location, options)
  const spec = await openSpec(location, { ...options, text: original, exactNumbers: true })
  usableDocument(spec, options.onWarning)
  const parts = spec.files.slice(1)
  try {
    const source = readTree(original)
    const { tree, warnings: found } = convertTree(source, version, spec.document)
    const keepsFormat = (format ?? tree.format) === tree.format
    const lost = commentCount(source) - (keepsFormat ? commentCount(tree) : 0)
    const warnings = found.map((problem) => describeProblem({ ...spec.locate(problem.path), ...problem }))
    if (lost > 0) warnings.push(`${location}: ${plural(lost, 'comment')} had to be left out.`)
    if (parts.length > 0)
      warnings.push(
        `${location}: the result includes ${plural(parts.length, 'other file')}, without comments.`,
      )
    const text = keepsFormat
      ? likeOriginal(tree.text, original)
      : textOf(withoutMergeKeys(tree.root), format!)
    return { text, warnings, parts }
  } catch (thrown) {
    throw toWharfError(thrown, location)
  }
}
