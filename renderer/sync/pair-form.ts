import { WharfError } from '../../shared/errors'
import { formatCount } from '../../shared/format'
import { splitLocation } from '../../shared/location'
import { formatAge, formatSize, parseAge, parseSize } from '../../shared/quantities'
import { DEFAULT_KEEP_DAYS, MAX_KEEP_DAYS, type Comparison, type Strategy } from '../../shared/sync'
import type { PairMode, PairSettings } from '../../shared/sync-pairs'

/** A pair's settings as they are typed. */
export interface PairForm extends Record<
  | 'name'
  | 'left'
  | 'right'
  | 'everyMinutes'
  | 'include'
  | 'exclude'
  | 'minSize'
  | 'maxSize'
  | 'minAge'
  | 'maxAge'
  | 'speed'
  | 'keepDays',
  string
> {
  mode: PairMode
  compare: Comparison
  conflict: Strategy
  onChange: boolean
}

/** Commas separate patterns, except inside braces. */
const PATTERN = /(?:\{[^}]*\}|[^,])+/g

export function formOf(settings: Partial<PairSettings>): PairForm {
  const { name = '', left = '', right = '', mode = 'two-way', filters = {} } = settings
  const text = (value: number | undefined, format: (value: number) => string): string =>
    value === undefined ? '' : format(value)
  return {
    name,
    left,
    right,
    mode,
    compare: settings.compare ?? 'size-and-time',
    conflict: settings.conflict ?? 'skip',
    onChange: settings.onChange ?? false,
    everyMinutes: text(settings.everyMinutes, String),
    include: filters.include?.join(', ') ?? '',
    exclude: filters.exclude?.join(', ') ?? '',
    minSize: text(filters.minSize, formatSize),
    maxSize: text(filters.maxSize, formatSize),
    minAge: text(filters.minAgeMs, formatAge),
    maxAge: text(filters.maxAgeMs, formatAge),
    speed: text(settings.bytesPerSecond, formatSize),
    keepDays: String(settings.keepDays ?? DEFAULT_KEEP_DAYS),
  }
}

export function suggestedName({ left }: PairForm): string {
  return splitLocation(left.trim()).name || left.trim()
}

export function settingsOf(form: PairForm): PairSettings {
  const size = (text: string): number | undefined => read(text, parseSize, 'a size such as 500k or 2G')
  const age = (text: string): number | undefined => read(text, parseAge, 'an age such as 15m, 12h or 7d')
  const patterns = (text: string): string[] =>
    (text.match(PATTERN) ?? []).map((each) => each.trim()).filter(Boolean)
  return {
    name: form.name.trim() || suggestedName(form),
    left: form.left.trim(),
    right: form.right.trim(),
    mode: form.mode,
    compare: form.compare,
    conflict: form.conflict,
    onChange: form.onChange,
    everyMinutes: Number(form.everyMinutes) || undefined,
    bytesPerSecond: size(form.speed) || undefined,
    keepDays: read(
      form.keepDays,
      (text) => (/^\d+$/.test(text) && Number(text) <= MAX_KEEP_DAYS ? Number(text) : undefined),
      `a number of days up to ${formatCount(MAX_KEEP_DAYS)}`,
    ),
    filters: {
      include: patterns(form.include),
      exclude: patterns(form.exclude),
      minSize: size(form.minSize),
      maxSize: size(form.maxSize),
      minAgeMs: age(form.minAge),
      maxAgeMs: age(form.maxAge),
    },
  }
}

function read(
  text: string,
  parse: (text: string) => number | undefined,
  expected: string,
): number | undefined {
  if (text.trim() === '') return undefined
  const value = parse(text.trim())
  if (value === undefined) throw new WharfError('bad-input', `“${text}” is not ${expected}.`)
  return value
}
