import type { Command } from 'commander'
import { loadProject, NO_PROJECT, type Project } from '../workflows/project/project'

export interface ProjectFlags {
  /** False for `--no-config`. */
  config?: string | false
}

export function withProjectOptions(command: Command): Command {
  return command
    .option('--config <file>', 'the project file (default: wharf.yaml, here or in a folder above)')
    .option('--no-config', 'read no project file')
}

export async function projectOf({ config }: ProjectFlags): Promise<Project> {
  return config === false ? NO_PROJECT : loadProject(config)
}
