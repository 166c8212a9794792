// What the tabs and the list of files say about each file of a split description.
import type { FileStatus, SpecCheck, SpecStatus } from '../../shared/calls/spec'
import { splitLocation } from '../../shared/location'

export interface SpecFile extends Omit<FileStatus, 'location'> {
  /** The location of a part. Absent for the main file. */
  file?: string
  name: string
  /** From the main file's folder. */
  path: string
  errorCount: number
  warningCount: number
}

/** The main file first. */
export function filesOf({ file: main, parts }: SpecStatus, check?: SpecCheck): SpecFile[] {
  const files = new Map<string | undefined, SpecFile>()
  const mainFile = main ?? { location: 'Main file', isSaved: false }
  for (const [index, { location, ...status }] of [mainFile, ...parts].entries()) {
    const file = index === 0 ? undefined : location
    const names = { name: splitLocation(location).name, path: pathFrom(mainFile.location, location) }
    files.set(file, { file, ...names, ...status, errorCount: 0, warningCount: 0 })
  }
  for (const { file, severity } of check?.problems ?? [])
    if (files.has(file)) files.get(file)![severity === 'error' ? 'errorCount' : 'warningCount']++
  return [...files.values()]
}

function pathFrom(main: string, location: string): string {
  const [from, to] = [main, location].map((each) => each.split(/[\\/:]/)) as [string[], string[]]
  let common = 0
  while (common < from.length - 1 && from[common] === to[common]) common++
  return '../'.repeat(from.length - 1 - common) + to.slice(common).join('/')
}
