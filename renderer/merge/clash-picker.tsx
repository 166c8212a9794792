import { Check, ChevronDown, ChevronUp } from 'lucide-react'
import type { ReactNode } from 'react'
import { formatCount } from '../../shared/format'
import type { Clash, ClashChoice, ClashChoices } from '../../shared/merge/text-types'
import { Badge } from '../ui/badges'
import { Button, IconButton } from '../ui/button'
import { shortcutLabel } from '../ui/keys'

const LONGEST_PREVIEW = 2000
const EXTRA_LABELS = { both: 'Use both', edited: 'As I typed it' }

interface ClashPickerProps {
  clashes: readonly Clash[]
  index: number
  choices: ClashChoices
  /** In the order of their shortcuts: Alt+1, Alt+2 and so on. */
  offered: readonly ClashChoice[]
  labels: { ours: string; theirs: string }
  onStep(by: number): void
  onChoose(choice: ClashChoice): void
}

export function ClashPicker(props: ClashPickerProps): ReactNode {
  const { clashes, index, choices, offered, labels, onStep, onChoose } = props
  const clash = clashes[index]!
  const chosen = choices[clash.id]
  const remaining = clashes.filter(({ id }) => !choices[id]).length
  const place = clash.path?.length ? clash.path.join(' › ') : `Line ${clash.line}`
  const keysOf = (choice: ClashChoice): string => shortcutLabel(`Alt+${offered.indexOf(choice) + 1}`)
  return (
    <section className="clash-picker" aria-label="Clash">
      <header className="row">
        <strong className="numeric">
          Clash {index + 1} of {formatCount(clashes.length)}
        </strong>
        <span className="grow truncate muted" title={place}>
          {place}
        </span>
        {(['both', 'edited'] as const)
          .filter((choice) => offered.includes(choice))
          .map((choice) => (
            <Button
              key={choice}
              size="small"
              icon={chosen === choice ? Check : undefined}
              aria-pressed={chosen === choice}
              title={keysOf(choice)}
              onClick={() => onChoose(choice)}
            >
              {EXTRA_LABELS[choice]}
            </Button>
          ))}
        <Badge tone={remaining > 0 ? 'warning' : 'success'} role="status">
          {remaining > 0 ? `${formatCount(remaining)} to choose` : 'All chosen'}
        </Badge>
        {clashes.length > 1 && (
          <>
            <IconButton
              icon={ChevronUp}
              size="small"
              label="Previous clash"
              shortcut="Alt+P"
              onClick={() => onStep(-1)}
            />
            <IconButton
              icon={ChevronDown}
              size="small"
              label="Next clash"
              shortcut="Alt+N"
              onClick={() => onStep(1)}
            />
          </>
        )}
      </header>
      <div className="clash-options">
        {(['ours', 'theirs'] as const).map((side) => (
          <button
            key={side}
            type="button"
            className="clash-option"
            data-tone={side === 'ours' ? 'info' : 'special'}
            aria-pressed={chosen === side || chosen === 'both'}
            onClick={() => onChoose(side)}
          >
            <span className="row">
              {(chosen === side || chosen === 'both') && <Check className="toned" />}
              <strong className="grow truncate toned">{labels[side]}</strong>
              <span className="hint">{keysOf(side)}</span>
            </span>
            {clash[side] === undefined ? (
              <span className="muted small">{clash.base === undefined ? 'Nothing here' : 'Removed'}</span>
            ) : (
              <code>{clash[side].slice(0, LONGEST_PREVIEW)}</code>
            )}
          </button>
        ))}
      </div>
    </section>
  )
}
