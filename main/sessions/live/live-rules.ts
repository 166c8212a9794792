import type { IdentifiedRule } from '../../../shared/rules/rule'
import { RuleSet } from '../../capture/rules/rule-set'
import type { RuleControl } from './control'
import type { FileRules, FollowOptions } from './followed-rules'

export interface RuleOptions {
  /** The session's own, for a capture in the window. */
  rules?: IdentifiedRule[]
  /** A file to take the rules from instead, and to follow. */
  rulesFile?: string
}

/** The rules of a running capture, and the window's way to them. */
export class LiveRules {
  readonly set = new RuleSet()
  readonly #following = new AbortController()
  #file: FileRules | undefined

  async load(
    { rules = [], rulesFile }: RuleOptions,
    listeners: Omit<FollowOptions, 'signal'>,
  ): Promise<void> {
    if (rulesFile === undefined) return this.set.set(rules)
    const { followRules } = await import('./followed-rules')
    this.#file = await followRules(rulesFile, this.set, { ...listeners, signal: this.#following.signal })
  }

  /** Paused exchanges are refused, since nobody has let them go on. */
  close(): void {
    this.#following.abort()
    this.set.pauses.close()
  }

  control(): RuleControl {
    const { pauses, hits } = this.set
    return {
      setRules: (rules) => this.set.set(rules),
      fileRules: () => ({
        ...this.#file,
        rules: this.#file?.rules.map((each) => ({ ...each, hits: hits.get(each.id) ?? 0 })) ?? [],
      }),
      listPaused: () => pauses.list(),
      readPaused: (id) => pauses.read(id),
      resume: (id, decision) => pauses.decide(id, decision),
    }
  }
}
