import { useState, type ReactNode } from 'react'
import type { Clash, ClashChoice, Row } from '../../shared/calls/storage'
import { formatBytes, plural } from '../../shared/format'
import { Dialog, showDialog } from '../ui/dialog'
import { Choice } from '../ui/fields'
import { formatDateTime, RowIcon } from '../locations/file-columns'
import { nameOfKey } from '../locations/places'

export interface ClashAnswer {
  onClash: ClashChoice
  choices: [key: string, choice: ClashChoice][]
}

interface ClashQuestion {
  clashes: Clash[]
  clashCount: number
  destination: string
}

const CHOICES: { value: ClashChoice; label: string; forFiles: string; forFolders: string }[] = [
  {
    value: 'keep-both',
    label: 'Keep both',
    forFiles: 'The new one gets a number in its name.',
    forFolders: '',
  },
  {
    value: 'replace',
    label: 'Replace',
    forFiles: 'The old content is lost.',
    forFolders: 'Folders are merged.',
  },
  {
    value: 'skip',
    label: 'Skip',
    forFiles: 'What is there stays as it is.',
    forFolders: 'Folders get only the files they lack.',
  },
]

export function askAboutClashes(question: ClashQuestion): Promise<ClashAnswer | undefined> {
  return showDialog<ClashAnswer>((close) => <ClashDialog {...question} close={close} />)
}

function ClashDialog({
  clashes,
  clashCount,
  destination,
  close,
}: ClashQuestion & { close(answer?: ClashAnswer): void }): ReactNode {
  const [onClash, setOnClash] = useState<ClashChoice>('keep-both')
  const [exceptions, setExceptions] = useState(new Map<string, ClashChoice>())
  const hasFolders = clashes.some(({ incoming }) => incoming.kind === 'folder')
  const isReplacing = onClash === 'replace' || [...exceptions.values()].includes('replace')
  function chooseForAll(choice: ClashChoice): void {
    setOnClash(choice)
    setExceptions(new Map())
  }
  return (
    <Dialog
      title={
        clashCount === 1
          ? `“${nameOfKey(clashes[0]!.key)}” already exists`
          : `${plural(clashCount, 'item')} already exist`
      }
      description={`In ${destination}`}
      width={540}
      onClose={close}
      action={{
        label: isReplacing ? 'Replace' : 'Continue',
        danger: isReplacing,
        run: () => close({ onClash, choices: [...exceptions] }),
      }}
    >
      <div className="stack" role="radiogroup" aria-label="What to do">
        {CHOICES.map(({ value, label, forFiles, forFolders }) => (
          <Choice
            key={value}
            type="radio"
            name="clash"
            label={label}
            hint={hasFolders ? `${forFiles} ${forFolders}` : forFiles}
            checked={onClash === value}
            onChange={() => chooseForAll(value)}
          />
        ))}
      </div>
      <ul className="card clash-list">
        {clashes.map(({ key, incoming, existing }) => (
          <li key={key} className="row">
            <RowIcon row={incoming} />
            <div className="grow">
              <div className="truncate">{nameOfKey(key)}</div>
              <div className="hint numeric">Incoming: {factsOf(incoming, existing)}</div>
              <div className="hint numeric">Existing: {factsOf(existing, incoming)}</div>
              {(incoming.kind === 'folder') !== (existing.kind === 'folder') && (
                <div className="hint">A file and a folder cannot replace each other.</div>
              )}
            </div>
            {clashCount > 1 && (
              <select
                className="input"
                aria-label={`What to do with ${nameOfKey(key)}`}
                value={exceptions.get(key) ?? onClash}
                onChange={({ target }) =>
                  setExceptions(new Map(exceptions).set(key, target.value as ClashChoice))
                }
              >
                {CHOICES.map(({ value, label }) => (
                  <option key={value} value={value}>
                    {label}
                  </option>
                ))}
              </select>
            )}
          </li>
        ))}
        {clashCount > clashes.length && (
          <li className="hint">and {plural(clashCount - clashes.length, 'other')}</li>
        )}
      </ul>
    </Dialog>
  )
}

function factsOf(row: Row, other: Row): string {
  if (row.kind === 'folder') return 'a folder'
  const isNewer = other.kind !== 'folder' && row.modifiedAt - other.modifiedAt >= 1000
  return `${formatBytes(row.size)}, ${formatDateTime(row.modifiedAt)}${isNewer ? ' (newer)' : ''}`
}
