import { callDesktop, isDesktop, logError, onEvent, openLink } from '../engine/client'
import { watchEngine } from '../engine/status'
import { runEditCommand } from '../ui/edit-commands'
import { isWindows } from '../ui/keys'
import { confirmAction } from '../ui/prompts'
import { followTheme } from '../ui/theme'
import { attempt } from '../ui/toasts'
import { runClosingTasks } from './closing'
import { allCommands, runCommand, runShortcut } from './commands'
import { contributions, service } from './features'
import { watchFocus } from './regions'

export function startApp(): void {
  if (isWindows) document.documentElement.dataset.platform = 'windows'
  followTheme()
  watchEngine()
  watchFocus()
  window.addEventListener('error', ({ error }) => error && logError(error))
  window.addEventListener('keydown', runShortcut)
  document.addEventListener('click', confirmExternalLink)
  for (const start of contributions('start')) start()
  if (isDesktop) attempt(joinDesktop)
  else window.addEventListener('pagehide', runClosingTasks)
}

async function joinDesktop(): Promise<void> {
  onEvent('desktop:command', ({ id }) => runCommand(id))
  onEvent('desktop:edit', ({ command }) => runEditCommand(command))
  onEvent('desktop:openFiles', ({ paths }) => attempt(() => service('openFiles')(paths)))
  onEvent('desktop:closing', () => void runClosingTasks().then(() => callDesktop('desktop:readyToClose')))
  const commands = allCommands().flatMap(({ id, title, menu, group, shortcut }) =>
    menu ? { id, title, menu, group, shortcut } : [],
  )
  await service('openFiles')(await callDesktop('desktop:ready', { commands }))
}

/** Links come from untrusted specs. None may navigate the page, and a URL opens only after confirmation. */
function confirmExternalLink(event: MouseEvent): void {
  const link = event.target instanceof Element ? event.target.closest('a[href]:not([download])') : null
  if (!link) return
  event.preventDefault()
  const url = link.getAttribute('href')!
  if (!/^https?:\/\//i.test(url)) return
  attempt(async () => {
    if (
      await confirmAction({
        title: 'Open this link in your browser?',
        description: url,
        action: 'Open',
        danger: false,
      })
    ) {
      await openLink(url)
    }
  })
}
