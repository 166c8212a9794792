import { z } from 'zod'
import { MAX_RECORDED_BODY_BYTES } from '../exchange'
import type { PausedDecision, PausedExchange, PausedMessage } from '../rules/paused'
import type { Rule } from '../rules/rule'
import { call } from './define'
import { sessionRef } from './sessions'

const body = z.string().max(MAX_RECORDED_BODY_BYTES)
const headerChanges = z.record(
  z.string(),
  z.union(
    [z.string(), z.array(z.string()), z.null()],
    'must be text, a list of texts, or null to remove the header',
  ),
)

/** The shape of a rule. `mistakesInRule` checks what it says. */
export const ruleSchema = z.strictObject({
  name: z.string().max(200).optional(),
  enabled: z.boolean().optional(),
  match: z.string().max(2000),
  respond: z
    .strictObject({
      status: z.number().optional(),
      headers: headerChanges.optional(),
      body: body.optional(),
      file: z.string().optional(),
    })
    .optional(),
  forward: z.string().max(2000).optional(),
  requestHeaders: headerChanges.optional(),
  requestBody: body.optional(),
  status: z.number().optional(),
  responseHeaders: headerChanges.optional(),
  responseBody: body.optional(),
  delay: z.string().optional(),
  throttle: z.string().optional(),
  cut: z.enum(['request', 'response']).optional(),
  pause: z.enum(['request', 'response', 'both']).optional(),
}) satisfies z.ZodType<Rule>

const edit = z
  .object({
    method: z.string().max(100),
    url: z.string().max(100_000),
    status: z.number(),
    headers: z.array(z.tuple([z.string(), z.string()]).readonly()).max(1000),
    body,
  })
  .partial()

const decision = z.discriminatedUnion('action', [
  z.object({ action: z.literal('continue'), edit: edit.optional() }),
  z.object({ action: z.literal('answer'), edit }),
  z.object({ action: z.literal('abort') }),
]) satisfies z.ZodType<PausedDecision>

/** What the panel shows of a rule. */
export interface RuleRow {
  id: string
  name?: string
  match: string
  isEnabled: boolean
  steps: string[]
  hits: number
}

export interface RuleList {
  rules: RuleRow[]
  /** Present while the command line records the session. `rules` are then those of its `--rules` file, if any. */
  commandLine?: { file?: string; problem?: string }
}

const idInSession = sessionRef.extend({ id: z.string() })

/** Changes take effect at once in a capture that the window started. */
export interface RuleImport {
  added: number
  /** How many the session had already. */
  known: number
  /** A sentence for each added rule that waits to be switched on, with the reason. */
  switchedOff: string[]
}

export const ruleCalls = {
  'rules:list': call(sessionRef).returns<RuleList>(),
  'rules:get': call(idInSession).returns<Rule>(),
  /** Without `id`, it adds the rule at the end. Gives the id. */
  'rules:save': call(sessionRef.extend({ id: z.string().optional(), rule: ruleSchema })).returns<string>(),
  'rules:enable': call(idInSession.extend({ isEnabled: z.boolean() })).returns<void>(),
  'rules:move': call(idInSession.extend({ to: z.int().min(0) })).returns<void>(),
  'rules:remove': call(idInSession).returns<void>(),
  /** Adds those rules of a file that the session does not have yet. */
  'rules:import': call(sessionRef.extend({ file: z.string() })).returns<RuleImport>(),
  'rules:export': call(sessionRef.extend({ file: z.string() })).returns<void>(),
  /** Of all the window's captures, oldest first. */
  'rules:paused': call(z.void()).returns<(PausedExchange & { sessionId: string })[]>(),
  /** Fails, saying why, if the exchange waits no longer. */
  'rules:readPaused': call(idInSession).returns<PausedMessage>(),
  'rules:resume': call(idInSession.extend({ decision })).returns<void>(),
}

export interface RuleEvents {
  'rules:changed': { sessionId: string }
}
