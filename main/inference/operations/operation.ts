import type { Correction } from '../../../shared/endpoints'
import { isHttpStatus, type ExchangeDocs } from '../../../shared/exchange'
import { maskSecretValues } from '../../../shared/secrets'
import { addCount, byFrequency, entryOf, sortedEntries, sum } from '../collections'
import type { Operation, Response } from '../model'
import type { SiteCalls } from '../paths/branches'
import { describePath } from '../paths/describe-path'
import { patternOf, type Step } from '../paths/templates'
import type { Schemas, SiteShape } from '../schemas/schemas'
import type { Requests, Responses } from '../summary/calls'
import type { Site } from '../summary/summary'
import { draftContent, type BodyContext, type Draft } from './content'
import { headerCase } from './header-case'
import { nameOperation, rootNamesOf, type OperationNames } from './naming'
import { paginationOf, pairParameters, pathParameters, withDocs, type SentPairs } from './parameters'
import type { Security } from './security'

/** What the operations of an API share. */
export interface Shared {
  schemas: Schemas
  security: Security
  mapCorrections: readonly Extract<Correction, { kind: 'map' }>[]
  includeErrors: boolean
}

export interface OperationDraft {
  names: OperationNames
  docs: ExchangeDocs
  /** `path` still has the base path, `tags` is empty, and `operationId` may not be unique yet. */
  write: Draft<Operation>
}

export function draftOperation(
  method: string,
  steps: readonly Step[],
  all: readonly SiteCalls[],
  shared: Shared,
): OperationDraft {
  const id = `${method} ${patternOf(steps)}`
  const path = describePath(steps)
  const names = nameOperation(method, steps, path.parameters.at(-1)?.name)
  const docs = mergeDocs(all)
  const contextOf = (status?: number): Omit<BodyContext, 'side'> => ({
    namesOf: (procedure) => rootNamesOf(names, status, procedure),
    overrides: shared.mapCorrections.filter(
      ({ endpointId, body }) => endpointId === id && body === String(status ?? 'request'),
    ),
  })
  const query = draftPairs(all, 'query', shared.schemas)
  const headers = draftPairs(all, 'headers', shared.schemas)
  const requestBody = draftRequestBody(method, all, contextOf(), shared.schemas)
  const responses = responsesByStatus(all)
    .filter(([status]) => shared.includeErrors || status < 400)
    .map(([status, list]) => draftResponse(status, list, contextOf(status), shared))
  const security = shared.security.requirementsOf(all.map(({ calls }) => calls))
  const origins = new Map<string, number>()
  for (const { site, calls } of all) addCount(origins, site.origin, calls.count)

  const write: Draft<Operation> = (writer) => {
    const sent = [...pairParameters('query', query, writer), ...pairParameters('header', headers, writer)]
    const parameters = withDocs([...pathParameters(path), ...sent], docs.parameters)
    return {
      id,
      method,
      path: path.segments.map(({ text }) => text).join(''),
      segments: path.segments,
      operationId: docs.operationId ?? names.ids[0]!,
      summary: docs.summary ?? names.summary,
      description: docs.description,
      tags: [],
      deprecated: docs.deprecated,
      externalDocs: docs.externalDocs,
      origins: byFrequency(origins),
      samples: sum(origins.values()),
      confidence: confidenceOf(all, path.certainty),
      parameters,
      pagination: paginationOf(parameters),
      requestBody: requestBody?.(writer),
      responses: responses.map((draft) => draft(writer)),
      security,
    }
  }
  return { names, docs, write }
}

function requestsOf(
  all: readonly SiteCalls[],
  outcome: 'accepted' | 'rejected',
): { site: Site; requests: Requests }[] {
  return all.flatMap(({ site, calls }) => (calls[outcome] ? [{ site, requests: calls[outcome] }] : []))
}

function draftPairs(all: readonly SiteCalls[], part: 'query' | 'headers', schemas: Schemas): SentPairs {
  const positionOf = (outcome: 'accepted' | 'rejected'): SentPairs['accepted'] => {
    const shapes: SiteShape[] = []
    for (const { site, calls } of all) {
      const shape = calls[outcome]?.[part]
      if (shape) shapes.push({ site, shape })
    }
    return shapes.length > 0 ? schemas.addPairs(shapes) : undefined
  }
  const requests = sum(
    all.map(({ calls }) => calls.accepted?.[part === 'query' ? 'count' : 'withHeaders'] ?? 0),
  )
  return { accepted: positionOf('accepted'), rejected: positionOf('rejected'), requests }
}

/** Rejected requests may be malformed. They are used only for want of others, and then nothing is required. */
function draftRequestBody(
  method: string,
  all: readonly SiteCalls[],
  context: Omit<BodyContext, 'side'>,
  schemas: Schemas,
): Draft<Operation['requestBody']> | undefined {
  const accepted = requestsOf(all, 'accepted')
  const withBody = sum(
    accepted.flatMap(({ requests }) => [...requests.content.values()].map(({ count }) => count)),
  )
  const used = withBody > 0 ? accepted : requestsOf(all, 'rejected')
  if (used.every(({ requests }) => requests.content.size === 0)) return undefined
  const side = method === 'PATCH' || withBody === 0 ? 'partial' : 'request'
  const contents = used.map(({ site, requests }) => ({ site, content: requests.content }))
  const content = draftContent(contents, { ...context, side }, schemas)
  const required = withBody > 0 && withBody === sum(accepted.map(({ requests }) => requests.count))
  return (writer) => ({ required, content: content(writer) })
}

type SiteResponses = Responses & { site: Site }

function responsesByStatus(all: readonly SiteCalls[]): [number, SiteResponses[]][] {
  const byStatus = new Map<number, SiteResponses[]>()
  for (const { site, calls } of all) {
    for (const [status, responses] of calls.responses)
      if (isHttpStatus(status)) entryOf(byStatus, status, () => []).push({ site, ...responses })
  }
  return [...byStatus].sort((a, b) => a[0] - b[0])
}

function draftResponse(
  status: number,
  list: SiteResponses[],
  context: Omit<BodyContext, 'side'>,
  shared: Shared,
): Draft<Response> {
  const headers = [...new Set(list.flatMap((responses) => responses.headers))].sort().map(headerCase)
  const content = draftContent(list, { ...context, side: 'response' }, shared.schemas)
  return (writer) => ({
    status,
    samples: sum(list.map(({ count }) => count)),
    headers,
    content: content(writer),
  })
}

/** Where authors wrote several things, the first by sorting order stands, and lists are joined. */
function mergeDocs(all: readonly SiteCalls[]): ExchangeDocs {
  const list = sortedEntries(new Map(all.flatMap(({ calls }) => [...(calls.docs ?? [])]))).map(
    ([, docs]) => docs,
  )
  if (list.length === 0) return {}
  const first = <Key extends keyof ExchangeDocs>(key: Key): ExchangeDocs[Key] =>
    list.find((docs) => docs[key])?.[key]
  return {
    operationId: first('operationId'),
    summary: first('summary'),
    description: maskDescription(first('description')),
    externalDocs: first('externalDocs'),
    deprecated: list.every(({ deprecated }) => deprecated) || undefined,
    tags: [...new Set(list.flatMap(({ tags = [] }) => tags))].filter(Boolean),
    tagDescriptions: Object.fromEntries(
      list
        .flatMap(({ tagDescriptions = {} }) => Object.entries(tagDescriptions))
        .map(([tag, text]) => [tag, maskSecretValues(text)]),
    ),
    parameters: list
      .flatMap(({ parameters = [] }) => parameters)
      .map((parameter) => ({ ...parameter, description: maskDescription(parameter.description) })),
  }
}

/** Authors paste working commands into their notes. */
function maskDescription(text: string | undefined): string | undefined {
  return text && maskSecretValues(text)
}

/** Each success takes a quarter off the doubt about an operation's bodies. An error teaches less. */
function confidenceOf(all: readonly SiteCalls[], pathCertainty: number): number {
  const lessons = sum(
    all.flatMap(({ calls }) => [...calls.responses].map(([status, { count }]) => (status < 400 ? count : 0))),
  )
  const hasErrors = all.some(({ calls }) => calls.rejected)
  const doubt = (hasErrors ? 0.7 : 0.8) * 0.75 ** lessons
  return Math.round(100 * pathCertainty * (1 - doubt)) / 100
}
