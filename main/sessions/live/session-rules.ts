import { isDeepStrictEqual } from 'node:util'
import pLimit from 'p-limit'
import type { RuleImport, RuleList, RuleRow } from '../../../shared/calls/rules'
import { isLive } from '../../../shared/captures'
import { WharfError } from '../../../shared/errors'
import type { PausedDecision, PausedExchange, PausedMessage } from '../../../shared/rules/paused'
import { describeSteps, labelOf, type Rule } from '../../../shared/rules/rule'
import { perEngine, type EngineContext } from '../../base/context'
import { mistakesHere, readRulesFile, riskOf, writeRulesFile } from '../../workflows/rules-file'
import { captureOf, listCaptures, type StoredCapture } from '../store/captures'
import {
  addRules,
  changeRule,
  getRule,
  listRules,
  moveRule,
  removeRule,
  type CountedRule,
} from '../store/rules'
import { callCapture, type ControlAddress } from './control'

export const sessionRules: (engine: EngineContext) => SessionRules = perEngine(
  (engine) => new SessionRules(engine),
)

/** The stored rules of sessions, kept in step with the captures that apply them, and the exchanges that they pause. */
class SessionRules {
  readonly #engine: EngineContext
  /** Keeps an earlier list from overtaking a later one on its way to a proxy. */
  readonly #inTurn = pLimit(1)

  constructor(engine: EngineContext) {
    this.#engine = engine
  }

  async list(sessionId: string): Promise<RuleList> {
    const { database } = this.#engine
    const capture = captureOf(database, sessionId)
    // A capture that does not answer is stopping or was killed.
    const followed =
      isLive(capture) && capture!.startedBy === 'command-line'
        ? await callCapture(capture!.control, 'fileRules').catch(() => undefined)
        : undefined
    if (!followed) return { rules: listRules(database, sessionId).map(toRow) }
    const { rules, ...commandLine } = followed
    return { rules: rules.map(toRow), commandLine }
  }

  get(sessionId: string, id: string): Rule {
    return getRule(this.#engine.database, sessionId, id)
  }

  async save(sessionId: string, rule: Rule, id?: string): Promise<string> {
    const { database } = this.#engine
    const mistakes = await mistakesHere(rule)
    if (mistakes.length > 0)
      throw new WharfError('bad-input', mistakes.map(([, message]) => message).join('\n'))
    if (id === undefined) [id] = addRules(database, sessionId, [rule])
    else changeRule(database, sessionId, id, () => rule)
    await this.#apply(sessionId)
    return id!
  }

  enable(sessionId: string, id: string, isEnabled: boolean): Promise<void> {
    changeRule(this.#engine.database, sessionId, id, (rule) => ({ ...rule, enabled: isEnabled && undefined }))
    return this.#apply(sessionId)
  }

  move(sessionId: string, id: string, to: number): Promise<void> {
    moveRule(this.#engine.database, sessionId, id, to)
    return this.#apply(sessionId)
  }

  remove(sessionId: string, id: string): Promise<void> {
    removeRule(this.#engine.database, sessionId, id)
    return this.#apply(sessionId)
  }

  /** A risky rule comes switched off, since it would act before the user has seen it. */
  async import(sessionId: string, file: string): Promise<RuleImport> {
    const { database } = this.#engine
    const rules = await readRulesFile(file)
    const stored = listRules(database, sessionId)
    const isSame = (one: Rule, other: Rule): boolean =>
      isDeepStrictEqual({ ...one, enabled: true }, { ...other, enabled: true })
    const added = rules.filter((rule) => !stored.some((each) => isSame(each.rule, rule)))
    const switchedOff: string[] = []
    for (const rule of added) {
      const risk = await riskOf(rule, file)
      if (!risk) continue
      rule.enabled = false
      switchedOff.push(`“${labelOf(rule)}” is switched off, since it ${risk}.`)
    }
    addRules(database, sessionId, added)
    await this.#apply(sessionId)
    return { added: added.length, known: rules.length - added.length, switchedOff }
  }

  export(sessionId: string, file: string): Promise<void> {
    return writeRulesFile(
      file,
      listRules(this.#engine.database, sessionId).map(({ rule }) => rule),
    )
  }

  async paused(): Promise<(PausedExchange & { sessionId: string })[]> {
    const lists = listCaptures(this.#engine.database)
      .filter(appliesStoredRules)
      .map(async ({ sessionId, control }) =>
        (await callCapture(control, 'listPaused').catch(() => [])).map((paused) => ({
          ...paused,
          sessionId,
        })),
      )
    return (await Promise.all(lists)).flat().sort((a, b) => a.since - b.since)
  }

  async readPaused(sessionId: string, id: string): Promise<PausedMessage> {
    return callCapture(this.#controlOfPaused(sessionId), 'readPaused', id)
  }

  async resume(sessionId: string, id: string, decision: PausedDecision): Promise<void> {
    await callCapture(this.#controlOfPaused(sessionId), 'resume', id, decision)
  }

  #controlOfPaused(sessionId: string): ControlAddress {
    const capture = captureOf(this.#engine.database, sessionId)
    if (!isLive(capture))
      throw new WharfError('not-found', 'The capture stopped while this exchange was paused.')
    return capture!.control
  }

  #apply(sessionId: string): Promise<void> {
    const { database } = this.#engine
    const running = (): StoredCapture | undefined => [captureOf(database, sessionId)].find(appliesStoredRules)
    return this.#inTurn(async () => {
      try {
        const capture = running()
        if (capture) await callCapture(capture.control, 'setRules', listRules(database, sessionId))
      } catch (thrown) {
        if (running()) throw thrown
      } finally {
        this.#engine.emit('rules:changed', { sessionId })
      }
    })
  }
}

function appliesStoredRules(capture: StoredCapture | undefined): boolean {
  return isLive(capture) && capture!.startedBy === 'window'
}

function toRow({ id, rule, hits }: CountedRule): RuleRow {
  return {
    id,
    name: rule.name,
    match: rule.match,
    isEnabled: rule.enabled !== false,
    steps: describeSteps(rule),
    hits,
  }
}
