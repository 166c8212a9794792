import { once } from 'node:events'
import { constants } from 'node:os'
import { basename } from 'node:path'
import spawn from 'cross-spawn'
import type { CaptureInfo, CaptureSettings } from '../../../shared/calls/capture'
import { proxyEnvironment } from '../../../shared/client-setup'
import { toWharfError, WharfError } from '../../../shared/errors'
import { withPortAdvice } from '../../../shared/hosts'
import { wharfHome } from '../../base/paths'
import { openAuthority } from '../../capture/proxy/authority'
import { LiveCapture } from '../../sessions/live/live-capture'
import { formatOfName } from '../../traffic/write/encoders'
import { mergeTraffic } from '../../workflows/merge-traffic'
import { projectOf, type ProjectFlags } from '../project-options'
import { printError, printNote, printWarning } from '../terminal'
import { withSessions } from '../traffic/source'
import { describeCounts, faultOf, terminalListeners } from './capture-report'

interface RunOptions extends ProjectFlags {
  name?: string
  output?: string
  rules?: string
}

/** As a shell has them. */
const EXIT = { notRunnable: 126, notFound: 127, signalled: 128 }

/** `wharf run`. Standard output is the command's alone. */
export async function runRecorded(
  command: string[],
  settings: CaptureSettings,
  options: RunOptions,
): Promise<void> {
  const {
    output,
    name = [
      basename(command[0]!),
      ...command.slice(1, 2).filter((word) => /^[\w./:-]{1,40}$/.test(word)),
    ].join(' '),
  } = options
  if (output === '-')
    throw new WharfError('usage', "Standard output is the command's. Name a file for --output.")
  const home = wharfHome()
  const { secrets } = await projectOf(options)
  const { certificateFile, bundleFile } = await openAuthority(home)
  const live = await LiveCapture.start(
    { home, settings, name, secrets, rulesFile: options.rules, startedBy: 'command-line' },
    terminalListeners({ showsProgress: false }),
  ).catch(withPortAdvice('Choose another with --port, or leave that out.'))
  // If recording ends early, the command still runs to its end.
  const ended = live.ended.catch((thrown) => printError(toWharfError(thrown).message))
  const { url } = live.info
  const isWindows = process.platform === 'win32'
  const code = await exitCodeOf(command, {
    ...proxyEnvironment({ url, certificateFile, bundleFile, isWindows }),
    WHARF_URL: url,
  }).finally(() => live.stop())
  const capture = (await ended)?.capture
  const isWhole = capture !== undefined && (await conclude(capture, name, options))
  // A passing suite must not hide that its recording is incomplete.
  process.exitCode = code || Number(!isWhole)
}

async function exitCodeOf([program, ...args]: string[], variables: Record<string, string>): Promise<number> {
  const child = spawn(program!, args, { stdio: 'inherit', env: { ...process.env, ...variables } })
  // On a terminal, Ctrl+C reaches the command by itself, and a second one would cut its cleaning up short.
  const forward = (signal: NodeJS.Signals): unknown =>
    (signal === 'SIGINT' && process.stdin.isTTY) || child.kill(signal)
  const signals = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const
  for (const signal of signals) process.on(signal, forward)
  try {
    const [code, signal] = (await once(child, 'exit')) as [number | null, NodeJS.Signals]
    return code ?? EXIT.signalled + constants.signals[signal]
  } catch (thrown) {
    const isMissing = (thrown as NodeJS.ErrnoException).code === 'ENOENT'
    printError(isMissing ? `${program}: no such command` : toWharfError(thrown, program).message)
    return isMissing ? EXIT.notFound : EXIT.notRunnable
  } finally {
    for (const signal of signals) process.off(signal, forward)
  }
}

/** Says whether all was recorded and written. */
async function conclude(
  capture: CaptureInfo,
  name: string,
  { output, config }: RunOptions,
): Promise<boolean> {
  const { sessionId, samples, dropped } = capture
  const problem = faultOf(capture)
  printNote(`Recorded ${describeCounts(capture)} in the session "${name}" (${sessionId.slice(0, 8)}).`)
  if (problem) printError(problem)
  if (samples === 0)
    printWarning(
      `No request came through the proxy${output ? `, so ${output} was not written` : ''}. ` +
        'Some clients ignore the proxy variables, or skip them for localhost: use --target, and send them to $WHARF_URL.',
    )
  else if (output) {
    try {
      await withSessions([sessionId], { config }, (sessions) =>
        mergeTraffic(sessions, output, { format: formatOfName(output), mask: true }),
      )
      printNote(`Wrote ${output}, with credentials masked and personal data made up.`)
    } catch (thrown) {
      printError(toWharfError(thrown).message)
      return false
    }
  }
  return !problem && dropped === 0
}
