export const isMac: boolean = /Mac/.test(navigator.userAgent)
export const isWindows: boolean = /Windows/.test(navigator.userAgent)

type KeyPress = Pick<KeyboardEvent, 'key' | 'ctrlKey' | 'metaKey' | 'shiftKey' | 'altKey'>

/** Shortcuts are written like `Mod+Shift+O`, where Mod is Command on a Mac and Ctrl elsewhere. */
export function matchesShortcut(event: KeyPress, shortcut: string): boolean {
  const parts = shortcut.split('+')
  return (
    event.key.toLowerCase() === parts.at(-1)!.toLowerCase() &&
    hasMod(event) === parts.includes('Mod') &&
    event.shiftKey === parts.includes('Shift') &&
    event.altKey === parts.includes('Alt')
  )
}

export function hasMod(event: Pick<KeyPress, 'ctrlKey' | 'metaKey'>): boolean {
  return isMac ? event.metaKey : event.ctrlKey
}

export function shortcutLabel(written: string): string {
  const shortcut = written.replace('ArrowLeft', '←').replace('ArrowRight', '→')
  if (!isMac) return shortcut.replace('Mod', 'Ctrl')
  return shortcut.replace('Mod+', '⌘').replace('Shift+', '⇧').replace('Alt+', '⌥')
}

/** Shortcuts without a modifier must not interrupt typing. */
export function isTyping({ target }: { target: EventTarget | null }): boolean {
  return target instanceof Element && target.closest('input, textarea, select, .monaco-editor') !== null
}
