import { LoaderCircle, type LucideIcon } from 'lucide-react'
import type { ComponentProps, ReactNode } from 'react'
import { shortcutLabel } from './keys'

interface ButtonProps extends ComponentProps<'button'> {
  variant?: 'normal' | 'primary' | 'danger' | 'quiet'
  size?: 'small' | 'normal' | 'large'
  icon?: LucideIcon
  /** Shows a spinner and takes no clicks. */
  busy?: boolean
}

export function Button({
  variant,
  size,
  icon: Icon,
  busy,
  className = '',
  children,
  ...rest
}: ButtonProps): ReactNode {
  return (
    <button
      type="button"
      className={`button ${className}`}
      data-variant={variant}
      data-size={size}
      {...rest}
      // Not `disabled`, which would drop the keyboard's focus.
      {...(busy && { 'aria-disabled': true, onClick: (event) => event.preventDefault() })}
    >
      {busy ? <LoaderCircle className="spinner" /> : Icon && <Icon />}
      {children}
    </button>
  )
}

interface IconButtonProps extends Omit<ButtonProps, 'children'> {
  icon: LucideIcon
  label: string
  shortcut?: string
}

export function IconButton({ label, shortcut, className = '', ...rest }: IconButtonProps): ReactNode {
  const title = shortcut ? `${label} (${shortcutLabel(shortcut)})` : label
  return (
    <Button
      variant="quiet"
      className={`icon-button ${className}`}
      aria-label={label}
      title={title}
      {...rest}
    />
  )
}
