import { CircleDot, Pause, Play, Plug, Square } from 'lucide-react'
import { isLive } from '../../shared/captures'
import type { Command, Feature } from '../app/features'
import { currentSession } from '../sessions/store'
import { pauseCapture, showSetup, startCapture, stopCapture } from './actions'
import { CaptureBadge, CaptureBanner, CaptureStatus } from './capture-bar'
import { captureOf, watchCaptures } from './store'

const IN_MENU = { menu: 'file', group: 'capture' } as const

/** A command for the running capture of the session on screen. */
function liveCommand(command: Omit<Command, 'run'>, run: (sessionId: string) => unknown): Command {
  return {
    ...command,
    ...IN_MENU,
    isAvailable: () => isLive(captureOf(currentSession()?.id)),
    run: () => run(currentSession()!.id),
  }
}

function togglePause(sessionId: string): Promise<void> {
  return pauseCapture(sessionId, captureOf(sessionId)?.status === 'active')
}

export const feature: Feature = {
  order: 15,
  start: watchCaptures,
  invitation: {
    title: 'Record live traffic',
    text: 'Put a proxy in front of an API, or behind a browser, and watch the spec write itself.',
    icon: CircleDot,
    run: () => startCapture(),
  },
  commands: [
    {
      id: 'capture.start',
      title: 'Record live traffic…',
      icon: CircleDot,
      shortcut: 'Mod+E',
      ...IN_MENU,
      run: () => startCapture(),
    },
    liveCommand({ id: 'capture.setup', title: 'Connect a client…', icon: Plug }, (id) =>
      showSetup(captureOf(id)!),
    ),
    liveCommand({ id: 'capture.pause', title: 'Pause or resume recording', icon: Pause }, togglePause),
    liveCommand(
      { id: 'capture.stop', title: 'Stop recording', icon: Square, shortcut: 'Mod+.' },
      stopCapture,
    ),
  ],
  sessionMenu: ({ id }) => {
    const isPaused = captureOf(id)?.status === 'paused'
    if (!isLive(captureOf(id)))
      return [{ label: 'Record into this session…', icon: CircleDot, run: () => startCapture(id) }]
    return [
      {
        label: isPaused ? 'Resume recording' : 'Pause recording',
        icon: isPaused ? Play : Pause,
        run: () => togglePause(id),
      },
      { label: 'Stop recording', icon: Square, run: () => stopCapture(id) },
    ]
  },
  SessionBanner: CaptureBanner,
  SessionBadge: CaptureBadge,
  Status: CaptureStatus,
}
