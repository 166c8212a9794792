import { useState, type ReactNode } from 'react'
import { DEFAULT_CAPTURE_PORT, isLive } from '../../shared/captures'
import { withPortAdvice } from '../../shared/hosts'
import { call } from '../engine/client'
import { loadSessions, openSession, useSessions } from '../sessions/store'
import { Dialog, showDialog } from '../ui/dialog'
import { Choice, Segmented, TextField } from '../ui/fields'
import { Section } from '../ui/section'
import { stopCapture } from './actions'
import { describeMore, MoreOptions } from './more-options'
import { formFrom, settingsFrom, type FieldsProps, type StartForm } from './start-form'
import { captureOf, loadCaptures, useCaptures } from './store'

const MODES = [
  { value: 'reverse', label: 'One API' },
  { value: 'forward', label: 'A browser or program' },
] as const

export function showStartDialog(sessionId?: string, preset?: Partial<StartForm>): Promise<void> {
  return showDialog((close) => <StartDialog sessionId={sessionId} preset={preset} close={close} />)
}

/** A session reuses its last settings. A first capture takes an unused port, and stores exchanges if its session does. */
function initialForm(sessionId: string | undefined): StartForm {
  const earlier = captureOf(sessionId)?.settings
  if (earlier) return formFrom(earlier, earlier.target ? 'reverse' : 'forward')
  const taken = useCaptures
    .getState()
    .captures.filter(isLive)
    .map(({ url }) => Number(new URL(url).port))
  let port = DEFAULT_CAPTURE_PORT
  while (taken.includes(port)) port++
  const session = useSessions.getState().sessions?.find(({ id }) => id === sessionId)
  return formFrom({ port, keepBodies: Boolean(session?.exchangeCount) }, 'reverse')
}

interface StartDialogProps {
  sessionId?: string
  preset?: Partial<StartForm>
  close(): void
}

function StartDialog({ sessionId, preset, close }: StartDialogProps): ReactNode {
  const [form, setForm] = useState(() => ({ ...initialForm(sessionId), ...preset }))
  const [isRestart] = useState(() => isLive(captureOf(sessionId)))
  const change = (fields: Partial<StartForm>): void => setForm((latest) => ({ ...latest, ...fields }))
  const isReverse = form.mode === 'reverse'

  async function start(): Promise<void> {
    const settings = settingsFrom(form)
    if (isRestart && isLive(captureOf(sessionId))) await stopCapture(sessionId!)
    const capture = await call('capture:start', {
      settings,
      password: form.password || undefined,
      sessionId,
      name: form.name,
    }).catch(withPortAdvice('Choose another, or leave it empty for any free one.'))
    await Promise.all([loadSessions(), loadCaptures()])
    close()
    openSession(capture.sessionId, 'traffic')
  }

  return (
    <Dialog
      title={sessionId ? 'Record into this session' : 'Record live traffic'}
      description={isRestart && 'The proxy starts again with these settings. What it has recorded stays.'}
      width={560}
      onClose={close}
      action={{ label: 'Start recording', disabled: isReverse && form.target.trim() === '', run: start }}
    >
      <Segmented
        label="What to record"
        value={form.mode}
        options={MODES}
        onChange={(mode) => change({ mode })}
      />
      <div className="start-address">
        {isReverse ? (
          <TextField
            label="API address"
            hint="A reverse proxy: your client calls Wharf in place of this address."
            placeholder="https://api.example.com"
            autoFocus={!sessionId}
            value={form.target}
            onChange={(target) => change({ target })}
          />
        ) : (
          <TextField
            label="Hosts to record"
            hint="A forward proxy, which also reads HTTPS. Other hosts pass untouched."
            placeholder="Every host, or a list: api.example.com, *.example.org"
            value={form.include}
            onChange={(include) => change({ include })}
          />
        )}
        <TextField
          label="Proxy port"
          placeholder="Any"
          inputMode="numeric"
          value={form.port}
          onChange={(port) => change({ port })}
        />
      </div>
      <Privacy form={form} change={change} />
      <Network form={form} change={change} />
      <div className="start-more">
        <Section title="More options" note={describeMore(form)} startClosed>
          <MoreOptions form={form} change={change} canName={!sessionId} />
        </Section>
      </div>
    </Dialog>
  )
}

function Privacy({ form, change }: FieldsProps): ReactNode {
  return (
    <fieldset className="start-privacy">
      <legend>What is saved to disk</legend>
      <Choice
        type="radio"
        name="privacy"
        label="Schema only"
        hint="Paths, field names and types. No bodies, values or credentials. Recent exchanges are shown from memory."
        checked={!form.keepBodies}
        onChange={() => change({ keepBodies: false })}
      />
      <Choice
        type="radio"
        name="privacy"
        label="Keep exchanges"
        hint="Whole requests and responses, to inspect and export later. Credentials are masked."
        checked={form.keepBodies}
        onChange={() => change({ keepBodies: true })}
      />
    </fieldset>
  )
}

function Network({ form, change }: FieldsProps): ReactNode {
  return (
    <>
      <Choice
        label="Let a phone or another computer connect"
        hint="For networks that you trust. Every client then needs a password, local ones too."
        checked={form.isOnNetwork}
        onChange={(isOnNetwork) => change({ isOnNetwork })}
      />
      {form.isOnNetwork && (
        <div className="start-pair">
          <TextField
            label="Listen on"
            placeholder="Every address of this computer"
            value={form.address}
            onChange={(address) => change({ address })}
          />
          <TextField
            label="Password"
            type="password"
            placeholder="A new one at each start"
            value={form.password}
            onChange={(password) => change({ password })}
          />
        </div>
      )}
    </>
  )
}
