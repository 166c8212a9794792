import { Split } from 'lucide-react'
import { lazy } from 'react'
import type { Feature, SessionTab } from '../app/features'
import { sessionCommand, tabCommand } from '../sessions/commands'
import { editRule } from './actions'
import { PausedBadge, PausedBar, PausedStatus } from './paused-bar'
import { watchPaused } from './store'

const View = lazy(async () => ({ default: (await import('./rules-view')).RulesView }))
const tab: SessionTab = { id: 'rules', title: 'Rules', icon: Split, View }

export const feature: Feature = {
  order: 16,
  start: watchPaused,
  sessionTabs: [tab],
  commands: [
    tabCommand(tab, 'Mod+6'),
    sessionCommand({ id: 'rules.add', title: 'Add a proxy rule…', icon: Split }, ({ id }) => editRule(id)),
  ],
  SessionBanner: PausedBar,
  SessionBadge: PausedBadge,
  Status: PausedStatus,
}
