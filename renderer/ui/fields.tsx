import { Search, X, type LucideIcon } from 'lucide-react'
import { useId, type ComponentProps, type KeyboardEvent, type ReactNode } from 'react'
import { IconButton } from './button'
import { hasMod } from './keys'

interface Labelled {
  label: string
  hint?: ReactNode
}

/** What a control needs to be tied to its label and hint. */
interface ControlProps {
  id: string
  'aria-describedby'?: string
}

export function Field({
  label,
  hint,
  children,
}: Labelled & { children(control: ControlProps): ReactNode }): ReactNode {
  const id = useId()
  return (
    <div className="field">
      <label htmlFor={id}>{label}</label>
      {children({ id, 'aria-describedby': hint ? `${id}-hint` : undefined })}
      {hint && (
        <span className="hint" id={`${id}-hint`}>
          {hint}
        </span>
      )}
    </div>
  )
}

type TextProps = Omit<ComponentProps<'input'>, 'value' | 'onChange'> & {
  value: string
  onChange(value: string): void
}

export function TextField({ label, hint, onChange, ...rest }: Labelled & TextProps): ReactNode {
  return (
    <Field label={label} hint={hint}>
      {(control) => (
        <input
          className="input"
          autoComplete="off"
          spellCheck={false}
          {...control}
          {...rest}
          onChange={({ target }) => onChange(target.value)}
        />
      )}
    </Field>
  )
}

interface Choices<Value extends string> {
  value: Value
  options: readonly { value: Value; label: string; icon?: LucideIcon }[]
  onChange(value: Value): void
}

export function SelectField<Value extends string>({
  label,
  hint,
  value,
  options,
  onChange,
}: Labelled & Choices<Value>): ReactNode {
  return (
    <Field label={label} hint={hint}>
      {(control) => (
        <select
          className="input"
          {...control}
          value={value}
          onChange={({ target }) => onChange(target.value as Value)}
        >
          {options.map((option) => (
            <option key={option.value} value={option.value}>
              {option.label}
            </option>
          ))}
        </select>
      )}
    </Field>
  )
}

type ChoiceProps = Omit<ComponentProps<'input'>, 'onChange'> & {
  type?: 'checkbox' | 'radio'
  onChange(checked: boolean): void
}

/** A checkbox or a radio button. */
export function Choice({ label, hint, onChange, ...rest }: Labelled & ChoiceProps): ReactNode {
  return (
    <label className="choice">
      <input type="checkbox" {...rest} onChange={({ target }) => onChange(target.checked)} />
      <span>
        {label}
        {hint && <span className="hint">{hint}</span>}
      </span>
    </label>
  )
}

const ARROW_STEPS: Record<string, number> = { ArrowLeft: -1, ArrowUp: -1, ArrowRight: 1, ArrowDown: 1 }

/** Not Radix's radio group, which moves without choosing when an arrow is released before its timer fires. */
export function Segmented<Value extends string>({
  label,
  value,
  options,
  onChange,
}: { label: string } & Choices<Value>): ReactNode {
  const tabStop = Math.max(
    0,
    options.findIndex((option) => option.value === value),
  )

  function chooseNeighbour(event: KeyboardEvent<HTMLElement>, index: number): void {
    const step = ARROW_STEPS[event.key]
    if (!step || event.altKey || hasMod(event)) return
    event.preventDefault()
    const buttons = [...event.currentTarget.parentElement!.querySelectorAll('button')]
    const neighbour = buttons.at((index + step) % buttons.length)!
    neighbour.focus()
    neighbour.click()
  }

  return (
    <div className="segmented" role="radiogroup" aria-label={label}>
      {options.map(({ value: option, label: text, icon: Icon }, index) => (
        <button
          key={option}
          type="button"
          role="radio"
          aria-checked={option === value}
          tabIndex={index === tabStop ? 0 : -1}
          onClick={() => option === value || onChange(option)}
          onKeyDown={(event) => chooseNeighbour(event, index)}
        >
          {Icon && <Icon />}
          {text}
        </button>
      ))}
    </div>
  )
}

/** A filter box. Ctrl+F finds it by `data-filter`, and Escape clears it. */
export function SearchField({ label, value, onChange, ...rest }: { label: string } & TextProps): ReactNode {
  return (
    <div className="search-field">
      <Search />
      <input
        className="input"
        role="searchbox"
        data-filter
        aria-label={label}
        placeholder={label}
        spellCheck={false}
        autoComplete="off"
        value={value}
        onChange={({ target }) => onChange(target.value)}
        onKeyDown={({ key }) => key === 'Escape' && onChange('')}
        {...rest}
      />
      {value && <IconButton icon={X} label="Clear" size="small" tabIndex={-1} onClick={() => onChange('')} />}
    </div>
  )
}
