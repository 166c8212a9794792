import type { CaptureInfo, CaptureSettings } from './calls/capture'
import { plural } from './format'

export const DEFAULT_CAPTURE_PORT = 8080

/** Host patterns as people type them, apart by commas or spaces. */
export function splitHosts(text: string): string[] {
  return text.split(/[\s,]+/).filter(Boolean)
}

export function isLive(capture: Pick<CaptureInfo, 'status'> | undefined): boolean {
  return capture?.status === 'active' || capture?.status === 'paused'
}

/** The API behind a reverse proxy, or else what kind of proxy it is. */
export function targetOf({ settings }: CaptureInfo): string {
  return settings.target ?? 'forward proxy'
}

/** For whatever reads a session's exchanges, and so misses those that were only learnt from. */
export function describeUnstored(unstored: number): string {
  return `${plural(unstored, 'exchange was', 'exchanges were')} recorded schema-only and never stored, and ${unstored === 1 ? 'is' : 'are'} left out.`
}

/** The name of a session that was given none. Later ones are numbered. */
export function defaultCaptureName({ target }: CaptureSettings): string {
  return target?.split('/')[2] ?? 'Forward proxy'
}

export function describeLimit({ settings: { maxSamples = 0 } }: CaptureInfo): string {
  return `The proxy has stopped at its limit of ${plural(maxSamples, 'exchange')}.`
}
