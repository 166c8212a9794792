import fc from 'fast-check'
import { expect, test } from 'vitest'
import { readTree } from '../../../shared/merge/structured-read'
import { convertDocument } from '../convert/convert'
import { specText } from '../document/spec-text'
import type { OpenApiVersion } from '../generate/versions'
import { parseSpec } from '../read/parse'
import { documentOf, richDocument } from '../testing/documents'
import { anySchema, plain } from '../testing/schemas'
import { convertTree } from './convert-tree'

const meaningOf = (text: string) => parseSpec(text, { exactNumbers: true }).document as object
const commentsOf = (text: string) => (text.match(/# \w+/g) ?? []).sort()

function converted(text: string, version: OpenApiVersion) {
  const result = convertTree(readTree(text), version).tree.text
  expect(meaningOf(result)).toEqual(convertDocument(meaningOf(text), version).document)
  expect(commentsOf(result)).toEqual(commentsOf(text))
  return result
}

test('a comment stays beside a field that changes its name, and every digit stays', () => {
  const old = `openapi: 3.0.3
components:
  schemas:
    Id:
      type: integer # kind
      nullable: true # absent
      example: 9223372036854775807 # largest
      default: 1.10
    Pet:
      example:
        # tame
        name: Rex
`
  expect(converted(old, '3.1')).toBe(`openapi: "3.1.0"
components:
  schemas:
    # absent
    Id:
      type: # kind
        - integer
        - "null"
      examples: # largest
        - 9223372036854775807
      default: 1.10
    Pet:
      examples:
        - # tame
          name: Rex
`)
})

test('what a merge key brings is converted, and the key stays where nothing changes', () => {
  const text = `openapi: 3.1.0
x-parts:
  text: &text { type: string }
  maybe: &maybe { type: [string, 'null'] }
components:
  schemas:
    A:
      <<: *text # plain
      const: a
    B:
      <<: *maybe # optional
      title: B
`
  expect(converted(text, '3.0')).toMatch(/<<: \*text # plain\n +enum:[^]*B:\n +type: string\n/)
})

test('with a comment on every line, each conversion keeps them all and means the same as that of the document', () => {
  const commented = (document: object) =>
    specText(document, 'yaml').replace(/\n/g, (_break, offset) => ` # at${offset}\n`)
  converted(converted(commented(richDocument()), '3.0'), '3.2')
  const property = fc.property(anySchema.map(plain), (A) => {
    converted(converted(commented(documentOf({}, { components: { schemas: { A } } })), '3.0'), '3.1')
  })
  fc.assert(property, { seed: 1, numRuns: Number(process.env.PROPERTY_RUNS ?? 40) })
})
