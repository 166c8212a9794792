import { BellOff, House, ListFilter, Monitor, Moon, PanelLeft, ScrollText, Settings, Sun } from 'lucide-react'
import { call, callDesktop, isDesktop } from '../engine/client'
import { onEngineBack } from '../engine/status'
import { setTheme } from '../ui/theme'
import { dismissToasts, hasToasts, showToast } from '../ui/toasts'
import type { Feature } from './features'
import { HOME, navigate } from './navigation'
import { PALETTE_COMMAND, showPalette } from './palette'
import { focusNextRegion } from './regions'
import { showSettings } from './settings'

/** The visible filter box that is nearest to the focus. */
function nearestFilter(): HTMLInputElement | undefined {
  for (let scope = document.activeElement; scope; scope = scope.parentElement) {
    const found = [...scope.querySelectorAll<HTMLInputElement>('input[data-filter]')].find(
      (box) => box.offsetParent,
    )
    if (found) return found
  }
  return undefined
}

function focusSidebar(): void {
  const find = (selector: string): HTMLElement | null => document.querySelector(selector)
  const item = find('.sidebar-item[aria-current]') ?? find('.sidebar-item')
  item?.focus()
}

async function showLog(): Promise<void> {
  await callDesktop('desktop:reveal', { path: (await call('about:get')).logFile })
}

export const feature: Feature = {
  order: 100,
  start() {
    const message =
      'The engine stopped and is running again. Your text is kept; work that was under way has ended.'
    if (isDesktop)
      onEngineBack(() => showToast({ tone: 'warning', message, action: { label: 'Show log', run: showLog } }))
  },
  commands: [
    {
      id: PALETTE_COMMAND,
      title: 'Find a command…',
      menu: 'view',
      shortcut: 'Mod+Shift+P',
      run: showPalette,
    },
    {
      id: 'app.filter',
      title: 'Filter the list',
      icon: ListFilter,
      menu: 'view',
      shortcut: 'Mod+F',
      isAvailable: () => nearestFilter() !== undefined,
      run: () => nearestFilter()?.select(),
    },
    {
      id: 'app.home',
      title: 'Start screen',
      icon: House,
      menu: 'go',
      group: 'window',
      run: () => navigate(HOME),
    },
    {
      id: 'app.sidebar',
      title: 'Sidebar',
      icon: PanelLeft,
      menu: 'go',
      group: 'window',
      shortcut: 'Mod+Shift+E',
      run: focusSidebar,
    },
    {
      id: 'app.nextRegion',
      title: 'Next part of the window',
      menu: 'go',
      group: 'window',
      shortcut: 'Mod+F6',
      run: () => focusNextRegion(1),
    },
    {
      id: 'app.previousRegion',
      title: 'Previous part of the window',
      menu: 'go',
      group: 'window',
      shortcut: 'Mod+Shift+F6',
      run: () => focusNextRegion(-1),
    },
    {
      id: 'app.dismiss',
      title: 'Dismiss messages',
      icon: BellOff,
      menu: 'view',
      shortcut: 'Mod+Shift+M',
      isAvailable: hasToasts,
      run: dismissToasts,
    },
    {
      id: 'app.settings',
      title: 'Settings…',
      icon: Settings,
      menu: 'file',
      group: 'settings',
      shortcut: 'Mod+,',
      run: showSettings,
    },
    { id: 'app.light', title: 'Appearance: light', icon: Sun, run: () => setTheme('light') },
    { id: 'app.dark', title: 'Appearance: dark', icon: Moon, run: () => setTheme('dark') },
    {
      id: 'app.system',
      title: 'Appearance: follow the system',
      icon: Monitor,
      run: () => setTheme('system'),
    },
    {
      id: 'app.log',
      title: 'Show the log file',
      icon: ScrollText,
      menu: 'help',
      isAvailable: () => isDesktop,
      run: showLog,
    },
  ],
}
