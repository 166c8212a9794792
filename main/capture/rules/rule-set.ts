import { isResponseRule, labelOf, requestStepsOf, type IdentifiedRule } from '../../../shared/rules/rule'
import type { StepSource } from '../proxy/steps'
import type { ActiveRule } from './changes'
import { compileMatch, requestRow } from './match'
import { Pauses } from './pauses'
import { RuleSteps } from './rule-steps'

/** The rules of one running proxy. An exchange keeps those that it began under. */
export class RuleSet {
  readonly pauses = new Pauses()
  /** By id. */
  readonly hits = new Map<string, number>()
  #active: ActiveRule[] = []
  #changes = 0

  /** Rises whenever a rule is hit or changed, and whenever a paused exchange comes or goes. */
  get revision(): number {
    return this.#changes + this.pauses.revision
  }

  /** The rules must be free of mistakes. */
  set(rules: readonly IdentifiedRule[]): void {
    this.#changes++
    this.#active = rules
      .filter(({ rule }) => rule.enabled !== false)
      .map(({ id, rule }) => ({
        rule,
        label: labelOf(rule),
        matcher: compileMatch(rule.match),
        isResponseRule: isResponseRule(rule),
        countHit: () => {
          this.hits.set(id, (this.hits.get(id) ?? 0) + 1)
          this.#changes++
        },
      }))
  }

  readonly steps: StepSource = (exchange, isUpgrade) => {
    if (this.#active.length === 0) return undefined
    const row = requestRow(exchange)
    const possible: ActiveRule[] = []
    for (const each of this.#active)
      if (each.matcher.address(row) && (each.isResponseRule || each.matcher.head(row))) possible.push(each)
    const rules = isUpgrade ? possible.map(forHandshake).filter(actsOnRequest) : possible
    return rules.length > 0 ? new RuleSteps(exchange, row, rules, this.pauses) : undefined
  }
}

function forHandshake(active: ActiveRule): ActiveRule {
  return { ...active, rule: { ...active.rule, requestBody: undefined } }
}

function actsOnRequest({ rule, isResponseRule: waits }: ActiveRule): boolean {
  return !waits && Boolean(rule.respond || rule.delay || requestStepsOf(rule).length > 0)
}
