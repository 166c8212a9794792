import type { CaptureInfo, CaptureSettings } from '../../../shared/calls/capture'
import { describeLimit } from '../../../shared/captures'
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
  password?: string
  json?: boolean
  rules?: string
}

export async function runStart(
  settings: CaptureSettings,
  { name, resume, browser, json, config, rules, password }: StartOptions,
): Promise<void> {
  const home = wharfHome()
  const { secrets } = await projectOf({ config })
  const signal = interruptSignal()
  const session = resume ? await withDatabase(home, (database) => findSession(database, { name })) : undefined
  const sessionId = session?.id
  if (session?.exchangeCount && !settings.keepBodies)
    printWarning(
      `"${session.name}" has stored exchanges, but without --keep-bodies the new ones will not be among them.`,
    )
  const live = await LiveCapture.start(
    { home, settings, sessionId, name, password, secrets, rulesFile: rules, startedBy: 'command-line' },
    terminalListeners({ showsProgress: true }),
  ).catch(withPortAdvice('Choose another with --port, or --port 0 for any free one.'))
  const stop = (): void => {
    printNote('Stopping. Press Ctrl+C again to quit at once.')
    live.stop()
  }
  if (signal.aborted) stop()
  signal.addEventListener('abort', stop)

  await announce(home, live, { json, password })
  const window = browser
    ? await openBrowser(live.info.url, (await openAuthority(home)).keyHash).catch((thrown) =>
        printWarning(toWharfError(thrown).message),
      )
    : undefined
  const { capture } = await live.ended.finally(() => window?.close())
  conclude(capture)
}

async function announce(
  home: string,
  { info, credentials }: LiveCapture,
  { json, password }: StartOptions,
): Promise<void> {
  const { sessionId, url, settings } = info
  // A password that the user chose is not repeated, since these lines often end up in log files.
  const isChosen = password !== undefined
  const shown = credentials && isChosen ? { ...credentials, password: 'PASSWORD' } : credentials
  const { clients, certificateFile, phone } = await setupOf(home, info, shown)
  if (phone) (await import('./phone-setup')).printPhoneSetup(phone, { isChosen, isReverse: !certificateFile })
  else if (settings.address && !isLoopback(settings.address))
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
      ...(phone && { setupUrls: phone.pageUrls, password: isChosen ? undefined : phone.password }),
    })
  else print(`Listening on ${url}`)
}

function conclude(capture: CaptureInfo): void {
  if (capture.reachedLimit) printNote(describeLimit(capture))
  printNote(
    `Stopped with ${describeCounts(capture)}. "wharf export ${capture.sessionId.slice(0, 8)}" writes the description.`,
  )
  const problem = faultOf(capture)
  if (problem) printError(problem)
  if (problem || capture.dropped > 0) process.exitCode = 1
}
