import type { CaptureSettings } from '../../shared/calls/capture'
import { splitHosts } from '../../shared/captures'
import { WharfError } from '../../shared/errors'
import { isLoopback } from '../../shared/hosts'

/** The start dialog's fields, as they are typed. */
export interface StartForm {
  mode: 'reverse' | 'forward'
  target: string
  port: string
  /** Listens on `address` and asks for a password. */
  isOnNetwork: boolean
  address: string
  password: string
  keepBodies: boolean
  name: string
  maxSamples: string
  include: string
  passThrough: string
  blockOthers: boolean
  insecure: boolean
  insecureHosts: string
  upstreamCaFile: string
  output: string
  /** What only the command line sets, kept when such a session is recorded again. */
  limits: Pick<CaptureSettings, 'maxBodyBytes' | 'timeoutSeconds'>
}

export interface FieldsProps {
  form: StartForm
  change(fields: Partial<StartForm>): void
}

export function formFrom(settings: Partial<CaptureSettings>, mode: StartForm['mode']): StartForm {
  return {
    mode,
    target: settings.target ?? '',
    port: String(settings.port || ''),
    isOnNetwork: Boolean(settings.needsPassword) || !isLoopback(settings.address || 'localhost'),
    address: settings.address ?? '',
    password: '',
    keepBodies: settings.keepBodies ?? false,
    name: '',
    maxSamples: String(settings.maxSamples ?? ''),
    include: settings.include?.join(', ') ?? '',
    passThrough: settings.passThrough?.join(', ') ?? '',
    blockOthers: settings.blockOthers ?? false,
    insecure: settings.insecure ?? false,
    insecureHosts: settings.insecureHosts?.join(', ') ?? '',
    upstreamCaFile: settings.upstreamCaFile ?? '',
    output: settings.output ?? '',
    limits: { maxBodyBytes: settings.maxBodyBytes, timeoutSeconds: settings.timeoutSeconds },
  }
}

export function settingsFrom(form: StartForm): CaptureSettings {
  return {
    ...form.limits,
    ...(form.mode === 'reverse'
      ? { target: form.target }
      : {
          include: splitHosts(form.include),
          passThrough: splitHosts(form.passThrough),
          blockOthers: form.blockOthers,
        }),
    port:
      wholeNumber(
        form.port,
        0,
        65_535,
        'The port must be a number up to 65535. Leave it empty for any free one.',
      ) ?? 0,
    ...(form.isOnNetwork && { address: form.address.trim() || '0.0.0.0', needsPassword: true }),
    keepBodies: form.keepBodies,
    maxSamples: wholeNumber(
      form.maxSamples,
      1,
      Number.MAX_SAFE_INTEGER,
      'The number of exchanges must be a whole number, 1 or more.',
    ),
    insecure: form.insecure,
    insecureHosts: splitHosts(form.insecureHosts),
    upstreamCaFile: form.upstreamCaFile.trim() || undefined,
    output: form.output.trim() || undefined,
  }
}

function wholeNumber(text: string, least: number, most: number, complaint: string): number | undefined {
  if (text.trim() === '') return undefined
  if (!/^\s*\d+\s*$/.test(text) || Number(text) < least || Number(text) > most)
    throw new WharfError('bad-input', complaint)
  return Number(text)
}
