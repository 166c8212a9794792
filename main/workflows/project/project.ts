import { existsSync, statSync } from 'node:fs'
import { dirname, join, relative, resolve } from 'node:path'
import type { Correction } from '../../../shared/endpoints'
import type { Proofs } from '../../../shared/proofs'
import type { DriftKind } from '../../../shared/review'

export const PROJECT_FILE = 'wharf.yaml'

/** A team's decisions, as read from its project file. */
export interface Project {
  /** Absent if there is no project file. */
  file?: string
  /** The path of the description. */
  spec?: string
  /** All that concerns inference, pinned names and what is ignored included. */
  corrections: readonly Correction[]
  ignore: {
    paths: readonly string[]
    parameters: readonly string[]
    kinds: readonly DriftKind[]
    /** Ids. */
    findings: readonly string[]
    changes: readonly string[]
  }
  deleted: readonly string[]
  secrets: readonly string[]
  /** What probes have proved. */
  proofs?: Proofs
}

export const NO_PROJECT: Project = {
  corrections: [],
  ignore: { paths: [], parameters: [], kinds: [], findings: [], changes: [] },
  deleted: [],
  secrets: [],
}

/** Reads the project file that is `given`, or else the one that holds for the working folder, if there is one. */
export async function loadProject(given?: string): Promise<Project> {
  const file = given ?? findProjectFile('.')
  if (file === undefined) return NO_PROJECT
  // Loaded only when there is a file, since it would slow the start of every command.
  const { readProject } = await import('./read-project')
  // Reports then name files as the user would.
  return readProject(given ?? relative('.', file))
}

/** Looks in `start` and above, up to the repository's root. */
export function findProjectFile(start: string): string | undefined {
  for (let folder = resolve(start); ; folder = dirname(folder)) {
    const file = join(folder, PROJECT_FILE)
    if (existsSync(file)) return file
    const parent = dirname(folder)
    if (parent === folder || existsSync(join(folder, '.git')) || isSharedByAll(parent)) return undefined
  }
}

/** In a folder such as /tmp, any user could plant a project file. */
function isSharedByAll(folder: string): boolean {
  return ((statSync(folder, { throwIfNoEntry: false })?.mode ?? 0) & 0o1002) === 0o1002
}
