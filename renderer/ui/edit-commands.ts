// The native Edit menu's own Undo, Redo and Select all reach plain fields, and not a code editor.
import type { EditCommand } from '../../shared/desktop'

/** Returns false if the focus is not in its editor. */
type Handler = (command: EditCommand) => boolean

let editors: Handler | undefined

export function handleEditCommands(handler: Handler): void {
  editors = handler
}

export function runEditCommand(command: EditCommand): void {
  if (!editors?.(command)) document.execCommand(command)
}
