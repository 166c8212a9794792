import { once } from 'node:events'
import { WharfError } from '../../../shared/errors'
import { readInput } from '../../workflows/spec-input'
import { watchSpec } from '../../workflows/watch-spec'
import type { LocalServer } from '../../openapi/serve/local-server'
import { interruptSignal, print, printError, printNote } from '../terminal'
import { inputOptions, type ServerFlags } from './flags'

interface UpdatableServer extends LocalServer {
  update(document: object): void
  fail?(message: string): void
}

/** Serves a description until the user stops it. `what` starts a sentence, as in `The mock`. */
export async function runServer(
  what: string,
  location: string,
  flags: ServerFlags,
  start: (document: object) => Promise<UpdatableServer>,
): Promise<void> {
  if (flags.watch && location === '-')
    throw new WharfError('usage', '--watch needs a file, not standard input.')
  const signal = interruptSignal()
  const options = { ...inputOptions(flags), signal, exactNumbers: true }
  const { document, files } = await readInput({ location }, options)
  const server = await start(document)
  const follower = {
    onChange(next: object): void {
      server.update(next)
      printNote(`Read ${location} again.`)
    },
    onFailure(message: string): void {
      server.fail?.(message)
      printError(`${message}\nThe last version that could be read is still served.`)
    },
  }
  const watching = flags.watch ? await watchSpec(files, follower, options) : undefined
  print(server.url)
  printNote(`${what} of ${location} is at the address above. Press Ctrl+C to stop it.`)
  if (!signal.aborted) await once(signal, 'abort')
  await Promise.all([server.close(), watching?.ended])
}
