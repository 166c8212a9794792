import { DriftCheck } from '../openapi/drift/drift'
import { hostMatcher } from '../traffic/selection'
import type { Selection, Traffic } from './traffic'

/** Holds all of the traffic against a description. The result gives the report, and the edits that accept a finding. */
export async function checkDrift(
  document: object,
  traffic: Traffic,
  { hosts }: Pick<Selection, 'hosts'> = {},
): Promise<DriftCheck> {
  const check = new DriftCheck(document, { isOwnHost: hosts && hostMatcher(hosts) })
  for await (const batch of traffic.exchanges())
    for (const { exchange, seq } of batch) check.add(exchange, seq)
  return check
}
