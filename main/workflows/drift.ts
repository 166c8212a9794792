import { DriftCheck, type DriftOptions } from '../openapi/drift/drift'
import type { IgnoreRules } from '../openapi/drift/ignore'
import { hostMatcher } from '../traffic/selection'
import type { Selection, Traffic } from './traffic'

export type CheckDriftOptions = Pick<Selection, 'hosts'> & Omit<DriftOptions, 'isOwnHost'>

/**
 * Holds all of the traffic against a description. `options.corrections` come after the traffic's own,
 * and `options.ignore` takes the place of its project's.
 */
export async function checkDrift(
  document: object,
  traffic: Traffic,
  options: CheckDriftOptions = {},
): Promise<DriftCheck> {
  const check = new DriftCheck(document, driftOptionsFor(traffic, options))
  await traffic.rereadable(async (source) => {
    for await (const batch of options.masker ? [] : source.exchanges())
      for (const { exchange } of batch) check.learnSecrets(exchange)
    for await (const batch of source.exchanges())
      for (const { exchange, seq } of batch) check.add(exchange, seq)
  })
  return check
}

export function driftOptionsFor(
  traffic: Traffic,
  { hosts, corrections = [], ignore = ignoreRulesOf(traffic), ...options }: CheckDriftOptions,
): DriftOptions {
  return {
    ...options,
    ignore,
    secrets: [...traffic.project.secrets, ...(options.secrets ?? [])],
    isOwnHost: hosts && hostMatcher(hosts),
    corrections: [...traffic.corrections, ...corrections],
  }
}

/** What its project ignores, and what that lists as deleted. */
export function ignoreRulesOf({ project }: Traffic): IgnoreRules {
  return { ...project.ignore, deleted: project.deleted }
}

export function joinIgnoreRules(...all: IgnoreRules[]): IgnoreRules {
  return {
    paths: all.flatMap(({ paths = [] }) => paths),
    parameters: all.flatMap(({ parameters = [] }) => parameters),
    kinds: all.flatMap(({ kinds = [] }) => kinds),
    findings: all.flatMap(({ findings = [] }) => findings),
    deleted: all.flatMap(({ deleted = [] }) => deleted),
  }
}
