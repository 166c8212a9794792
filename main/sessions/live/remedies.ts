// Certificate failures of a running capture, and the changes of settings that mend them.
import type { CaptureSettings, Remedy } from '../../../shared/calls/capture'
import {
  certificateFailureOf,
  lacksAuthority,
  type CertificateFailure,
} from '../../../shared/certificate-failures'
import type { RawExchange } from '../../capture/raw-exchange'
import { keepAuthority, remainingTrustOf } from './trust'

const MAX_HOSTS = 50

/** The hosts whose latest exchange failed on a certificate. */
export class CertificateFailures {
  /** Newest first. A host that fails again keeps its place, so that buttons stay where they are. */
  all: CertificateFailure[] = []

  note({ error, status, url }: RawExchange): void {
    const failure = error && certificateFailureOf(error)
    if (failure) {
      if (this.all.some(({ host, side }) => host === failure.host && side === failure.side)) return
      this.all = [failure, ...this.all.filter(({ host }) => host !== failure.host)].slice(0, MAX_HOSTS)
    } else if (status > 0 && this.all.length > 0)
      this.all = this.all.filter(({ host }) => !url.startsWith(`https://${host}/`))
  }

  /** If the remedy was the wrong one, the next request brings its failure back. */
  forget(remedy: Remedy): void {
    this.all = this.all.filter((failure) =>
      remedy.kind === 'trust-authority' ? !lacksAuthority(failure) : failure.host !== remedy.host,
    )
  }
}

export async function withRemedy(
  home: string,
  settings: CaptureSettings,
  remedy: Remedy,
): Promise<CaptureSettings> {
  if (remedy.kind === 'trust-authority') {
    const { upstreamCa } = await remainingTrustOf(settings)
    return { ...settings, upstreamCaFile: await keepAuthority(home, remedy.file, upstreamCa) }
  }
  const list = remedy.kind === 'skip-check' ? 'insecureHosts' : 'passThrough'
  return { ...settings, [list]: [...new Set([...(settings[list] ?? []), remedy.host])] }
}
