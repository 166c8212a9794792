import type { editor } from 'monaco-editor/editor'
import { callDesktop, isDesktop } from '../../engine/client'
import { shortcutLabel } from '../keys'
import { showToast } from '../toasts'

/** For the editor's own menu. Monaco would read the clipboard, and do nothing where the page may not. */
export async function pasteInto(target: editor.ICodeEditor | undefined): Promise<void> {
  if (isDesktop) return callDesktop('desktop:paste')
  try {
    const text = await navigator.clipboard.readText()
    if (text) target?.trigger('keyboard', 'paste', { text })
  } catch {
    const message = `The browser does not let Wharf read the clipboard. Press ${shortcutLabel('Mod+V')} to paste.`
    showToast({ tone: 'info', message })
  }
}
