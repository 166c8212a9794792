import { WharfError } from '../../../shared/errors'
import { withoutSecrets } from './secrets'
import { createSummary, type Summary } from './summary'

const FORMAT = 'wharf-summary'
/** Raise it when `Summary` changes by more than a field with a default, and keep reading the earlier ones: some are all that is left of a capture. */
const VERSION = 1
/** Raise it whenever folding notes something new, so that a summary that is only a cache is folded again. */
export const FOLD_REVISION = 7

/** A summary as JSON text that later versions of Wharf can read. It holds no secret, but a few other values: see `redact`. */
export function serialiseSummary(summary: Summary): string {
  return JSON.stringify(
    { format: FORMAT, version: VERSION, summary: withoutSecrets(summary) },
    (_key, value: unknown) => {
      if (value instanceof Map) return { $map: [...value] }
      return value instanceof Set ? { $set: [...value] } : value
    },
  )
}

export function parseSummary(text: string): Summary {
  let stored: { format?: unknown; version?: unknown; summary?: unknown }
  try {
    stored = Object(JSON.parse(text))
  } catch (cause) {
    throw new WharfError('corrupt', 'The stored summary of this traffic is damaged.', { cause })
  }
  if (stored.format !== FORMAT || !stored.summary)
    throw new WharfError('corrupt', 'This is no summary of traffic.')
  if (stored.version !== VERSION) {
    throw new WharfError(
      'unsupported',
      'This summary of traffic was written by a newer Wharf. Update Wharf to read it.',
    )
  }
  return { ...createSummary(), ...(revive(stored.summary) as Summary) }
}

/** Keys from traffic stand only inside arrays, so they are never taken for these markers. */
function revive(value: unknown): unknown {
  if (typeof value !== 'object' || value === null) return value
  const fields = value as Record<string, unknown>
  if (fields.$set) return new Set(fields.$set as unknown[])
  if (fields.$map) return new Map(revive(fields.$map) as [unknown, unknown][])
  for (const key of Object.keys(fields)) fields[key] = revive(fields[key])
  return fields
}
