import type { Correction } from '../../../shared/endpoints'
import { isHttpStatus, type Exchange } from '../../../shared/exchange'
import { plural } from '../../../shared/format'
import { genuineExchange } from '../../../shared/intervention'
import type { DriftCause, DriftReport } from '../../../shared/review'
import { Masker } from '../../../shared/secrets'
import { PersonalMasker } from '../../../shared/secrets/personal/personal-masker'
import type { DocumentPath } from '../../../shared/spec-problems'
import { addCount, compareText, entryOf, sum } from '../../inference/collections'
import type { ApiModel } from '../../inference/model'
import { originOf } from '../../inference/summary/fold'
import { splitBatch } from '../../inference/summary/batches'
import { noiseKindOf } from '../../inference/summary/noise'
import { Description, mediaKeyFor } from '../document/description'
import type { Node } from '../document/nodes'
import { operationLabel, type Operation } from '../document/operations'
import { Routes, type RouteMatch } from '../document/routes'
import type { Cause } from './causes'
import { EvidenceKeeper, type Sample } from './evidence'
import { ExchangeCheck } from './exchange-check'
import { Findings, MAX_FINDINGS, publicFinding, type Finding } from './findings'
import { coverageOf, HostTally, ownHosts } from './host-tally'
import { Ignored, type IgnoreRules } from './ignore'
import { Secrets } from './secret-fields'
import { holdsForSketch } from './sketches'
import { SpanningParameters } from './spanning-parameters'
import { Unmatched } from './unmatched'

export interface DriftOptions {
  /**
   * Which hosts the description is about. By default: those of its servers; if the traffic has none of them,
   * as when it comes from staging, those on which some request fits an operation; failing that, all.
   */
  isOwnHost?(host: string): boolean
  ignore?: IgnoreRules
  /** Checks only the exchanges with these numbers. */
  only?: ReadonlySet<number>
  /** For inference, which groups the requests that no operation describes. */
  corrections?: readonly Correction[]
  /** More names of fields, headers and parameters to mask. */
  secrets?: readonly string[]
  /** That of an earlier check of the same traffic, which knows all its secrets already. */
  masker?: Masker
  /** Likewise, of the people that the traffic names. */
  people?: PersonalMasker
  /** Where a part of the description is written: the `locate` of a loaded spec. */
  locate?(path: DocumentPath): { file: string; line: number; column: number }
}

/** What a check has found so far. */
export interface Comparison {
  findings: Finding[]
  /** Each with its findings. */
  causes: Map<Cause, Finding[]>
  ignored: number
  /** What inference made of the undocumented operations. */
  undocumented: ApiModel
  /** The API was mostly called without the base path of its servers, as when it runs locally. */
  lacksBasePath: boolean
  /** Some exchanges were made up, so their values are no examples. */
  hasSketches: boolean
  people: PersonalMasker
}

/** Where traffic departs from a description, and how much of the description it covers. */
export async function findDrift(
  document: object,
  exchanges: Iterable<Exchange> | AsyncIterable<Exchange>,
  options?: DriftOptions,
): Promise<DriftReport> {
  const check = new DriftCheck(document, options)
  if (Array.isArray(exchanges)) for (const exchange of exchanges) check.learnSecrets(exchange)
  for await (const exchange of exchanges) check.add(exchange)
  return check.report()
}

/** Completes "Could not check 3 exchanges …". */
const UNANSWERED = 'that got no response'
const ODD_STATUS = 'with a status outside 100 to 599'
const REFUSED = 'for an undocumented path or method, answered with 404 or 405'

/** Holds traffic against a description, one exchange at a time. */
export class DriftCheck {
  readonly description: Description
  readonly masker: Masker
  readonly people: PersonalMasker
  readonly #routes: Routes
  readonly #secrets: Secrets
  readonly #hosts = new Map<string, HostTally>()
  readonly #unchecked = new Set<string>()
  readonly #ignored: Ignored
  readonly #spanning: SpanningParameters
  readonly #evidence = new EvidenceKeeper()
  readonly #hiddenOrigins = new Set<string>()
  #hasSketches = false
  #hasLearnt: boolean
  #count = 0
  #ignoredExchanges = 0
  #noise = 0
  #madeUp = 0
  #findingCount = 0

  constructor(
    document: object,
    private readonly options: DriftOptions = {},
  ) {
    this.description = new Description(document as Node)
    this.#routes = new Routes(this.description)
    this.masker = options.masker ?? new Masker({ names: options.secrets })
    this.people = options.people ?? new PersonalMasker()
    this.#hasLearnt = options.masker !== undefined
    this.#secrets = new Secrets(this.description, this.masker)
    this.#ignored = new Ignored(this.description, options.ignore ?? {})
    this.#spanning = new SpanningParameters(this.description)
    for (const each of options.corrections ?? [])
      if (each.kind === 'host') this.#hiddenOrigins[each.isShown ? 'delete' : 'add'](each.origin)
  }

  /** Give it all of the traffic before `add`, so that a value which is a secret anywhere is in no finding. */
  learnSecrets(exchange: Exchange): void {
    this.#hasLearnt = true
    this.people.learn(exchange)
    this.#secrets.learn(
      exchange,
      this.#routes.match(exchange.request.method, exchange.request.path)?.operation,
    )
  }

  /** `seq` is how evidence refers to the exchange. By default they count from 1. */
  add(recorded: Exchange, seq: number = this.#count + 1, isSketch: boolean = false): void {
    this.#hasSketches ||= isSketch
    this.#count++
    if (!isSketch && this.options.only?.has(seq) === false) return
    const exchange = genuineExchange(recorded)
    if (!exchange) return void this.#madeUp++
    const calls = splitBatch(exchange)
    const isOneCall = calls.length === 1 || this.#routes.match(exchange.request.method, exchange.request.path)
    for (const call of isOneCall ? [exchange] : calls) this.#addCall(call, seq, isSketch)
  }

  #addCall(exchange: Exchange, seq: number, isSketch: boolean): void {
    const { method, path, host = '' } = exchange.request
    if (method === 'CONNECT' || !path.startsWith('/')) return void this.#noise++
    const match = this.#match(exchange)
    if (!this.#hasLearnt) this.#secrets.learn(exchange, match?.operation)
    if (this.#isNoise(exchange, match?.operation)) return void this.#noise++
    if (this.#isIgnored(exchange, match?.operation)) return void this.#ignoredExchanges++
    const tally = entryOf(this.#hosts, host.toLowerCase(), () => new HostTally(this.#newFindings()))
    tally.exchanges++
    if (this.options.isOwnHost?.(host.toLowerCase()) === false) return
    const { status } = exchange.response
    // A collection's request has no response either, but still says that its operation exists.
    if (!isHttpStatus(status) && !exchange.docs && exchange.source !== 'postman')
      addCount(tally.passedOver, status === 0 ? UNANSWERED : ODD_STATUS)
    else if (match) this.#check({ seq, exchange }, match, tally, isSketch)
    // The server agrees that there is no such thing.
    else if (status === 404 || status === 405) addCount(tally.passedOver, REFUSED)
    else tally.unmatched.add(seq, this.#secrets.hideIn(exchange))
  }

  /** Holds one exchange against its operation, if it has one, and adds nothing to the report. */
  inspect(
    exchange: Exchange,
    onUnchecked: (what: string) => void,
  ): { match: RouteMatch; check: ExchangeCheck } | undefined {
    const match = exchange.request.path.startsWith('/') ? this.#match(exchange) : undefined
    if (!match || this.#isNoise(exchange, match.operation)) return undefined
    return {
      match,
      check: new ExchangeCheck(this.description, this.#secrets, onUnchecked, []).run(exchange, match),
    }
  }

  #match(exchange: Exchange): RouteMatch | undefined {
    return (
      this.#routes.match(exchange.request.method, exchange.request.path) ??
      this.#spanning.match(exchange, (each) => this.#run(exchange, each).observations)
    )
  }

  #isIgnored({ request }: Exchange, operation: Operation | undefined): boolean {
    if (this.#ignored.isDeletedOperation(request.method, request.path, operation)) return true
    if (!operation && this.#hiddenOrigins.has(originOf(request))) return true
    return (
      this.#ignored.hasPath(request.path) ||
      (operation !== undefined && this.#ignored.hasPath(operation.template))
    )
  }

  /** What looks like an asset or a tracker is part of the API if the description has that very response. */
  #isNoise(exchange: Exchange, operation: Operation | undefined): boolean {
    const kind = noiseKindOf(exchange)
    if (!kind || kind === 'preflight' || !operation) return kind !== undefined
    const { status, contentType, body } = exchange.response
    const responses = this.description.responses(operation)
    const response = responses.get(String(status))
    if (!response || !body || body.text === '') return !response || kind !== 'tracker'
    const mediaTypes = [...this.description.children(response, 'content').keys()]
    return [undefined, '*/*'].includes(mediaKeyFor(contentType ?? '', mediaTypes))
  }

  #run(exchange: Exchange, match: RouteMatch): ExchangeCheck {
    return new ExchangeCheck(this.description, this.#secrets, (what) => this.#unchecked.add(what)).run(
      exchange,
      match,
    )
  }

  #check({ seq, exchange }: Sample, match: RouteMatch, tally: HostTally, isSketch: boolean): void {
    const { operation } = match
    const { observations: all, statusKey = '', unreadBodies } = this.#run(exchange, match)
    const observations = isSketch ? all.filter(holdsForSketch) : all
    const { path } = exchange.request
    if (!this.description.servers(operation).some(({ basePath }) => path.startsWith(basePath))) tally.bare++
    addCount(
      entryOf(tally.seen, operation, () => new Map()),
      statusKey,
    )
    tally.unreadBodies += unreadBodies
    if (observations.length === 0) return
    const sample = this.#secrets.sampleOf(seq, exchange, operation)
    const { findings } = tally
    const before = findings.size
    for (const observation of observations) {
      const hasRoom = this.#findingCount + findings.size - before < MAX_FINDINGS
      if (!findings.add(operationLabel(operation), this.#secrets.screen(observation), sample, hasRoom))
        tally.unlisted++
    }
    this.#findingCount += findings.size - before
  }

  report(
    { findings, causes, ignored, undocumented }: Comparison = this.comparison(),
    locate = this.options.locate,
  ): DriftReport {
    const own = ownHosts(this.#hosts, this.description, this.options.isOwnHost)
    const others = [...this.#hosts].filter(([, tally]) => !own.includes(tally))
    const total = (count: (tally: HostTally) => number): number => sum(own.map(count))
    const unreadBodies = total((tally) => tally.unreadBodies)
    const passedOver = [UNANSWERED, ODD_STATUS, REFUSED].flatMap((reason) => {
      const count = total((tally) => tally.passedOver.get(reason) ?? 0)
      return count > 0 ? [`${plural(count, 'exchange')} ${reason}`] : []
    })
    if (this.#madeUp > 0) passedOver.push(`${plural(this.#madeUp, 'exchange')} that proxy rules made up`)
    if (unreadBodies > 0)
      passedOver.push(`${plural(unreadBodies, 'body', 'bodies')}: empty, not kept, cut off or malformed`)
    const lateNoise = sum(undocumented.noise.map(({ exchanges, isShown }) => (isShown ? 0 : exchanges)))
    const leftOut = undocumented.ignoredExchanges ?? 0
    const undescribed =
      total(({ unmatched }) => unmatched.count) -
      lateNoise -
      leftOut -
      sum(undocumented.operations.map(({ samples }) => samples))
    const { masker } = this
    // Traffic that could be read only once may have shown a secret after the evidence that holds it.
    const mended = <Value>(value: Value): Value => (this.#hasLearnt ? value : masker.mendValue(value))
    return {
      findings: mended(findings.map((finding) => publicFinding(finding, this.people))),
      causes: mended(Array.from(causes, ([cause, list]) => publicCause(cause, list, locate))),
      ignored,
      hints: [...this.#spanning.hints, ...masker.report().warnings],
      unlisted: total(({ unlisted }) => unlisted) + undescribed,
      unchecked: [...this.#unchecked, ...passedOver],
      exchanges: {
        checked: total((tally) => tally.exchanges - sum(tally.passedOver.values())) - lateNoise - leftOut,
        noise: this.#noise + lateNoise,
        ignored: this.#ignoredExchanges + leftOut,
        otherHosts: Object.fromEntries(others.map(([host, { exchanges }]) => [host, exchanges])),
      },
      coverage: coverageOf(own, this.description, this.#ignored),
    }
  }

  comparison(): Comparison {
    const own = ownHosts(this.#hosts, this.description, this.options.isOwnHost)
    const all = this.#newFindings()
    const unmatched = own.map((tally) => tally.unmatched)
    const undocumented = Unmatched.describe(unmatched, all, [
      ...this.#describedHosts(),
      ...(this.options.corrections ?? []),
    ])
    for (const tally of own) all.absorb(tally.findings)
    const orderOf = ({ operation, observation: { place, field } }: Finding): string =>
      [...operation.split(' ').reverse(), place, field].join('\n')
    const findings = [...all.byKey.values()].sort((a, b) => compareText(orderOf(a), orderOf(b)))
    const ranks = new Map(findings.map((finding, index) => [finding, index]))
    const byRank = (a: Finding, b: Finding): number => ranks.get(a)! - ranks.get(b)!
    const causes = Array.from(all.causes.values(), (cause): [Cause, Finding[]] => [
      cause,
      Array.from(cause.findings, (key) => all.byKey.get(key)!).sort(byRank),
    ]).sort(([, a], [, b]) => byRank(a[0]!, b[0]!))
    const fitting = sum(own.flatMap(({ seen }) => [...seen.values()].map((counts) => sum(counts.values()))))
    const lacksBasePath = sum(own.map(({ bare }) => bare)) > fitting / 2
    const ignored = all.ignoredKeys.size
    return {
      findings,
      causes: new Map(causes),
      ignored,
      undocumented,
      lacksBasePath,
      hasSketches: this.#hasSketches,
      people: this.people,
    }
  }

  #newFindings(): Findings {
    return new Findings(this.description.document, this.#ignored, this.#evidence)
  }

  /** A host that serves the description's operations is no third party, whatever list it is on. */
  #describedHosts(): Correction[] {
    const hosts = [...this.#hosts].flatMap(([host, { seen }]) => (seen.size > 0 ? host : []))
    const origins = hosts.flatMap((host) => [`http://${host}`, `https://${host}`])
    return origins.map((origin) => ({ kind: 'host', origin, isShown: true }))
  }
}

export function publicCause(
  cause: Cause,
  findings: readonly Finding[],
  locate?: DriftOptions['locate'],
): DriftCause {
  const { id, subject, observation, count } = cause
  const { kind, message, specPath } = observation
  const { file, line, column } = locate?.(specPath) ?? {}
  const operations = [...new Set(findings.map(({ operation }) => operation))]
  const ids = findings.map((finding) => finding.id)
  return { id, kind, subject, message, findings: ids, operations, count, specPath, file, line, column }
}
