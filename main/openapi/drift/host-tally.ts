import type { DriftReport, OperationCoverage } from '../../../shared/review'
import { sum } from '../../inference/collections'
import type { Description } from '../document/description'
import { operationLabel, type Operation } from '../document/operations'
import type { Findings } from './findings'
import type { Ignored } from './ignore'
import { Unmatched } from './unmatched'

/** Which hosts count is known only at the end, so each has its own figures until then. */
export class HostTally {
  exchanges = 0
  unlisted = 0
  unreadBodies = 0
  /** Exchanges that fit an operation only without its base path. */
  bare = 0
  /** Exchanges, by the reason. */
  readonly passedOver = new Map<string, number>()
  readonly unmatched = new Unmatched()
  /** For each operation, its exchanges by documented status, or under '' for any other. */
  readonly seen = new Map<Operation, Map<string, number>>()

  constructor(readonly findings: Findings) {}
}

/** Those that the description is about. `DriftOptions.isOwnHost` gives the rule. */
export function ownHosts(
  hosts: ReadonlyMap<string, HostTally>,
  description: Description,
  isOwnHost?: (host: string) => boolean,
): HostTally[] {
  const all = [...hosts]
  if (isOwnHost) return all.flatMap(([host, tally]) => (isOwnHost(host) ? [tally] : []))
  const named = new Set(description.allServers.map(({ host }) => host))
  const tests: ((host: string, tally: HostTally) => boolean)[] = [
    (host) => named.has(host),
    (_host, { seen }) => seen.size > 0,
    () => true,
  ]
  const test = tests.find((each) => all.some(([host, tally]) => host !== '' && each(host, tally)))
  return all.filter(([host, tally]) => host === '' || test?.(host, tally)).map(([, tally]) => tally)
}

export function coverageOf(
  own: readonly HostTally[],
  description: Description,
  ignored: Ignored,
): DriftReport['coverage'] {
  const operations = description.operations.filter(({ template }) => !ignored.hasPath(template))
  const details = operations.map((operation): OperationCoverage => {
    const counts = own.flatMap(({ seen }) => seen.get(operation) ?? [])
    const statuses = [...description.responses(operation).keys()]
    return {
      operation: operationLabel(operation),
      exchanges: sum(counts.flatMap((each) => [...each.values()])),
      responses: statuses.map((status) => ({ status, seen: counts.some((each) => each.has(status)) })),
    }
  })
  const responses = details.flatMap((detail) => detail.responses)
  return {
    operations: { seen: details.filter(({ exchanges }) => exchanges > 0).length, total: details.length },
    responses: { seen: responses.filter(({ seen }) => seen).length, total: responses.length },
    details,
  }
}
