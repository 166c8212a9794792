import type { Correction } from '../../shared/endpoints'
import { plural } from '../../shared/format'
import { pathMatcher } from '../../shared/path-pattern'
import type { Proofs } from '../../shared/proofs'
import { TOO_MANY_SECRETS } from '../../shared/secrets'
import { addCount, byFrequency, sum } from './collections'
import { siteCallsOf } from './dead-ends'
import { withoutIgnored, withoutIgnoredCalls } from './ignored'
import { Examples, type ExampleOptions } from './examples/examples'
import { addLinks } from './links/links'
import type { ApiModel, Operation } from './model'
import { draftOperation, type Shared } from './operations/operation'
import { assignOperationIds } from './operations/operation-ids'
import { describeHeaders } from './operations/response-headers'
import { Security } from './operations/security'
import { assignTags } from './operations/tags'
import { joinTrailingSlashes } from './operations/trailing-slashes'
import { templateOf } from './paths/describe-path'
import { Heirs } from './paths/heirs'
import { findRoutes, patternOf, type PathTemplate } from './paths/templates'
import { pinNames } from './pinned-names'
import { applyProofs } from './proofs/apply-proofs'
import { Schemas, type SchemaOptions } from './schemas/schemas'
import { MAX_SEGMENTS } from './summary/path-tree'
import { withoutSecrets } from './summary/secrets'
import type { Summary } from './summary/summary'
import { explainEmptiness, visibilityOf, withoutDeadEnds } from './visibility'
import { isPathPrefix, isVersion } from './vocabulary'

export interface ResolveOptions extends SchemaOptions, ExampleOptions {
  /** Oldest first. */
  corrections?: readonly Correction[]
  /** What a probe has proved. It wins over what the traffic suggests. */
  proofs?: Proofs
  /** Whether 4xx and 5xx responses are described. They are by default. */
  includeErrors?: boolean
  /** With false, only the source's templates, corrections and values that were too many to keep make parameters. */
  detectPathParams?: boolean
  /** Leaves out operations with fewer exchanges than this. */
  minOccurrences?: number
  /** Describes only the templates that match one of these, such as `/v1/pets`. All traffic still counts as evidence. */
  paths?: readonly string[]
}

/** Decides, from all the evidence, what API the traffic speaks to. The summary can be folded into afterwards. */
export function resolve(summary: Summary, options: ResolveOptions = {}): ApiModel {
  const { corrections = [], includeErrors = true, detectPathParams = true, minOccurrences = 1 } = options
  const visibility = visibilityOf(withoutSecrets(summary), corrections)
  const isWanted = options.paths && pathMatcher(options.paths)
  const found = joinTrailingSlashes(findRoutes(visibility.sites, corrections, detectPathParams))
  const wanted = withoutDeadEnds(found, visibility, corrections).filter(
    ({ steps }) => isWanted?.(templateOf(steps)) ?? true,
  )
  const heirs = new Heirs(found, visibility.sites)
  const routes = withoutIgnoredCalls(wanted, corrections, heirs)
  const ignoredOperations = operationsLeftOut(wanted, routes)
  const examples = new Examples(summary, options)
  const isKeyedByPeople = (keys: string[]): boolean => examples.isKeyedByPeople(keys)
  const shared: Shared = {
    schemas: new Schemas(),
    security: new Security(summary),
    headerSpellings: summary.headerSpellings,
    mapCorrections: corrections.flatMap((each, rank) =>
      each.kind === 'map'
        ? heirs.of(each.endpointId, rank).map(({ id }) => ({ ...each, endpointId: id }))
        : [],
    ),
    includeErrors,
    publicKind: (kind) => examples.publicKind(kind),
    inlineWriter: (schemas) => schemas.finish({ ...options, mergeSchemas: false }, isKeyedByPeople, true),
  }
  for (const last of found.flatMap(({ steps }) => steps.slice(-1)))
    if (last.isParameter) shared.schemas.addPathValues(last.members.map(({ text }) => text))
  const called = routes.flatMap(({ steps, methods }) =>
    methods
      .filter(([, all]) => sum(all.map(({ calls }) => calls.count)) >= minOccurrences)
      .map(([method, calls]) => ({ method, steps, calls })),
  )
  const drafts = called.map(({ method, steps, calls }) => draftOperation(method, steps, calls, shared))
  const writer = shared.schemas.finish(options, isKeyedByPeople)
  const operations = drafts.map(({ write }) => write(writer))
  for (const operation of operations) operation.parameters = withoutIgnored(operation.parameters, corrections)
  assignOperationIds(operations, drafts)
  const basePath = basePathOf(operations)
  for (const operation of operations) operation.path = operation.path.slice(basePath.length)
  const origins = new Map<string, number>()
  for (const { origin, exchanges } of visibility.sites) addCount(origins, origin, exchanges)
  const used = new Set(operations.flatMap((operation) => operation.origins))

  const warnings = missingBodyWarnings(operations)
  if (operations.length === 0) {
    const areAllRare = routes.some(({ methods }) => methods.length > 0)
    if (areAllRare) warnings.push(`No operation has ${plural(minOccurrences, 'exchange')}.`)
    else
      warnings.push(
        ignoredOperations.length > 0 ? 'Every operation is left out.' : explainEmptiness(visibility),
      )
  }
  if (summary.secrets?.isFull) warnings.push(TOO_MANY_SECRETS)
  if (summary.madeUp)
    warnings.push(`Left out ${plural(summary.madeUp, 'exchange')} that proxy rules made up.`)
  if (summary.tooDeep > 0)
    warnings.push(
      `Left out ${plural(summary.tooDeep, 'exchange')} with more than ${MAX_SEGMENTS} path segments.`,
    )
  const model: ApiModel = {
    origins: byFrequency(origins).filter((origin) => used.has(origin)),
    basePath,
    operations,
    schemas: writer.components(),
    headers: describeHeaders(visibility.sites, summary.headerSpellings),
    securitySchemes: shared.security.schemes,
    ...(shared.security.hasRuledCredentials && { hasRuledCredentials: true }),
    tags: assignTags(operations, drafts),
    exchanges: summary.exchanges,
    hosts: visibility.hosts.filter(({ exchanges }) => exchanges > 0),
    noise: visibility.noise,
    ignoredPaths: new Set(ignoredOperations.map(({ id }) => id.split(' ')[1])).size || undefined,
    ignoredExchanges: exchangesOn(wanted) - exchangesOn(routes) || undefined,
    ignoredOperations: ignoredOperations.length > 0 ? ignoredOperations : undefined,
    warnings,
  }
  const observed = called.map((traffic, index) => ({ ...traffic, operation: operations[index]! }))
  addLinks(model, observed, summary.headerSpellings)
  examples.applyTo(model)
  if (options.proofs) applyProofs(model, options.proofs, includeErrors, heirs)
  pinNames(model, corrections, heirs)
  return model
}

function exchangesOn(routes: readonly PathTemplate[]): number {
  return sum(routes.flatMap(siteCallsOf).map(({ calls }) => calls.count))
}

/** `kept` are the same routes as `all`, with fewer calls. */
function operationsLeftOut(
  all: readonly PathTemplate[],
  kept: readonly PathTemplate[],
): Pick<Operation, 'id' | 'method'>[] {
  return all.flatMap(({ steps, methods }, index) =>
    methods
      .filter(([method]) => !kept[index]!.methods.some(([other]) => other === method))
      .map(([method]) => ({ id: `${method} ${patternOf(steps)}`, method })),
  )
}

/** The two common ways in which a browser's export comes out without its answers. */
function missingBodyWarnings(operations: readonly Operation[]): string[] {
  const answers = operations.flatMap(({ responses }) =>
    responses.flatMap(({ content }) => content['application/json'] ?? []),
  )
  const warnings =
    answers.length > 0 && answers.every(({ schema }) => !schema)
      ? [
          'No JSON response was recorded with its body, so none has a schema. Export the traffic with its content.',
        ]
      : []
  const cached = operations.filter(({ responses }) => responses[0]?.status === 304).length
  if (cached > 0)
    warnings.push(
      `For ${plural(cached, 'operation')} the answer was only “304 Not Modified”. Record with the browser's cache disabled to describe the content.`,
    )
  return warnings
}

/** A start such as `/api/v2` that all paths share belongs to the server. It must end in a version. */
function basePathOf(operations: readonly Operation[]): string {
  let basePath = ''
  let prefix = ''
  for (const [index, { text }] of (operations[0]?.segments ?? []).entries()) {
    const isShared = operations.every(
      ({ segments }) => segments[index]?.text === text && segments[index + 1]?.text.startsWith('/'),
    )
    if (!isShared || !isPathPrefix(text.slice(1))) break
    prefix += text
    if (isVersion(text.slice(1))) basePath = prefix
  }
  return basePath
}
