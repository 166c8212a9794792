// How a command is told which traffic to read.
import type { Command } from 'commander'
import { WharfError } from '../../../shared/errors'
import type { ReadOptions } from '../../traffic/read/read-options'
import type { Selection, Traffic } from '../../workflows/traffic'
import { collect } from '../options'
import { clearProgress, showProgress } from '../terminal'
import { ReadingReport } from './reading'

export interface SourceFlags {
  input?: string[]
  session?: string
}

export interface SelectionFlags {
  host?: string[]
  path?: string[]
}

interface SourceOptions extends Pick<ReadOptions, 'signal' | 'postman'> {
  /** The work can do with what a schema-only capture keeps. */
  summaryIsEnough?: boolean
}

export function withSourceOptions(command: Command): Command {
  return command
    .option(
      '-i, --input <location>',
      'traffic: a file or folder, or - for standard input (repeatable)',
      collect,
    )
    .option('--session <id or name>', 'the traffic of a capture session')
}

export function withSelectionOptions(command: Command): Command {
  return command
    .option('--host <pattern>', 'only these hosts; * stands for anything (repeatable)', collect)
    .option(
      '--path <pattern>',
      'only these paths and those below, such as /v1/pets/*/toys (repeatable)',
      collect,
    )
}

export function selectionOf({ host, path }: SelectionFlags): Selection {
  return { hosts: host, paths: path }
}

export function checkSource({ input = [], session }: SourceFlags): void {
  if (input.length > 0 === (session !== undefined))
    throw new WharfError(
      'usage',
      'Name the traffic with either -i (use -i - for standard input) or --session.',
    )
}

/** Opens the traffic for the length of `work`, and tells the terminal how reading goes. */
export async function withTraffic<Result>(
  { input = [], session }: SourceFlags,
  options: SourceOptions,
  work: (traffic: Traffic) => Promise<Result>,
): Promise<Result> {
  if (session !== undefined) return withSessions([session], options, ([traffic]) => work(traffic!))
  const { fileTraffic } = await import('../../workflows/file-traffic')
  const report = new ReadingReport()
  try {
    return await work(fileTraffic(input, { ...options, ...report.options }))
  } finally {
    clearProgress()
    report.printUnlisted()
  }
}

/** Without a session, it neither loads nor opens the database. */
export async function withSessions<Result>(
  asked: readonly string[],
  { signal, summaryIsEnough }: SourceOptions,
  work: (traffic: Traffic[]) => Promise<Result>,
): Promise<Result> {
  if (asked.length === 0) return work([])
  const [{ wharfHome }, { withDatabase }, { findSession }, { refuseWithoutExchanges, storedTraffic }] =
    await Promise.all([
      import('../../base/paths'),
      import('../../base/with-database'),
      import('../../sessions/store/find-session'),
      import('../../sessions/stored-traffic'),
    ])
  return withDatabase(wharfHome(), (database) => {
    const open = (id: string): Traffic => {
      const session = findSession(database, { id })
      if (!summaryIsEnough) refuseWithoutExchanges(database, session.id)
      return storedTraffic(database, session.id, {
        signal,
        onProgress: ({ detail }) => showProgress(`Read ${detail}`),
      })
    }
    return work(asked.map(open)).finally(clearProgress)
  })
}
