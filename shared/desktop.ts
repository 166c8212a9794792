import { z } from 'zod'
import { call, type ResultOfCall } from './calls/define'

const fileFilters = z.array(z.object({ name: z.string(), extensions: z.array(z.string()) })).optional()

const menuCommand = z.object({
  id: z.string(),
  title: z.string(),
  menu: z.enum(['file', 'view', 'go', 'help']),
  /** Items of one group stand together, between separators. */
  group: z.string().optional(),
  shortcut: z.string().optional(),
})

export type FileFilters = z.infer<typeof fileFilters>
export type MenuCommand = z.infer<typeof menuCommand>

export const THEMES = ['system', 'light', 'dark'] as const
export type Theme = (typeof THEMES)[number]

/** What the interface can ask of the desktop itself. In a browser these calls do not exist. */
export const desktopCalls = {
  /** Gives the files that were opened from outside before the interface could listen. */
  'desktop:ready': call(z.object({ commands: z.array(menuCommand) })).returns<string[]>(),
  'desktop:pick': call(
    z.object({ what: z.enum(['file', 'files', 'folder']), title: z.string(), filters: fileFilters }),
  ).returns<string[]>(),
  'desktop:pickSavePath': call(z.object({ name: z.string(), filters: fileFilters })).returns<
    string | undefined
  >(),
  'desktop:addRecentFiles': call(z.object({ paths: z.array(z.string()) })).returns<void>(),
  /** Pastes where the focus is. The page itself is never allowed to read the clipboard. */
  'desktop:paste': call(z.void()).returns<void>(),
  'desktop:reveal': call(z.object({ path: z.string() })).returns<void>(),
  'desktop:openLink': call(z.object({ url: z.url({ protocol: /^https?$/ }) })).returns<void>(),
  'desktop:notify': call(z.object({ title: z.string(), body: z.string() })).returns<void>(),
  'desktop:setTheme': call(z.object({ theme: z.enum(THEMES) })).returns<void>(),
  'desktop:logFault': call(z.object({ stack: z.string() })).returns<void>(),
  'desktop:restartEngine': call(z.void()).returns<void>(),
  /** The answer to `desktop:closing`. */
  'desktop:readyToClose': call(z.void()).returns<void>(),
}

export type DesktopCallName = keyof typeof desktopCalls
export type DesktopArgs<Name extends DesktopCallName> = z.input<(typeof desktopCalls)[Name]['schema']>
export type DesktopResult<Name extends DesktopCallName> = ResultOfCall<(typeof desktopCalls)[Name]>

export type EngineStatus =
  { state: 'running' } | { state: 'restarting' } | { state: 'stopped'; reason: string }

export type EditCommand = 'undo' | 'redo' | 'selectAll'

/** What the host, as opposed to the engine, tells the interface. */
export interface HostEvents {
  'host:engineStatus': EngineStatus
  'desktop:command': { id: string }
  'desktop:edit': { command: EditCommand }
  'desktop:openFiles': { paths: string[] }
  /** The window is about to close: the last chance to hand over unsaved text. */
  'desktop:closing': undefined
}
