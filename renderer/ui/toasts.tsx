import { X } from 'lucide-react'
import { useEffect, useRef, type ReactNode } from 'react'
import { create } from 'zustand'
import { toWharfError } from '../../shared/errors'
import { callDesktop, isDesktop } from '../engine/client'
import { useEngine } from '../engine/status'
import { Button, IconButton } from './button'
import { ToneIcon } from './feedback'
import type { Tone } from './tone'

export interface Toast {
  message: string
  tone?: Tone
  action?: { label: string; run(): unknown }
}

const SHOWN_MS = 5000
const SHOWN_WITH_ACTION_MS = 10_000
const MOST_SHOWN = 4

const useToasts = create<{ toasts: Toast[] }>(() => ({ toasts: [] }))

/** Success messages disappear by themselves. Warnings and errors stay until they are dismissed. */
export function showToast(toast: Toast): void {
  useToasts.setState(({ toasts }) => ({
    toasts: [...toasts.filter(({ message }) => message !== toast.message), toast].slice(-MOST_SHOWN),
  }))
}

/** A toast, and a notification from the system when the window is in the background. */
export function notify(title: string, toast: Toast): void {
  showToast(toast)
  if (isDesktop) void callDesktop('desktop:notify', { title, body: toast.message })
}

/** A cancellation is no failure, and shows nothing. */
export function showError(thrown: unknown): void {
  const { kind, message } = toWharfError(thrown)
  const { status } = useEngine.getState()
  const isInBanner = status.state === 'stopped' && status.reason === message
  if (kind !== 'cancelled' && !isInBanner) showToast({ tone: 'danger', message })
}

/** Runs a user's action and shows its failure. */
export function attempt(action: () => unknown): void {
  new Promise((resolve) => resolve(action())).catch(showError)
}

export function hasToasts(): boolean {
  return useToasts.getState().toasts.length > 0
}

export function dismissToasts(): void {
  useToasts.setState({ toasts: [] })
}

function dismiss(toast: Toast): void {
  useToasts.setState(({ toasts }) => ({ toasts: toasts.filter((other) => other !== toast) }))
}

export function Toasts(): ReactNode {
  const toasts = useToasts((state) => state.toasts)
  return (
    <section className="toasts" aria-label="Messages" aria-live="polite" data-region>
      {toasts.map((toast) => (
        <ToastView key={toast.message} toast={toast} />
      ))}
    </section>
  )
}

function ToastView({ toast }: { toast: Toast }): ReactNode {
  const { message, tone = 'success', action } = toast
  const element = useRef<HTMLDivElement>(null)
  useEffect(() => {
    if (tone === 'danger' || tone === 'warning') return undefined
    const dismissUnlessInUse = (): unknown => element.current?.matches(':focus-within') || dismiss(toast)
    const timer = setInterval(dismissUnlessInUse, action ? SHOWN_WITH_ACTION_MS : SHOWN_MS)
    return () => clearInterval(timer)
  }, [toast, tone, action])

  const act = (): unknown => {
    dismiss(toast)
    return action?.run()
  }
  return (
    <div
      ref={element}
      className="toast"
      data-tone={tone}
      role={tone === 'danger' ? 'alert' : 'status'}
      onKeyDown={({ key }) => key === 'Escape' && dismiss(toast)}
    >
      <ToneIcon tone={tone} />
      <p>{message}</p>
      {action && (
        <Button size="small" onClick={() => attempt(act)}>
          {action.label}
        </Button>
      )}
      <IconButton icon={X} label="Dismiss" size="small" onClick={() => dismiss(toast)} />
    </div>
  )
}
