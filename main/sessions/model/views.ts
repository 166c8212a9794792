import type {
  DoubtfulSegment,
  EndpointDetail,
  EndpointInfo,
  MapChoice,
} from '../../../shared/calls/endpoints'
import { isDoubtful, templateOfSegments } from '../../../shared/endpoints'
import { SCHEMA_REF, type ApiModel, type MediaType, type Operation, type Schema } from '../../inference/model'
import { documentText, emit } from '../../openapi/generate'
import { endpointLinks } from './links'

const MAX_MAP_CHOICES = 40
const DEEPEST_MAP_CHOICE = 5

export function endpointInfo({
  id,
  method,
  path,
  summary,
  tags,
  samples,
  responses,
  confidence,
  segments,
  origins,
  messages,
}: Operation): EndpointInfo {
  return {
    id,
    method,
    path,
    template: templateOfSegments(segments),
    summary,
    tag: tags[0]!,
    origins,
    isWebSocket: messages !== undefined,
    samples,
    statuses: responses.map(({ status }) => status),
    confidence,
  }
}

/** Each once, however many operations lie below it. */
export function doubtfulSegments({ operations, basePath }: ApiModel): DoubtfulSegment[] {
  const all = operations.flatMap(({ id, segments }) =>
    segments.flatMap((segment, index) => (isDoubtful(segment) ? { ...segment, id, segments, index } : [])),
  )
  const doubts = new Map<string, DoubtfulSegment>()
  for (const { id, segments, isParameter, index } of all.sort((a, b) => a.certainty! - b.certainty!)) {
    const path = templateOfSegments(segments.slice(0, index + 1)).slice(basePath.length)
    if (path && !doubts.has(path)) doubts.set(path, { endpointId: id, index, path, isParameter })
  }
  return [...doubts.values()]
}

export function endpointDetail(model: ApiModel, operation: Operation): EndpointDetail {
  const { operationId, messages, segments, requestBody, responses } = operation
  const bodies = [
    ['request', requestBody] as const,
    ...responses.map((response) => [String(response.status), response] as const),
  ]
  const { paths } = emit({ ...model, operations: [operation], schemas: {} })
  return {
    ...endpointInfo(operation),
    operationId,
    segments,
    mapChoices: bodies.flatMap(([body, described]) => mapChoicesIn(model, body, described?.content ?? {})),
    links: endpointLinks(model, operation),
    messages: messages?.map(({ schema, ...info }) => ({ ...info, yaml: documentText(schema, 'yaml') })),
    yaml: documentText(paths, 'yaml'),
  }
}

/** The maps in a body, and the objects that could be maps because all their fields are of one kind. */
function mapChoicesIn({ schemas }: ApiModel, body: string, content: Record<string, MediaType>): MapChoice[] {
  const choices = new Map<string, MapChoice>()
  const visited = new Set<Schema>()
  // The loop reaches what is added on the way, so shallow objects come first.
  const waiting = Object.entries(content).flatMap(([mediaType, { schema }]): [Schema, string[]][] =>
    schema && !mediaType.includes('form') ? [[schema, []]] : [],
  )
  for (const [schema, keys] of waiting) {
    if (visited.has(schema) || keys.length > DEEPEST_MAP_CHOICE) continue
    visited.add(schema)
    const { $ref, items, anyOf = [], oneOf = [], properties = {}, additionalProperties } = schema
    const target = $ref ? schemas[$ref.slice(SCHEMA_REF.length)] : items
    for (const inner of target ? [target] : [...anyOf, ...oneOf]) waiting.push([inner, keys])
    for (const [key, field] of Object.entries(properties)) waiting.push([field, [...keys, key]])
    if (additionalProperties) waiting.push([additionalProperties, [...keys, '*']])
    const kinds = new Set(Object.values(properties).map(({ type }) => [type ?? 'object'].flat()[0]))
    if (additionalProperties || (kinds.size === 1 && Object.keys(properties).length > 1))
      choices.set(JSON.stringify(keys), { body, keys, isMap: Boolean(additionalProperties) })
  }
  return [...choices.values()].slice(0, MAX_MAP_CHOICES)
}
