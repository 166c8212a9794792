import { Plus, X } from 'lucide-react'
import { useRef, useState, type ReactNode } from 'react'
import { WharfError } from '../../shared/errors'
import type { Entry } from '../../shared/storage'
import { call } from '../engine/client'
import { useCall } from '../engine/use-call'
import { Button, IconButton } from '../ui/button'
import { Dialog, showDialog } from '../ui/dialog'
import { Banner } from '../ui/feedback'
import { Field, SelectField, TextField } from '../ui/fields'
import { showToast } from '../ui/toasts'
import { nameOfKey } from '../locations/places'

interface Item {
  folder: string
  key: string
}

const LIFETIMES = [
  { value: '900', label: '15 minutes' },
  { value: '3600', label: '1 hour' },
  { value: '86400', label: '1 day' },
  { value: '604800', label: '7 days' },
]
const METHODS = [
  { value: 'GET', label: 'Download it' },
  { value: 'PUT', label: 'Replace it, with a PUT' },
] as const

export async function editMetadata(item: Item): Promise<void> {
  const entry = await call('storage:stat', item)
  await showDialog((close) => <MetadataDialog item={item} entry={entry} close={close} />)
}

export function shareLink(item: Item): Promise<void> {
  return showDialog((close) => <LinkDialog item={item} close={close} />)
}

function MetadataDialog({ item, entry, close }: { item: Item; entry: Entry; close(): void }): ReactNode {
  const [contentType, setContentType] = useState(entry.contentType ?? '')
  const [pairs, setPairs] = useState(Object.entries(entry.metadata ?? {}))
  const addButton = useRef<HTMLButtonElement>(null)
  function removePair(index: number): void {
    setPairs(pairs.toSpliced(index, 1))
    addButton.current?.focus()
  }
  async function run(): Promise<void> {
    const filled = pairs
      .map(([name, value]) => [name.trim(), value] as const)
      .filter(([name, value]) => name || value)
    if (filled.some(([name]) => name === '')) throw new WharfError('bad-input', 'Every value needs a name.')
    if (new Set(filled.map(([name]) => name.toLowerCase())).size < filled.length) {
      throw new WharfError('bad-input', 'Each name can be used only once.')
    }
    await call('storage:setProperties', {
      ...item,
      contentType: contentType.trim() || undefined,
      metadata: Object.fromEntries(filled),
    })
    close()
  }
  return (
    <Dialog
      title="Edit metadata"
      description={nameOfKey(item.key)}
      width={500}
      onClose={close}
      action={{ label: 'Save', run }}
    >
      <TextField
        label="Content type"
        placeholder="application/octet-stream"
        value={contentType}
        onChange={setContentType}
      />
      {pairs.map(([name, value], index) => (
        <div key={index} className="row">
          <input
            className="input"
            aria-label={`Name ${index + 1}`}
            placeholder="Name"
            spellCheck={false}
            autoFocus={name === ''}
            value={name}
            onChange={({ target }) => setPairs(pairs.with(index, [target.value, value]))}
          />
          <input
            className="input"
            aria-label={`Value ${index + 1}`}
            placeholder="Value"
            spellCheck={false}
            value={value}
            onChange={({ target }) => setPairs(pairs.with(index, [name, target.value]))}
          />
          <IconButton icon={X} label={`Remove ${name || 'this field'}`} onClick={() => removePair(index)} />
        </div>
      ))}
      <div>
        <Button ref={addButton} icon={Plus} onClick={() => setPairs([...pairs, ['', '']])}>
          Add a field
        </Button>
      </div>
    </Dialog>
  )
}

function LinkDialog({ item, close }: { item: Item; close(): void }): ReactNode {
  const [method, setMethod] = useState<'GET' | 'PUT'>('GET')
  const [seconds, setSeconds] = useState('3600')
  const link = useCall(
    'storage:link',
    { ...item, method, expiresInSeconds: Number(seconds) },
    { keepPrevious: true },
  )
  async function run(): Promise<void> {
    await navigator.clipboard.writeText(link.data!)
    showToast({ message: 'The link has been copied.' })
    close()
  }
  return (
    <Dialog
      title="Signed link"
      description={nameOfKey(item.key)}
      width={500}
      onClose={close}
      action={{ label: 'Copy link', disabled: !link.data || link.isStale, run }}
    >
      <div className="settings-grid">
        <SelectField
          label="Anyone who has it can"
          value={method}
          options={METHODS}
          onChange={(chosen) => setMethod(chosen)}
        />
        <SelectField label="For" value={seconds} options={LIFETIMES} onChange={setSeconds} />
      </div>
      {link.error ? (
        <Banner tone="danger">{link.error.message}</Banner>
      ) : (
        <Field label="Link">
          {(control) => (
            <textarea
              className="input mono signed-link"
              rows={8}
              readOnly
              {...control}
              value={link.data ?? ''}
              onFocus={({ target }) => target.select()}
            />
          )}
        </Field>
      )}
    </Dialog>
  )
}
