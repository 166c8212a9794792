import type { CaptureInfo, CaptureSettings } from '../../../shared/calls/capture'
import { toWharfError } from '../../../shared/errors'
import { isLoopback, withPortAdvice } from '../../../shared/hosts'
import { findSession } from '../../sessions/store/find-session'
import { LiveCapture } from '../../sessions/live/live-capture'
import { setupOf } from '../../sessions/live/setup'
import { wharfHome } from '../../base/paths'
import { withDatabase } from '../../base/with-database'
import { openBrowser } from '../../capture/browser'
import { openAuthority } from '../../capture/proxy/authority'
import { projectOf, type ProjectFlags } from '../project-options'
import { interruptSignal, print, printError, printJson, printNote, printWarning } from '../terminal'
import { describeCounts, faultOf, terminalListeners } from './capture-report'

export interface StartOptions extends ProjectFlags {
  name?: string
  resume?: boolean
  browser?: boolean
  json?: boolean
  rules?: string
}

export async function runStart(
  settings: CaptureSettings,
  { name, resume, browser, json, config, rules }: StartOptions,
): Promise<void> {
  const home = wharfHome()
  const { secrets } = await projectOf({ config })
  const signal = interruptSignal()
  const sessionId = resume
    ? await withDatabase(home, (database) => findSession(database, { name }).id)
    : undefined
  const live = await LiveCapture.start(
    { home, settings, sessionId, name, secrets, rulesFile: rules, startedBy: 'command-line' },
    terminalListeners({ showsProgress: true }),
  ).catch(withPortAdvice('Choose another with --port, or --port 0 for any free one.'))
  const stop = (): void => {
    printNote('Stopping. Press Ctrl+C again to quit at once.')
    live.stop()
  }
  if (signal.aborted) stop()
  signal.addEventListener('abort', stop)

  await announce(home, live.info, json)
  const window = browser
    ? await openBrowser(live.info.url, (await openAuthority(home)).keyHash).catch((thrown) =>
        printWarning(toWharfError(thrown).message),
      )
    : undefined
  const { capture } = await live.ended.finally(() => window?.close())
  conclude(capture)
}

async function announce(home: string, capture: CaptureInfo, json: boolean | undefined): Promise<void> {
  const { sessionId, url, settings } = capture
  const { clients, certificateFile } = await setupOf(home, capture)
  if (settings.address && !isLoopback(settings.address))
    printWarning('Other computers can use this proxy, and it asks for no password.')
  if (settings.insecure) printWarning('The certificates of upstreams are not verified.')
  printNote(
    settings.keepBodies
      ? 'Keeping exchanges, with credentials masked.'
      : 'Schema-only: no bodies or values are stored. --keep-bodies keeps them for the inspector.',
  )
  if (settings.output) printNote(`Whole exchanges also go to ${settings.output}, with credentials masked.`)
  if (certificateFile) printNote(`HTTPS clients must trust ${certificateFile}, as in:\n  ${clients[0]!.text}`)
  printNote(
    `Recording session ${sessionId}${settings.target ? ` for ${settings.target}` : ''}. Press Ctrl+C to stop.`,
  )
  if (json)
    printJson({
      id: sessionId,
      url,
      target: settings.target ?? null,
      certificateFile: certificateFile ?? null,
    })
  else print(`Listening on ${url}`)
}

function conclude(capture: CaptureInfo): void {
  printNote(
    `Stopped with ${describeCounts(capture)}. "wharf export ${capture.sessionId.slice(0, 8)}" writes the description.`,
  )
  const problem = faultOf(capture)
  if (problem) printError(problem)
  if (problem || capture.dropped > 0) process.exitCode = 1
}
