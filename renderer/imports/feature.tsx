import { Braces, ClipboardList, Download, FilePlus, FolderOpen, Sparkles } from 'lucide-react'
import type { Feature } from '../app/features'
import { sessionCommand } from '../sessions/commands'
import { ImportBanner } from './import-banner'
import {
  changeVariables,
  chooseAndOpenFiles,
  chooseAndOpenFolder,
  openDemo,
  openFiles,
  showReport,
} from './open-files'

async function exportSession(sessionId: string): Promise<void> {
  await (await import('./export-traffic')).exportTraffic({ sessionId })
}

export const feature: Feature = {
  order: 5,
  services: { openFiles, chooseAndOpenFiles, openDemo },
  commands: [
    {
      id: 'import.open',
      title: 'Open…',
      icon: FolderOpen,
      menu: 'file',
      group: 'open',
      shortcut: 'Mod+O',
      run: () => chooseAndOpenFiles(),
    },
    {
      id: 'import.folder',
      title: 'Open a folder of traffic…',
      icon: FolderOpen,
      menu: 'file',
      group: 'open',
      run: chooseAndOpenFolder,
    },
    sessionCommand(
      {
        id: 'import.add',
        title: 'Add files to this session…',
        icon: FilePlus,
        menu: 'file',
        group: 'open',
        shortcut: 'Mod+Shift+O',
      },
      ({ id }) => chooseAndOpenFiles(id),
    ),
    sessionCommand(
      { id: 'import.export', title: 'Export traffic…', icon: Download, menu: 'file', group: 'save' },
      ({ id }) => exportSession(id),
    ),
    sessionCommand({ id: 'import.report', title: 'Show the import report', icon: ClipboardList }, ({ id }) =>
      showReport(id),
    ),
    sessionCommand({ id: 'import.variables', title: 'Change Postman variables…', icon: Braces }, ({ id }) =>
      changeVariables(id),
    ),
    { id: 'import.demo', title: 'Try the demo capture', icon: Sparkles, menu: 'help', run: openDemo },
  ],
  SessionBanner: ImportBanner,
  sessionMenu({ id }) {
    return [
      { label: 'Add files…', icon: FilePlus, run: () => chooseAndOpenFiles(id) },
      { label: 'Import report', icon: ClipboardList, run: () => showReport(id) },
      { label: 'Postman variables…', icon: Braces, run: () => changeVariables(id) },
      { label: 'Export traffic…', icon: Download, run: () => exportSession(id) },
    ]
  },
}
