import {
  BookOpen,
  Combine,
  FileCheck,
  GitCompareArrows,
  Globe,
  History,
  Play,
  Radar,
  Server,
  type LucideIcon,
} from 'lucide-react'
import { lazy } from 'react'
import type { SessionInfo } from '../../shared/calls/sessions'
import type { Feature, SessionTab } from '../app/features'
import { sessionCommand, tabCommand } from '../sessions/commands'
import { currentSession } from '../sessions/store'
import { MockButtons, ServerBadge, ServerBanners } from './server-controls'
import { startMock, startReplay } from './mock'
import { openDocs, watchServers } from './servers'
import { openComparison } from './store'

const DriftView = lazy(async () => ({ default: (await import('./drift-view')).DriftView }))
const CompareScreen = lazy(async () => ({ default: (await import('./compare-screen')).CompareScreen }))
const tab: SessionTab = { id: 'drift', title: 'Drift', icon: Radar, View: DriftView }
const ServerView = lazy(async () => ({ default: (await import('./server-view')).ServerView }))
const serverTab: SessionTab = { id: 'server', title: 'Server', icon: Server, View: ServerView }
const inFileMenu = { menu: 'file', group: 'review' } as const

const SESSION_ACTIONS: { id: string; title: string; icon: LucideIcon; run(session: SessionInfo): unknown }[] =
  [
    {
      id: 'review.swagger',
      title: 'Open docs in Swagger UI',
      icon: BookOpen,
      run: ({ id }) => openDocs(id, 'swagger'),
    },
    {
      id: 'review.redoc',
      title: 'Open docs in Redoc',
      icon: BookOpen,
      run: ({ id }) => openDocs(id, 'redoc'),
    },
    {
      id: 'review.site',
      title: 'Write a static site…',
      icon: Globe,
      run: async (session) => (await import('./site-dialog')).showSiteDialog(session),
    },
  ]

export const feature: Feature = {
  order: 14,
  start: watchServers,
  sessionTabs: [tab, serverTab],
  screens: { compare: CompareScreen },
  SessionActions: MockButtons,
  SessionBanner: ServerBanners,
  SessionBadge: ServerBadge,
  sessionMenu: (session) => [
    { label: 'Compare with…', icon: GitCompareArrows, run: () => openComparison(session) },
    ...SESSION_ACTIONS.map(({ title, icon, run }) => ({ label: title, icon, run: () => run(session) })),
  ],
  commands: [
    tabCommand(tab, 'Mod+4'),
    tabCommand(serverTab, 'Mod+5'),
    {
      id: 'review.compare',
      title: 'Compare specs…',
      icon: GitCompareArrows,
      ...inFileMenu,
      run: () => openComparison(currentSession()),
    },
    {
      id: 'review.merge',
      title: 'Merge specs…',
      icon: Combine,
      ...inFileMenu,
      run: async () => (await import('./merge-specs-dialog')).showMergeDialog(currentSession()),
    },
    {
      id: 'review.validate',
      title: 'Validate spec files…',
      icon: FileCheck,
      ...inFileMenu,
      run: async () => (await import('./validate-dialog')).showValidateDialog(),
    },
    sessionCommand({ id: 'review.mock', title: 'Start a mock server', icon: Play, ...inFileMenu }, ({ id }) =>
      startMock(id),
    ),
    sessionCommand(
      { id: 'review.replay', title: 'Replay as a server', icon: History, ...inFileMenu },
      ({ id }) => startReplay(id),
    ),
    ...SESSION_ACTIONS.map(({ run, ...command }) => sessionCommand({ ...command, ...inFileMenu }, run)),
  ],
}
