import { Dialog as Modal } from 'radix-ui'
import { Fragment, useState, type CSSProperties, type ReactNode, type SyntheticEvent } from 'react'
import { create } from 'zustand'
import { toWharfError } from '../../shared/errors'
import { Button } from './button'
import { Banner } from './feedback'

const useDialogs = create<{ dialogs: { id: number; content: ReactNode }[] }>(() => ({ dialogs: [] }))
let nextId = 0

/** Shows a `Dialog` until it calls `close`, and gives what it passed. Dialogs may open further ones. */
export function showDialog<Result = void>(
  render: (close: (result?: Result) => void) => ReactNode,
): Promise<Result | undefined> {
  const id = nextId++
  const opener = document.activeElement
  return new Promise((resolve) => {
    const content = render((result) => {
      useDialogs.setState(({ dialogs }) => ({ dialogs: dialogs.filter((dialog) => dialog.id !== id) }))
      // After the dialog has gone: until then it traps the focus.
      setTimeout(() => {
        if (opener instanceof HTMLElement && document.activeElement === document.body) opener.focus()
        resolve(result)
      })
    })
    useDialogs.setState(({ dialogs }) => ({ dialogs: [...dialogs, { id, content }] }))
  })
}

export function isDialogOpen(): boolean {
  return useDialogs.getState().dialogs.length > 0
}

export function Dialogs(): ReactNode {
  return useDialogs(({ dialogs }) => dialogs).map(({ id, content }) => (
    <Fragment key={id}>{content}</Fragment>
  ))
}

interface FrameProps {
  width?: number
  closeOnOutsideClick?: boolean
  onClose(): void
  children: ReactNode
}

/** The bare modal box. Its content must hold a `Modal.Title`. */
export function DialogFrame({ width = 440, closeOnOutsideClick, onClose, children }: FrameProps): ReactNode {
  return (
    <Modal.Root open onOpenChange={() => onClose()}>
      <Modal.Portal>
        <Modal.Overlay className="scrim" />
        <Modal.Content
          className="dialog"
          style={{ '--dialog-width': `${width}px` } as CSSProperties}
          aria-describedby={undefined}
          // A stray click must not throw away a half-filled form.
          onInteractOutside={(event) => closeOnOutsideClick || event.preventDefault()}
        >
          {children}
        </Modal.Content>
      </Modal.Portal>
    </Modal.Root>
  )
}

interface DialogProps extends Pick<FrameProps, 'width' | 'onClose'> {
  title: string
  description?: ReactNode
  /** The main button, also run by Enter. It must close the dialog itself. A failure is shown inside. */
  action?: { label: string; danger?: boolean; disabled?: boolean; run(): unknown }
  /** For a dialog in which “Cancel” could be misread. */
  cancelLabel?: string
  /** Further buttons, at the far side of the footer. */
  extra?: ReactNode
  children?: ReactNode
}

export function Dialog({
  title,
  description,
  action,
  cancelLabel = 'Cancel',
  extra,
  children,
  width,
  onClose,
}: DialogProps): ReactNode {
  const [isBusy, setBusy] = useState(false)
  const [failure, setFailure] = useState<string>()

  async function submit(event: SyntheticEvent): Promise<void> {
    event.preventDefault()
    if (!action || action.disabled || isBusy) return
    setBusy(true)
    setFailure(undefined)
    try {
      await action.run()
    } catch (thrown) {
      setFailure(toWharfError(thrown).message)
    }
    setBusy(false)
  }

  return (
    <DialogFrame width={width} onClose={onClose}>
      <form onSubmit={submit}>
        <header>
          <Modal.Title>{title}</Modal.Title>
          {description && <p className="muted">{description}</p>}
        </header>
        {children && <div className="dialog-body">{children}</div>}
        {failure && <Banner tone="danger">{failure}</Banner>}
        <footer>
          {extra}
          <div className="dialog-buttons">
            <Button onClick={() => onClose()}>{action ? cancelLabel : 'Close'}</Button>
            {action && (
              <Button
                type="submit"
                variant={action.danger ? 'danger' : 'primary'}
                disabled={action.disabled}
                busy={isBusy}
              >
                {action.label}
              </Button>
            )}
          </div>
        </footer>
      </form>
    </DialogFrame>
  )
}
