// The `proofs` of `wharf.yaml`.
import { z } from 'zod'
import { INPUT_NAME, type ErrorSchema } from '../../../shared/proofs'

const typeName = z.enum(['null', 'boolean', 'integer', 'number', 'string', 'array', 'object'])

const errorSchema: z.ZodType<ErrorSchema> = z.lazy(() =>
  z.strictObject({
    type: z.union([typeName, z.array(typeName)]).optional(),
    required: z.array(z.string()).optional(),
    properties: z.record(z.string(), errorSchema).optional(),
    additionalProperties: errorSchema.optional(),
    items: errorSchema.optional(),
    anyOf: z.array(errorSchema).optional(),
  }),
)

const claim = (description: string): z.ZodOptional<z.ZodBoolean> =>
  z.boolean().optional().describe(description)

export const proofsSchema = z.record(
  z.string().regex(/^[A-Z]+ \//),
  z.strictObject({
    credentials: claim('Whether the server refuses a request without any.'),
    inputs: z
      .record(
        z.string().regex(INPUT_NAME),
        z.strictObject({
          required: claim('Whether the server refuses a request without it.'),
          nullable: claim('Whether the server accepts null.'),
          closed: claim('Whether the server refuses a value outside the enum.'),
        }),
      )
      .optional()
      .describe('By "query limit", "header x-tenant", "body" or "body /items/*/sku".'),
    errors: z
      .record(z.string().regex(/^4\d\d$/), z.record(z.string(), errorSchema))
      .optional()
      .describe('By status, then by media type.'),
  }),
)
