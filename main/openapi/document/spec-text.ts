import { defineScalarTag, dump, DUMP_SCHEMA, type ScalarTagDefinition } from 'js-yaml'
import { ExactNumber, stringifyExact } from '../../../shared/exact-json'
import type { DocumentFormat } from '../generate/text'

const SCHEMA = DUMP_SCHEMA.withTags(withExactNumbers('int'), withExactNumbers('float'))

function withExactNumbers(type: 'int' | 'float'): ScalarTagDefinition {
  const tag = DUMP_SCHEMA.lookupScalarTag(`tag:yaml.org,2002:${type}`)!
  return defineScalarTag(tag.tagName, {
    ...tag,
    identify: (value) =>
      value instanceof ExactNumber ? value.isInteger === (type === 'int') : tag.identify(value),
    represent: (value) => (value instanceof ExactNumber ? value.text : tag.represent(value)),
  })
}

/**
 * A description as the text of a file. Unlike the quicker `documentText`, which is for generated documents,
 * it keeps long descriptions readable and every digit of an `ExactNumber`.
 */
export function specText(document: object, format: DocumentFormat): string {
  if (format === 'json') return `${stringifyExact(document, 2)}\n`
  return dump(document, { schema: SCHEMA, noRefs: true, lineWidth: -1, skipInvalid: true })
}

/** The format that the name of a file asks for, compressed or not. */
export function formatOfName(location: string | undefined): DocumentFormat {
  return /\.json(?:\.(?:gz|zstd?|sz))?$/i.test(location ?? '') ? 'json' : 'yaml'
}
