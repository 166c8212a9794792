import { FileCode, History, Save, ShieldCheck } from 'lucide-react'
import { lazy } from 'react'
import type { Feature, SessionTab } from '../app/features'
import { sessionCommand, tabCommand } from '../sessions/commands'
import { recoverDrafts } from './drafts'

const View = lazy(async () => ({ default: (await import('./spec-view')).SpecView }))
const tab: SessionTab = { id: 'spec', title: 'Spec', icon: FileCode, View }
const inFileMenu = { menu: 'file', group: 'spec' } as const

export const feature: Feature = {
  order: 13,
  start: () => void recoverDrafts(),
  sessionTabs: [tab],
  commands: [
    tabCommand(tab, 'Mod+3'),
    sessionCommand(
      { id: 'spec.save', title: 'Save spec', icon: Save, shortcut: 'Mod+S', ...inFileMenu },
      async (session) => (await import('./saving')).save(session),
    ),
    sessionCommand(
      { id: 'spec.saveAs', title: 'Save spec as…', icon: Save, shortcut: 'Mod+Shift+S', ...inFileMenu },
      async (session) => (await import('./saving')).saveAs(session),
    ),
    sessionCommand(
      { id: 'spec.masking', title: 'Examples and secrets…', icon: ShieldCheck, ...inFileMenu },
      async ({ id }) => (await import('../masking/spec-masking-dialog')).showSpecMasking(id),
    ),
    sessionCommand(
      { id: 'spec.versions', title: 'Earlier versions of the spec…', icon: History, ...inFileMenu },
      async ({ id }) => (await import('./versions-dialog')).showVersions(id),
    ),
  ],
}
