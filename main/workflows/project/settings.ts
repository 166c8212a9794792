// What `wharf.yaml` may hold. The JSON Schema in resources/ is made from this.
import { z } from 'zod'
import { correction, schemaName, template } from '../../../shared/calls/endpoints'
import type { Correction } from '../../../shared/endpoints'
import { DRIFT_KINDS } from '../../../shared/review'
import { PART_NAME } from '../../openapi/drift/part-names'
import { proofsSchema } from './proof-settings'

const text = z.string().min(1).max(10_000)

/** A key with nothing after it is an empty list, as when its last item has been taken out. */
function listOf<Item extends z.ZodType>(
  item: Item,
  description: string,
): z.ZodOptional<z.ZodNullable<z.ZodArray<Item>>> {
  return z.array(item).nullish().describe(description)
}

export const settingsSchema = z
  .strictObject({
    $schema: z.string().optional(),
    spec: text
      .nullish()
      .describe('The description that commands use if none is named, relative to this file.'),
    paths: listOf(template, 'Templates that win over inference. {+name} spans segments.'),
    names: z
      .strictObject({
        operations: z
          .record(text, text)
          .nullish()
          .describe('Operation ids, by method and path: "GET /pets/{petId}".'),
        schemas: z
          .record(text, schemaName)
          .nullish()
          .describe(
            'Names of schemas, by a place such as "GET /pets/{petId} 200 owner", or by the inferred name.',
          ),
      })
      .nullish()
      .describe('Names that stay, whatever later traffic suggests.'),
    corrections: listOf(
      z.discriminatedUnion(
        'kind',
        correction.options.map((option) => option.strict()) as never,
      ) as z.ZodType<Correction>,
      'Corrections made on the Endpoints screen, oldest first.',
    ),
    ignore: z
      .strictObject({
        paths: listOf(
          text,
          'Paths, with all below them. * is anything within a segment, and ** any segments.',
        ),
        parameters: listOf(text, 'Names of query parameters and headers.'),
        kinds: listOf(z.enum(DRIFT_KINDS), 'Kinds of drift.'),
        findings: listOf(text, 'Dismissed findings. Only the id at the start counts.'),
        changes: listOf(text, 'Changes that diff passes over: a rule, and optionally an operation.'),
      })
      .nullish()
      .describe('What is left out of descriptions and reports.'),
    deleted: listOf(
      text.regex(
        PART_NAME,
        'must name a part, such as "GET /pets", "GET /pets 404", "GET /pets ?limit" or "Pet.owner"',
      ),
      'Parts that were taken out of the description, and that traffic must not bring back.',
    ),
    secrets: listOf(text, 'More names of fields, headers and parameters to mask.'),
    proofs: proofsSchema.nullish().describe('What wharf probe has proved, by method and path.'),
  })
  .meta({ title: 'wharf.yaml', description: "A team's decisions about its API description." })

export type Settings = z.infer<typeof settingsSchema>
