import { createHash } from 'node:crypto'
import { resolve } from 'node:path'
import { toWharfError } from '../../../shared/errors'
import { plural } from '../../../shared/format'
import { labelOf, type IdentifiedRule, type Rule } from '../../../shared/rules/rule'
import type { Mistake } from '../../../shared/spec-problems'
import type { RuleSet } from '../../capture/rules/rule-set'
import { readRulesFile, riskOf } from '../../workflows/rules-file'
import { watch } from '../../workflows/watch'

/** An editor may empty a file before it writes it. */
const DEBOUNCE_MS = 100

export interface FileRules {
  /** Absolute. */
  file: string
  rules: IdentifiedRule[]
  /** What is wrong with the file as it is now. `rules` are then the last good ones. */
  problem?: string
}

export interface FollowOptions {
  signal: AbortSignal
  onNote?(message: string): void
  onWarning?(message: string): void
}

/** Keeps `ruleSet`, and the result, up to date with a rules file. It fails only if the file is faulty at the start. */
export async function followRules(
  file: string,
  ruleSet: RuleSet,
  { signal, onNote, onWarning }: FollowOptions,
): Promise<FileRules> {
  const state: FileRules = { file: resolve(file), rules: [] }
  const read = async (): Promise<void> => {
    state.rules = identified(await readRulesFile(file, { check: mistakesWithoutWindow, onWarning }))
    state.problem = undefined
    const active = state.rules.filter(({ rule }) => rule.enabled !== false)
    onNote?.(`Applying ${plural(active.length, 'rule')} from ${file}.`)
    for (const { rule } of active) {
      const risk = await riskOf(rule, file)
      if (risk) onWarning?.(`The rule “${labelOf(rule)}” ${risk}.`)
    }
  }
  const changes = watch(() => [file], { debounceMs: DEBOUNCE_MS, signal })
  await changes.next()
  await read()
  ruleSet.set(state.rules)
  void (async () => {
    while (!(await changes.next()).done) {
      await read().catch((thrown) => {
        state.problem = toWharfError(thrown).message
        onWarning?.(`${state.problem}\nThe rules stay as they were.`)
      })
      ruleSet.set(state.rules)
    }
  })()
  return state
}

function mistakesWithoutWindow({ pause, enabled }: Rule): Mistake[] {
  const message =
    'Only the window can pause, since nobody could let the exchange go on here. Import this file there, or give the rule “enabled: false”.'
  return pause && enabled !== false ? [[['pause'], message]] : []
}

/** A rule is known by what it says, so that it keeps its hits while others in the file change. */
function identified(rules: Rule[]): IdentifiedRule[] {
  const copies = new Map<string, number>()
  return rules.map((rule) => {
    const hash = createHash('sha1').update(JSON.stringify(rule)).digest('base64url')
    copies.set(hash, (copies.get(hash) ?? 0) + 1)
    return { id: `${hash}.${copies.get(hash)}`, rule }
  })
}
