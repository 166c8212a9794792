import { Plus } from 'lucide-react'
import { useState, type ReactNode } from 'react'
import { isLive } from '../../shared/captures'
import type { Exchange } from '../../shared/exchange'
import { formatCount, plural } from '../../shared/format'
import { ruleFromExchange } from '../../shared/rules/from-exchange'
import { mistakesInRule } from '../../shared/rules/mistakes'
import { isResponseRule, type Rule } from '../../shared/rules/rule'
import { MASK } from '../../shared/secrets/formats'
import { captureOf } from '../capture/store'
import { call } from '../engine/client'
import { useCall } from '../engine/use-call'
import { openSession } from '../sessions/store'
import { Button } from '../ui/button'
import { Dialog, showDialog } from '../ui/dialog'
import { Banner } from '../ui/feedback'
import { TextField } from '../ui/fields'
import { Menu } from '../ui/menu'
import { showToast } from '../ui/toasts'
import { useDebounced } from '../ui/use-debounced'
import { formOf, ruleOf, type RuleForm, type StepKey } from './rule-form'
import { Mistake, StepFields, STEPS } from './step-fields'

const STEP_KEYS = Object.keys(STEPS) as StepKey[]
const TYPING_MS = 300

interface RuleDraft {
  sessionId: string
  /** Absent for a new rule. */
  id?: string
  rule: Rule
  warning?: string
}

/** Gives whether it was saved. */
export async function showRuleDialog(draft: RuleDraft): Promise<boolean> {
  return (await showDialog<true>((close) => <RuleDialog {...draft} close={close} />)) ?? false
}

export async function showRuleFrom(sessionId: string, exchange: Exchange): Promise<void> {
  const { body } = exchange.response
  const warning =
    body && (body.encoding || body.truncated || body.text === undefined)
      ? 'The recorded body is binary or not whole, so it is left out. Type one, or answer from a file.'
      : body?.text?.includes(MASK)
        ? `Secrets in the recorded body are masked, so the client would get ${MASK} in their place.`
        : undefined
  if (!(await showRuleDialog({ sessionId, rule: ruleFromExchange(exchange), warning }))) return
  const capture = captureOf(sessionId)
  const isApplied = isLive(capture) && capture!.startedBy === 'window'
  showToast({
    message: isApplied ? 'The rule is on.' : 'The rule will apply when this window records into the session.',
    action: { label: 'Show rules', run: () => openSession(sessionId, 'rules') },
  })
}

function RuleDialog({
  sessionId,
  id,
  rule,
  warning,
  close,
}: RuleDraft & { close(isSaved?: true): void }): ReactNode {
  const [form, setForm] = useState(() => formOf(rule))
  const change = (fields: Partial<RuleForm>): void => setForm((latest) => ({ ...latest, ...fields }))
  // A half-typed term is no mistake yet.
  const settled = readable(useDebounced(form, TYPING_MS))
  const mistakes = settled ? mistakesInRule(settled) : []
  const mistakeAt = (key: keyof Rule): string | undefined => mistakes.find(([path]) => path[0] === key)?.[1]
  const steps = STEP_KEYS.filter((key) => form[key] !== undefined)
  const inMatch = mistakeAt('match')

  async function save(): Promise<void> {
    await call('rules:save', { sessionId, id, rule: ruleOf(form) })
    close(true)
  }

  return (
    <Dialog
      title={id ? 'Edit the rule' : 'New rule'}
      width={680}
      onClose={() => close()}
      action={{ label: id ? 'Save' : 'Add the rule', disabled: steps.length === 0, run: save }}
    >
      {warning && form.respond !== undefined && <Banner tone="warning">{warning}</Banner>}
      <div className="rule-heading">
        <TextField
          label="Match"
          className="input mono"
          placeholder="method:GET path:/flags"
          value={form.match}
          onChange={(match) => change({ match })}
          hint={inMatch ? <Mistake>{inMatch}</Mistake> : <MatchHint sessionId={sessionId} rule={settled} />}
        />
        <TextField
          label="Name"
          placeholder="Optional"
          value={form.name}
          onChange={(name) => change({ name })}
        />
      </div>
      {steps.map((step) => (
        <StepFields
          key={step}
          step={step}
          mistake={form[step] ? mistakeAt(step) : undefined}
          form={form}
          change={change}
        />
      ))}
      <div className="row">
        <Menu
          items={STEP_KEYS.filter((key) => !steps.includes(key)).map((key) => ({
            label: STEPS[key].action,
            run: () => change({ [key]: STEPS[key].initial ?? '' }),
          }))}
        >
          <Button icon={Plus} disabled={steps.length === STEP_KEYS.length}>
            Add a step
          </Button>
        </Menu>
      </div>
    </Dialog>
  )
}

/** Saving says which line of headers is wrong. */
function readable(form: RuleForm): Rule | undefined {
  try {
    return ruleOf(form)
  } catch {
    return undefined
  }
}

function MatchHint({ sessionId, rule }: { sessionId: string; rule: Rule | undefined }): ReactNode {
  const args = rule?.match ? { sessionId, filter: rule.match, offset: 0, limit: 1 } : null
  const { data } = useCall('traffic:page', args)
  if (!rule?.match) return 'A filter, as in the traffic list. Left empty, it matches every request.'
  const count = data && `${formatCount(data.matching)}${data.searched === undefined ? '' : ' or more'}`
  return [
    isResponseRule(rule) ? 'Tested when the response arrives.' : 'Tested before the request is sent.',
    data?.total ? `It lists ${count} of ${plural(data.total, 'recorded exchange')}.` : '',
  ].join(' ')
}
