import type { Correction } from '../../../shared/endpoints'
import { isHttpStatus, type ExchangeDocs, type FormDocs } from '../../../shared/exchange'
import { maskSecretValues } from '../../../shared/secrets'
import { addCount, byFrequency, entryOf, sortedEntries, sum } from '../collections'
import type { Operation, Response } from '../model'
import type { SiteCalls } from '../paths/branches'
import { describePath } from '../paths/describe-path'
import type { Step } from '../paths/step'
import { patternOf } from '../paths/templates'
import type { SchemaWriter } from '../schemas/schema-writer'
import type { Schemas } from '../schemas/schemas'
import type { Requests, Responses } from '../summary/calls'
import type { HeaderSpellings } from '../summary/header-spellings'
import { VARIABLES } from '../summary/procedures'
import type { Site } from '../summary/summary'
import { draftContent, type BodyContext, type Draft } from './content'
import { withFormDocs } from './form-docs'
import { headerCase } from './header-case'
import { describeMessages, isWebSocket } from './messages'
import { nameOperation, type OperationNames } from './naming'
import { paginationOf, pairParameters, pathParameters, withDocs, type SentPairs } from './parameters'
import { refusedWithout } from './refusals'
import { rootNamesOf } from './root-names'
import type { Security } from './security'
import { draftVariables } from './variables'

/** What the operations of an API share. */
export interface Shared {
  schemas: Schemas
  security: Security
  headerSpellings: HeaderSpellings
  mapCorrections: readonly Extract<Correction, { kind: 'map' }>[]
  includeErrors: boolean
  /** Finishes schemas that are written out where they stand. */
  inlineWriter(schemas: Schemas): SchemaWriter
  /** The kind of a message as it may be published. */
  publicKind(kind: string): string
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
  const isSocket = isWebSocket(method, all)
  const isOnlySocket = isSocket && !all.some(({ calls }) => calls.responses.has(200))
  const names = nameOperation(
    isOnlySocket ? 'CONNECT' : method,
    steps,
    path.parameters.map(({ name }) => name),
  )
  const docs = mergeDocs(all)
  const contextOf = (status?: number): Omit<BodyContext, 'side'> => ({
    namesOf: (procedure) => rootNamesOf(names, status, procedure),
    overrides: shared.mapCorrections.filter(
      ({ endpointId, body }) => endpointId === id && body === String(status ?? 'request'),
    ),
  })
  const query = draftPairs(all, 'query', shared.schemas)
  const headers = draftPairs(all, 'headers', shared.schemas)
  const requestBody = draftRequestBody(
    method,
    path.parameters.map(({ name }) => name),
    all,
    contextOf(),
    shared.schemas,
  )
  const withVariables = draftVariables(requestsOf(all, 'accepted'), contextOf(), shared.schemas)
  const responses = responsesByStatus(all)
    .filter(([status]) => shared.includeErrors || status < 400)
    .map(([status, list]) => draftResponse(status, list, contextOf(status), shared))
  const security = shared.security.requirementsOf(
    method,
    all.map(({ calls }) => calls),
  )
  const origins = new Map<string, number>()
  for (const { site, calls } of all) addCount(origins, site.origin, calls.count)

  const write: Draft<Operation> = (writer) => {
    const sent = [
      ...pairParameters('query', query, names.isListing, writer),
      ...pairParameters('header', headers, names.isListing, writer).map((header) => ({
        ...header,
        name: headerCase(header.name, shared.headerSpellings),
      })),
    ]
    const parameters = withDocs([...pathParameters(path), ...sent], docs.parameters)
    return {
      id,
      method,
      path: path.segments.map(({ text }) => text).join(''),
      segments: path.segments,
      operationId: docs.operationId ?? names.id,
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
      requestBody: withFormDocs(requestBody?.(writer), formsOf(all)),
      responses: responses.map((draft) => draft(writer)),
      ...(isSocket && { messages: describeMessages(all, shared.inlineWriter, shared.publicKind) }),
      security,
    }
  }
  return { names, docs, write: (writer) => withVariables(write(writer), writer) }
}

function requestsOf(
  all: readonly SiteCalls[],
  outcome: 'accepted' | 'rejected',
): { site: Site; requests: Requests }[] {
  return all.flatMap(({ site, calls }) => (calls[outcome] ? [{ site, requests: calls[outcome] }] : []))
}

function draftPairs(all: readonly SiteCalls[], part: 'query' | 'headers', schemas: Schemas): SentPairs {
  const [accepted, rejected] = (['accepted', 'rejected'] as const).map((outcome) => {
    const sent = requestsOf(all, outcome)
    const shapes = sent.flatMap(({ site, requests }) =>
      requests[part] ? [{ site, shape: requests[part] }] : [],
    )
    return {
      shapes: shapes.map(({ shape }) => shape),
      position: shapes.length > 0 ? schemas.addPairs(shapes) : undefined,
      total: sum(sent.map(({ requests }) => (part === 'query' ? requests.count : requests.withHeaders))),
    }
  })
  return {
    accepted: accepted!.position,
    rejected: rejected!.position,
    requests: accepted!.total,
    ruled: (name) =>
      part === 'query' ? 0 : sum(all.map(({ calls }) => calls.accepted?.ruledHeaders?.get(name) ?? 0)),
    refusedWithout: refusedWithout(all, rejected!.shapes, rejected!.total),
  }
}

/** Rejected requests may be malformed. They are used only for want of others, and then nothing is required. */
function draftRequestBody(
  method: string,
  inPath: readonly string[],
  all: readonly SiteCalls[],
  context: Omit<BodyContext, 'side'>,
  schemas: Schemas,
): Draft<Operation['requestBody']> | undefined {
  const accepted = requestsOf(all, 'accepted')
  const withBody = sum(
    accepted.flatMap(({ requests }) => [...requests.content.values()].map(({ count }) => count)),
  )
  const used = withBody > 0 ? accepted : requestsOf(all, 'rejected')
  const contents = used.map(({ site, requests }) => ({
    site,
    content: new Map([...requests.content].filter(([key]) => key !== VARIABLES)),
  }))
  if (contents.every(({ content }) => content.size === 0)) return undefined
  const side = method === 'PATCH' || withBody === 0 ? 'partial' : 'request'
  const evidenceOf: BodyContext['evidenceOf'] = (mediaType, procedure) => {
    const refused = all.flatMap(
      ({ calls }) => calls.rejected?.content.get(mediaType)?.shapes.get(procedure) ?? [],
    )
    const total = sum(refused.map(({ count }) => count))
    return {
      isReplacement: method === 'PUT',
      pathParameters: inPath,
      refusedWithout: refusedWithout(all, refused, total),
    }
  }
  const content = draftContent(contents, { ...context, side, evidenceOf }, schemas)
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
  const headers = [...new Set(list.flatMap((responses) => responses.headers))]
    .sort()
    .map((name) => headerCase(name, shared.headerSpellings))
  const content = draftContent(list, { ...context, side: 'response' }, shared.schemas)
  return (writer) => ({
    status,
    samples: sum(list.map(({ count }) => count)),
    headers,
    content: content(writer),
  })
}

function formsOf(all: readonly SiteCalls[]): FormDocs[] {
  return sortedEntries(new Map(all.flatMap(({ calls }) => [...(calls.docs ?? [])]))).flatMap(
    ([, { form }]) => form ?? [],
  )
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
