import { X } from 'lucide-react'
import type { ReactNode } from 'react'
import { isDesktop } from '../engine/client'
import { pickPaths } from '../engine/files'
import { Button, IconButton } from '../ui/button'
import { Segmented, SelectField, TextField } from '../ui/fields'
import { attempt } from '../ui/toasts'
import { CodeField } from './code-field'
import type { RuleForm, StepKey } from './rule-form'

interface Step {
  /** In the menu of steps. */
  action: string
  label: string
  initial?: string
  hint?: string
  placeholder?: string
  rows?: number
  options?: { value: string; label: string }[]
}

const HEADERS = {
  rows: 2,
  placeholder: 'X-Tenant: blue',
  hint: '“Name: value” sets a header, and “-Name” removes it.',
}

export const STEPS: Record<StepKey, Step> = {
  pause: {
    action: 'Pause for editing',
    label: 'Pause',
    initial: 'request',
    options: [
      { value: 'request', label: 'The request, before it is sent' },
      { value: 'response', label: 'The response, before the client gets it' },
      { value: 'both', label: 'Both' },
    ],
  },
  respond: { action: 'Answer from text or a file', label: 'Answer with status', initial: '200' },
  forward: {
    action: 'Forward elsewhere',
    label: 'Forward to',
    placeholder: 'http://localhost:3000',
    hint: 'The request keeps its path and its credentials.',
  },
  requestHeaders: { action: 'Change request headers', label: 'Request headers', ...HEADERS },
  requestBody: { action: 'Replace the request body', label: 'Request body', rows: 5 },
  status: { action: 'Replace the status', label: 'Response status', initial: '500' },
  responseHeaders: {
    action: 'Change response headers',
    label: 'Response headers',
    ...HEADERS,
    placeholder: 'Cache-Control: no-store',
  },
  responseBody: { action: 'Replace the response body', label: 'Response body', rows: 5 },
  delay: { action: 'Delay', label: 'Delay', initial: '2s' },
  throttle: { action: 'Throttle', label: 'Throttle to', initial: '50kB/s' },
  cut: {
    action: 'Cut the connection',
    label: 'Cut',
    initial: 'request',
    options: [
      { value: 'request', label: 'Before the request is sent' },
      { value: 'response', label: 'In the middle of the response' },
    ],
  },
}

const ANSWER_SOURCES = [
  { value: 'text', label: 'Text' },
  { value: 'file', label: 'File' },
] as const

interface FormProps {
  form: RuleForm
  change(fields: Partial<RuleForm>): void
}

export function StepFields({
  step,
  mistake,
  form,
  change,
}: FormProps & { step: StepKey; mistake?: string }): ReactNode {
  const { action, label, hint, placeholder, rows, options } = STEPS[step]
  const field = {
    label,
    hint,
    value: form[step] ?? '',
    onChange: (value: string) => change({ [step]: value }),
  }
  return (
    <div className="rule-step" data-step={step} role="group" aria-label={action}>
      <div className="stack">
        {options ? (
          <SelectField {...field} options={options} />
        ) : rows ? (
          <CodeField {...field} placeholder={placeholder} rows={rows} />
        ) : step === 'respond' ? (
          <AnswerFields form={form} change={change} status={<TextField {...field} inputMode="numeric" />} />
        ) : (
          <TextField {...field} placeholder={placeholder} />
        )}
        {mistake && <Mistake>{mistake}</Mistake>}
      </div>
      <IconButton
        icon={X}
        size="small"
        label="Remove this step"
        onClick={() => change({ [step]: undefined })}
      />
    </div>
  )
}

export function Mistake({ children }: { children: string }): ReactNode {
  return (
    <span className="toned small" data-tone="danger" role="status">
      {children}
    </span>
  )
}

function AnswerFields({ form, change, status }: FormProps & { status: ReactNode }): ReactNode {
  async function choose(): Promise<void> {
    const [answerFile] = await pickPaths({ what: 'file', title: 'Answer from a file' })
    if (answerFile) change({ answerFile })
  }
  return (
    <>
      <div className="rule-line">
        {status}
        <Segmented
          label="Answer from"
          value={form.answerFrom}
          options={ANSWER_SOURCES}
          onChange={(answerFrom) => change({ answerFrom })}
        />
      </div>
      <CodeField
        label="Headers of the answer"
        placeholder="Content-Type is guessed unless it is set here"
        rows={2}
        value={form.answerHeaders}
        onChange={(answerHeaders) => change({ answerHeaders })}
      />
      {form.answerFrom === 'text' ? (
        <CodeField
          label="Body of the answer"
          rows={7}
          value={form.answerBody}
          onChange={(answerBody) => change({ answerBody })}
        />
      ) : (
        <div className="rule-line">
          <TextField
            label="File, read for each request"
            value={form.answerFile}
            onChange={(answerFile) => change({ answerFile })}
          />
          {isDesktop && <Button onClick={() => attempt(choose)}>Choose…</Button>}
        </div>
      )}
    </>
  )
}
