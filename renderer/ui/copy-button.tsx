import { Check, Copy, type LucideIcon } from 'lucide-react'
import { useState, type ReactNode } from 'react'
import { IconButton } from './button'
import { attempt } from './toasts'

const CONFIRM_MS = 1500

export function CopyButton({
  text,
  label = 'Copy',
  icon = Copy,
}: {
  text: string | (() => string)
  label?: string
  icon?: LucideIcon
}): ReactNode {
  const [isCopied, setCopied] = useState(false)
  const copy = async (): Promise<void> => {
    await navigator.clipboard.writeText(typeof text === 'string' ? text : text())
    setCopied(true)
    setTimeout(() => setCopied(false), CONFIRM_MS)
  }
  return (
    <IconButton
      size="small"
      icon={isCopied ? Check : icon}
      label={isCopied ? 'Copied' : label}
      onClick={() => attempt(copy)}
    />
  )
}
