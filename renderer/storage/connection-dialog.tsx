import { KeyRound, PlugZap, ShieldAlert } from 'lucide-react'
import { useEffect, useRef, useState, type ReactNode } from 'react'
import type { JobRef } from '../../shared/calls/jobs'
import type { ConnectionDraft, ConnectionOptions } from '../../shared/calls/storage'
import { toWharfError, WharfError } from '../../shared/errors'
import type { ConnectionInfo, Field, Settings } from '../../shared/storage'
import { call, finished } from '../engine/client'
import { useEngineEvent } from '../engine/use-call'
import { loadConnections } from '../locations/connections'
import { Button } from '../ui/button'
import { Dialog, showDialog } from '../ui/dialog'
import { Banner } from '../ui/feedback'
import { SelectField, TextField } from '../ui/fields'
import { Section } from '../ui/section'
import type { Tone } from '../ui/tone'
import { serviceFor, servicesOf, SET_BY_PROFILE, type Service } from './services'
import { SettingField } from './setting-field'
import './storage.css'

const WIDE_KINDS: Field['kind'][] = ['url', 'file', 'folder', 'locations', 'flag']

/** Returns the name under which the connection was saved. */
export async function showConnectionDialog(saved?: ConnectionInfo): Promise<string | undefined> {
  const options = await call('connections:options')
  return showDialog<string>((close) => <ConnectionDialog options={options} saved={saved} close={close} />)
}

interface ConnectionDialogProps {
  options: ConnectionOptions
  saved?: ConnectionInfo
  close(name?: string): void
}

function ConnectionDialog({ options, saved, close }: ConnectionDialogProps): ReactNode {
  const services = servicesOf(options)
  const [service, setService] = useState<Service>(() => serviceFor(services, saved))
  const [name, setName] = useState(saved?.name ?? '')
  const [settings, setSettings] = useState(saved?.settings ?? service.settings)
  const [test, setTest] = useState<'running' | { tone: Tone; message: string }>()
  const [isSigningIn, setSigningIn] = useState(false)
  const followJob = useCancelledOnClose()
  const follow = <Result,>(job: Promise<JobRef<Result>>): Promise<Result> =>
    followJob(job).finally(() => setSigningIn(false))
  useEngineEvent('connections:signIn', () => setSigningIn(true))
  const { type, caveat, description } = service.type
  const fields = service.type.fields.filter(
    ({ key }) => !settings.profile || !SET_BY_PROFILE.includes(key) || settings[key],
  )
  const isAdvanced = ({ key, advanced = false }: Field): boolean =>
    advanced && !(key === 'profile' && (saved ?? service).settings.profile)

  function checkedDraft(): ConnectionDraft {
    // Without its endpoint, another provider's keys would be sent to Amazon.
    const missing = fields.find(({ key }) => service.required?.includes(key) && !settings[key]?.trim())
    if (missing) throw new WharfError('usage', `${missing.label} is needed for ${service.label}.`)
    return { name, type, settings, editOf: saved?.name }
  }

  function chooseService(label: string): void {
    const next = services.find((each) => each.label === label)!
    setService(next)
    setSettings(next.settings)
    setName(name || (next.name ?? ''))
    setTest(undefined)
  }
  function change(changes: Settings): void {
    setSettings((before) => ({ ...before, ...changes }))
    setTest(undefined)
  }
  async function runTest(): Promise<void> {
    setTest('running')
    try {
      const learnt = await follow(call('connections:test', checkedDraft()))
      const notes = fields.flatMap(({ key, label }) => (learnt[key] ? `${label}: ${learnt[key]}` : []))
      change(learnt)
      setTest({ tone: 'success', message: ['The connection works.', ...notes].join('\n') })
    } catch (thrown) {
      setTest({ tone: 'danger', message: toWharfError(thrown).message })
    }
  }
  async function save(): Promise<void> {
    setTest(undefined)
    await follow(call('connections:save', checkedDraft()))
    await loadConnections()
    close(name.trim())
  }
  const renderFields = (advanced: boolean): ReactNode[] =>
    fields
      .filter((field) => isAdvanced(field) === advanced)
      .map((field) => (
        <div key={field.key} data-wide={WIDE_KINDS.includes(field.kind)}>
          <SettingField
            field={field}
            value={settings[field.key]}
            placeholder={service.placeholders?.[field.key]}
            isSaved={saved?.secretKeys.includes(field.key) ?? false}
            onChange={(value) => change({ [field.key]: value })}
          />
        </div>
      ))

  return (
    <Dialog
      title={saved ? `Edit “${saved.name}”` : 'Add a connection'}
      description={description}
      width={580}
      onClose={close}
      action={{ label: saved ? 'Save' : 'Add', disabled: name.trim() === '', run: save }}
      extra={
        <Button icon={PlugZap} busy={test === 'running'} onClick={() => void runTest()}>
          Test
        </Button>
      }
    >
      <div className="settings-grid">
        {!saved && (
          <SelectField
            label="Service"
            value={service.label}
            options={services.map(({ label }) => ({ value: label, label }))}
            onChange={chooseService}
          />
        )}
        <TextField
          label="Name"
          placeholder="backups"
          hint={
            saved && name !== saved.name
              ? `Sync pairs and scripts that use “${saved.name}:” must be changed too.`
              : undefined
          }
          value={name}
          onChange={setName}
        />
      </div>
      {caveat && <Banner tone="warning">{caveat}</Banner>}
      <div className="settings-grid">{renderFields(false)}</div>
      {fields.some(isAdvanced) && (
        <div className="advanced-settings">
          <Section title="Advanced" startClosed>
            <div className="settings-grid">{renderFields(true)}</div>
          </Section>
        </div>
      )}
      {fields.some(({ kind }) => kind === 'secret') && <SecretsNote {...options} />}
      {isSigningIn && (
        <Banner tone="info">Finish signing in on the page that has opened in your browser.</Banner>
      )}
      {test && test !== 'running' && (
        <div ref={bringIntoView}>
          <Banner tone={test.tone}>{test.message}</Banner>
        </div>
      )}
    </Dialog>
  )
}

function bringIntoView(element: Element | null): void {
  element?.scrollIntoView({ block: 'nearest' })
}

function SecretsNote({ protection, secretsFolder }: ConnectionOptions): ReactNode {
  const isEncrypted = protection === 'keychain'
  return (
    <p className="row hint" title={secretsFolder}>
      {isEncrypted ? <KeyRound /> : <ShieldAlert />}
      {isEncrypted
        ? 'Secrets are encrypted with a key in your system keychain.'
        : 'There is no system keychain: secrets go unencrypted into a file only you can read.'}
    </p>
  )
}

/** Waits for jobs, and cancels those still running when the dialog goes. */
function useCancelledOnClose(): <Result>(job: Promise<JobRef<Result>>) => Promise<Result> {
  const started = useRef<string[]>([])
  useEffect(() => {
    const jobIds = started.current
    return () => jobIds.forEach((jobId) => void call('jobs:cancel', { jobId }).catch(() => {}))
  }, [])
  return async (job) => {
    started.current.push((await job).jobId)
    return finished(job)
  }
}
