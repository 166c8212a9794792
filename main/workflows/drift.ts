import { DriftCheck, type DriftOptions } from '../openapi/drift/drift'
import { hostMatcher } from '../traffic/selection'
import type { Selection, Traffic } from './traffic'

export type CheckDriftOptions = Pick<Selection, 'hosts'> & Omit<DriftOptions, 'isOwnHost'>

/** Holds all of the traffic against a description. `options.corrections` come after the traffic's own. */
export async function checkDrift(
  document: object,
  traffic: Traffic,
  options: CheckDriftOptions = {},
): Promise<DriftCheck> {
  const check = new DriftCheck(document, driftOptionsFor(traffic, options))
  for await (const batch of traffic.exchanges())
    for (const { exchange, seq } of batch) check.add(exchange, seq)
  return check
}

export function driftOptionsFor(
  traffic: Traffic,
  { hosts, corrections = [], ...options }: CheckDriftOptions,
): DriftOptions {
  return {
    ...options,
    isOwnHost: hosts && hostMatcher(hosts),
    corrections: [...traffic.corrections, ...corrections],
  }
}
