// The schemas of a WebSocket's messages.
import type { MessageFormat } from '../../../shared/endpoints'
import { claimName, compareText, entryOf, sortedEntries, sum } from '../collections'
import type { MessageKind, Schema } from '../model'
import type { SiteCalls } from '../paths/branches'
import { Schemas, type RootNames, type SiteShape } from '../schemas/schemas'
import type { SchemaWriter } from '../schemas/schema-writer'
import { ANY_PROCEDURE } from '../summary/calls'
import { isTuple, readMessagesKey, TUPLE_KEYS } from '../summary/messages'
import { forEachField } from '../summary/shape'
import type { Draft } from './content'

interface Group extends ReturnType<typeof readMessagesKey> {
  kind: string
  shapes: SiteShape[]
}

const NAMES: RootNames = {
  label: '',
  wrapperLabel: '',
  owner: '',
  owners: '',
  act: '',
  version: 0,
  weight: 1,
}

const DESCRIPTIONS: Partial<Record<MessageFormat, string>> = {
  batch: 'An item of a list, which may hold other kinds too.',
  'socket.io': 'A Socket.IO event or acknowledgement. This list follows the type of the packet.',
  packet: 'A packet of the Socket.IO protocol itself.',
}

/** Whether these are the calls of a handshake. A summary of an earlier version has only the status to go by. */
export function isWebSocket(method: string, all: readonly SiteCalls[]): boolean {
  return all.some(({ calls }) => calls.messages || (method === 'GET' && calls.responses.has(101)))
}

/**
 * Kinds mostly share one envelope, and pooling would blur what tells them apart. So each schema is written
 * out in full, and bears on no schema of a body.
 */
export function describeMessages(
  all: readonly SiteCalls[],
  finish: (schemas: Schemas) => SchemaWriter,
  publicKind: (kind: string) => string,
): MessageKind[] {
  const groups = groupsOf(all, publicKind)
  const schemas = new Schemas()
  const drafts = groups.map((group) => draftSchema(group, schemas))
  const writer = finish(schemas)
  const taken = { sent: new Set<string>(), received: new Set<string>() }
  return groups.map((group, index) => {
    const { format, discriminator, kind, shapes } = group
    const direction = group.direction === 'sent' ? 'sent' : 'received'
    const schema = drafts[index]!(writer)
    if (discriminator && kind) pinKind(schema, discriminator.split('.'), kind)
    const description = DESCRIPTIONS[format]
    return {
      direction,
      name: claimName(
        taken[direction],
        kind || (format === 'text' || format === 'binary' ? format : 'other'),
      ),
      format,
      discriminator: discriminator || undefined,
      samples: sum(shapes.map(({ shape }) => shape.count)),
      schema: description ? { description, ...schema } : schema,
    }
  })
}

/** What was sent comes first, and within a direction what has a name. */
function groupsOf(all: readonly SiteCalls[], publicKind: (kind: string) => string): Group[] {
  const groups = new Map<string, Group>()
  for (const { site, calls } of all)
    for (const [key, { shapes }] of calls.messages ?? [])
      for (const [name, shape] of shapes) {
        const kind = name === ANY_PROCEDURE ? '' : publicKind(name)
        const create = (): Group => ({ ...readMessagesKey(key), kind, shapes: [] })
        entryOf(groups, `${kind}\n${key}`, create).shapes.push({ site, shape })
      }
  return sortedEntries(groups)
    .map(([, group]) => group)
    .sort((a, b) => compareText(b.direction, a.direction) || Number(!a.kind) - Number(!b.kind))
}

function draftSchema({ direction, format, kind, shapes }: Group, schemas: Schemas): Draft<Schema> {
  if (format === 'binary') return () => ({ type: 'string', format: 'binary' })
  if (format === 'text') return () => ({ type: 'string', ...(kind && { const: kind }) })
  const side = direction === 'sent' ? 'request' : 'response'
  if (!isTuple(format)) {
    const position = schemas.add(shapes, side, NAMES)
    return (writer) => writer.schemaOf(position)
  }
  const places: SiteShape[][] = []
  for (const { site, shape } of shapes)
    forEachField(shape.objects!, (key, field) =>
      (places[TUPLE_KEYS.indexOf(key)] ??= []).push({ site, shape: field }),
    )
  const positions = Array.from(places, (place = []) => schemas.add(place, side, NAMES))
  return (writer) => ({
    type: 'array',
    ...(positions.length > 0 && { prefixItems: positions.map((position) => writer.schemaOf(position)) }),
  })
}

/** Writes the kind into the schema, which then accepts no message of another kind. */
function pinKind(schema: Schema, [key, ...rest]: string[], kind: string): void {
  for (const alternative of schema.anyOf ?? schema.oneOf ?? []) pinKind(alternative, [key!, ...rest], kind)
  const field = schema.prefixItems?.[Number(key)] ?? schema.properties?.[key!]
  if (!field) return
  if (schema.properties && !schema.required?.includes(key!))
    schema.required = [key!, ...(schema.required ?? [])]
  if (rest.length > 0) return pinKind(field, rest, kind)
  delete field.examples
  delete field.enum
  if (!kind.includes('*')) field.const = /^\d+$/.test(kind) ? Number(kind) : kind
}
