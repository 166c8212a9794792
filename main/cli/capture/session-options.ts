import type { Command } from 'commander'
import { WharfError } from '../../../shared/errors'
import { plural } from '../../../shared/format'
import type { SessionRef } from '../../sessions/store/find-session'
import type { ApiModel } from '../../inference/model'

/** Lets a command be given its capture session by id or by name. */
export function takingSession(command: Command): Command {
  return command
    .argument('[session]', 'an id, the start of one, or a name (default: the newest session)')
    .option('-n, --name <name>', 'the newest session of this name')
}

export function sessionRefOf(id: string | undefined, { name }: { name?: string }): SessionRef {
  if (id !== undefined && name !== undefined)
    throw new WharfError('usage', 'Give a session or --name, not both.')
  return { id, name }
}

export function describeModel({ operations, exchanges }: ApiModel): string {
  return `${plural(operations.length, 'endpoint')} from ${plural(exchanges, 'sample')}`
}
