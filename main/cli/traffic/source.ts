// How a command is told which traffic to read.
import type { Command } from 'commander'
import { WharfError } from '../../../shared/errors'
import type { ReadOptions } from '../../traffic/read/read-options'
import type { Selection, Traffic } from '../../workflows/traffic'
import { collect } from '../options'
import { projectOf, withProjectOptions, type ProjectFlags } from '../project-options'
import { clearProgress, printWarning, showProgress } from '../terminal'
import { ReadingReport } from './reading'

export interface SourceFlags extends ProjectFlags {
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

/** With those of the project file, which `withTraffic` reads. */
export function withSourceOptions(command: Command): Command {
  return withProjectOptions(command)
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
  { input = [], session, config }: SourceFlags,
  options: SourceOptions,
  work: (traffic: Traffic) => Promise<Result>,
): Promise<Result> {
  if (session !== undefined)
    return withSessions([session], { ...options, config }, ([traffic]) => work(traffic!))
  const { fileTraffic } = await import('../../workflows/file-traffic')
  const project = await projectOf({ config })
  const report = new ReadingReport()
  try {
    return await work(fileTraffic(input, { ...options, ...report.options, project }))
  } finally {
    clearProgress()
    report.printUnlisted()
  }
}

/** Without a session, it neither loads nor opens the database. */
export async function withSessions<Result>(
  asked: readonly string[],
  { signal, summaryIsEnough, config }: SourceOptions & ProjectFlags,
  work: (traffic: Traffic[]) => Promise<Result>,
): Promise<Result> {
  if (asked.length === 0) return work([])
  const [{ wharfHome }, { withDatabase }, { findSession }, { requireExchanges, storedTraffic }] =
    await Promise.all([
      import('../../base/paths'),
      import('../../base/with-database'),
      import('../../sessions/store/find-session'),
      import('../../sessions/stored-traffic'),
    ])
  const found = await projectOf({ config })
  // With no project file here, a session keeps to that of its own spec.
  const project = found.file || config === false ? found : undefined
  return withDatabase(wharfHome(), async (database) => {
    const open = async (id: string): Promise<Traffic> => {
      const session = findSession(database, { id })
      if (!summaryIsEnough) requireExchanges(database, session.id, printWarning)
      return storedTraffic(database, session.id, {
        project,
        signal,
        onProgress: ({ detail }) => showProgress(`Read ${detail}`),
      })
    }
    return work(await Promise.all(asked.map(open))).finally(clearProgress)
  })
}
