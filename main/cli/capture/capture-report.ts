// What the terminal says about a running capture.
import type { CaptureInfo } from '../../../shared/calls/capture'
import { lacksAuthority, type CertificateFailure } from '../../../shared/certificate-failures'
import { formatCount, plural } from '../../../shared/format'
import { TOO_MANY_SECRETS } from '../../../shared/secrets/known'
import type { CaptureListeners } from '../../sessions/live/live-capture'
import { printNote, printWarning, showProgress } from '../terminal'

/** A dead upstream under load must not flood the terminal. */
const TROUBLES_PER_SECOND = 10

/** Too many secrets to follow is only a warning, since all was recorded. */
export function faultOf({ problem }: CaptureInfo): string | undefined {
  return problem === TOO_MANY_SECRETS ? undefined : problem
}

/** A progress line would garble the output of another program on the same terminal. */
export function terminalListeners({ showsProgress }: { showsProgress: boolean }): CaptureListeners {
  let told = { second: 0, count: 0 }
  const advised = new Set<string>()
  let before: CaptureInfo | undefined
  return {
    onNote: printNote,
    onTrouble(message) {
      const second = Math.floor(Date.now() / 1000)
      told = { second, count: told.second === second ? told.count + 1 : 1 }
      if (told.count <= TROUBLES_PER_SECOND) printWarning(message)
    },
    onProgress(capture) {
      if (capture.problem && !before?.problem) printWarning(capture.problem)
      if (capture.dropped > 0 && before?.dropped === 0)
        printWarning('Some exchanges were served but not recorded. The count is shown at the end.')
      for (const advice of capture.certificateFailures.map(remedyFor)) {
        if (!advised.has(advice)) printNote(advice)
        advised.add(advice)
      }
      before = capture
      if (showsProgress)
        showProgress(`${capture.status === 'paused' ? 'Paused' : 'Recording'}: ${describeCounts(capture)}`)
    },
  }
}

function remedyFor(failure: CertificateFailure): string {
  const { side, host } = failure
  const flags =
    side === 'client'
      ? `--pass-through ${host}, unless the client can be made to trust Wharf's certificate`
      : `${lacksAuthority(failure) ? '--upstream-ca FILE, or else ' : ''}--insecure-host ${host}, which skips the check`
  return `To reach ${host}, start again with ${flags}. Wharf's window can do that while this capture runs.`
}

export function describeCounts({ samples, failures, dropped }: CaptureInfo): string {
  const parts = [
    plural(samples, 'sample'),
    failures > 0 && `${formatCount(failures)} failed`,
    dropped > 0 && `${formatCount(dropped)} not recorded`,
  ]
  return parts.filter(Boolean).join(', ')
}
