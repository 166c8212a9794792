import { useState, type ReactNode } from 'react'
import { Dialog, showDialog } from './dialog'
import { TextField } from './fields'

interface PromptOptions {
  title: string
  description?: ReactNode
  /** The verb on the button, such as `Delete`. */
  action: string
}

/** Asks before something that cannot be undone. The focus starts on Cancel. */
export async function confirmAction({
  action,
  danger = true,
  ...text
}: PromptOptions & { danger?: boolean }): Promise<boolean> {
  const answer = await showDialog<true>((close) => (
    <Dialog {...text} onClose={close} action={{ label: action, danger, run: () => close(true) }} />
  ))
  return answer ?? false
}

interface TextPromptOptions extends PromptOptions {
  label: string
  initial?: string
  /** If it fails, the dialog stays open and shows why. */
  apply(text: string): unknown
}

/** Asks for one line of text, such as a name. */
export function promptForText(question: TextPromptOptions): Promise<void> {
  return showDialog((close) => <TextPrompt {...question} close={close} />)
}

function TextPrompt({
  action,
  label,
  initial = '',
  apply,
  close,
  ...rest
}: TextPromptOptions & { close(): void }): ReactNode {
  const [text, setText] = useState(initial)
  const run = async (): Promise<void> => {
    await apply(text.trim())
    close()
  }
  return (
    <Dialog {...rest} onClose={close} action={{ label: action, disabled: text.trim() === '', run }}>
      <TextField label={label} value={text} onChange={setText} />
    </Dialog>
  )
}
