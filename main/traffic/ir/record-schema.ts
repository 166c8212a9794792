// The IR v1 schema, with Wharf's extensions allowed. `extensionsIn` names the ones that a record uses.
import { z } from 'zod'
import { isHttpStatus } from '../../../shared/exchange'
import { fieldsOf, type Fields } from '../lenient-fields'
import { EXTENSION } from './read-record'
import { IR_SOURCES, MAX_SUMMARY, OPERATION_ID } from './write-record'

const SCHEMA_METHODS = ['GET', 'POST', 'PUT', 'PATCH', 'DELETE', 'HEAD', 'OPTIONS', 'TRACE']
const STATUS = 'must be a whole number from 100 to 599'

const textMap = z.record(z.string(), z.string())

const message = {
  headers: textMap.optional(),
  contentType: z.string().optional(),
  body: z
    .unknown()
    .refine(
      (body) => typeof body !== 'number' && typeof body !== 'boolean',
      'must be an object, an array, a string or null',
    )
    .optional(),
}

export const recordSchema = z.strictObject({
  id: z.string().optional(),
  timestamp: z.iso
    .datetime({ offset: true, error: 'must be a date and time such as 2026-01-31T09:00:00Z' })
    .optional(),
  source: z.enum(IR_SOURCES, `must be one of ${IR_SOURCES.join(', ')}`).optional(),
  request: z.strictObject({
    method: z.string().regex(/^[A-Z\d!#$%&'*+.^_`|~-]+$/, 'must be an HTTP method in upper case'),
    scheme: z.enum(['http', 'https'], 'must be http or https').optional(),
    host: z.string().optional(),
    path: z.string(),
    pathTemplate: z.string().optional(),
    pathParams: textMap.optional(),
    query: z
      .record(
        z.string(),
        z.union(
          [z.string(), z.number(), z.boolean(), z.array(z.string())],
          'must be a string, a number, a boolean or a list of strings',
        ),
      )
      .optional(),
    ...message,
  }),
  response: z.strictObject({
    status: z.number().refine((status) => status === 0 || isHttpStatus(status), STATUS),
    ...message,
  }),
  durationMs: z.number().min(0, 'must not be negative').optional(),
  operationId: z
    .string()
    .regex(OPERATION_ID, 'must be an identifier of letters, digits and underscores')
    .optional(),
  summary: z
    .string()
    .refine((text) => [...text].length <= MAX_SUMMARY, `must be at most ${MAX_SUMMARY} characters`)
    .optional(),
  description: z.string().optional(),
  tags: z.array(z.string()).optional(),
  deprecated: z.boolean().optional(),
  externalDocs: z
    .strictObject({ url: z.url('must be a URL'), description: z.string().optional() })
    .optional(),
  [EXTENSION]: z.object({}).optional(),
})

/** The fields of a valid record that the IR schema itself would refuse. */
export function extensionsIn(record: Fields): string[][] {
  return [
    ...(SCHEMA_METHODS.includes(fieldsOf(record.request).method as string) ? [] : [['request', 'method']]),
    ...(fieldsOf(record.response).status === 0 ? [['response', 'status']] : []),
    ...(EXTENSION in record ? [[EXTENSION]] : []),
  ]
}
