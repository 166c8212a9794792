import { InvalidArgumentError, Option, type Command } from 'commander'
import { parseAge, parseSize } from '../../../shared/quantities'
import { DEFAULT_KEEP_DAYS, MAX_KEEP_DAYS, type Strategy } from '../../../shared/sync'
import type { CompareOptions } from '../../sync/options'
import { collect, integerBetween } from '../options'

const MOST_TRANSFERS = 256

export interface CompareFlags {
  checksum?: boolean
  sizeOnly?: boolean
  include?: string[]
  exclude?: string[]
  minSize?: number
  maxSize?: number
  minAge?: number
  maxAge?: number
  transfers?: number
  json?: boolean
}

export interface RunFlags extends CompareFlags {
  dryRun?: boolean
  ignoreExisting?: boolean
  update?: boolean
  conflict?: Strategy
  force?: boolean
  copyBack?: boolean
  bwlimit?: number
  maxErrors?: number
  keepDays?: number
  log?: string
  verbose?: boolean
}

export function addCompareFlags(command: Command, { sizeOnly = true } = {}): Command {
  command.option('-c, --checksum', 'compare content, whatever sizes and times say')
  if (sizeOnly)
    command.addOption(new Option('--size-only', 'take files of one size to be equal').conflicts('checksum'))
  return command
    .option('--include <glob>', 'only files that match (repeatable)', collect)
    .option('--exclude <glob>', 'leave alone what matches (repeatable)', collect)
    .option('--min-size <size>', 'only files of at least this size, such as 10k', size)
    .option('--max-size <size>', 'only files of at most this size, such as 2G', size)
    .option('--min-age <age>', 'only files modified at least this long ago, such as 15m', age)
    .option('--max-age <age>', 'only files modified at most this long ago, such as 7d', age)
    .option(
      '--transfers <count>',
      'files at once (default: 8, or 32 between local folders)',
      integerBetween(1, MOST_TRANSFERS),
    )
    .option('--json', 'print a report as JSON')
}

export function addRunFlags(command: Command): Command {
  return command
    .option('-n, --dry-run', 'print what would be done, and write nothing')
    .option('--bwlimit <size>', 'bytes a second for all transfers together, such as 5M', size)
    .option('--max-errors <count>', 'end the run once this many files have failed', integerBetween(0))
    .option(
      '--keep-days <days>',
      'how long replaced and deleted files can be restored',
      integerBetween(0, MAX_KEEP_DAYS),
      DEFAULT_KEEP_DAYS,
    )
    .option('--log <file>', 'append a line of JSON for each event to this file; "-" is standard error')
    .option('-v, --verbose', 'print each change')
}

export function addOneWayFlags(command: Command): Command {
  return command
    .argument('<source>', 'a folder, whose content is meant, or one file')
    .argument('<destination>')
    .option('--ignore-existing', 'leave every file that the destination has')
    .option('-u, --update', 'leave files that are newer at the destination')
}

export function compareOptionsOf(flags: CompareFlags): CompareOptions {
  const { include, exclude, minSize, maxSize, minAge, maxAge, transfers } = flags
  return {
    compare: flags.checksum ? 'checksum' : flags.sizeOnly ? 'size' : 'size-and-time',
    filters: { include, exclude, minSize, maxSize, minAgeMs: minAge, maxAgeMs: maxAge },
    transfers,
  }
}

function size(text: string): number {
  const bytes = parseSize(text)
  if (bytes === undefined) throw new InvalidArgumentError('Give a size such as 500, 10k, 5M or 2G.')
  return bytes
}

function age(text: string): number {
  const milliseconds = parseAge(text)
  if (milliseconds === undefined)
    throw new InvalidArgumentError('Give an age such as 90s, 15m, 12h, 7d, 2w or 1y.')
  return milliseconds
}
