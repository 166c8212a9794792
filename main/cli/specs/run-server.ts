import { once } from 'node:events'
import { toWharfError, WharfError } from '../../../shared/errors'
import { isWebAddress } from '../../openapi/read/addresses'
import { usableDocument } from '../../openapi/read/usable'
import { openSpec, openWholeSpec } from '../../workflows/open-spec'
import { watch } from '../../workflows/watch'
import type { LocalServer } from '../../openapi/serve/local-server'
import { interruptSignal, print, printError, printNote } from '../terminal'
import { inputOptions, type ServerFlags } from './flags'

interface UpdatableServer extends LocalServer {
  update(document: object): void
  fail?(message: string): void
}

/** Serves until the user stops it. `what` starts a sentence. Without a location, `start` gets no description. */
export async function runServer(
  what: string,
  location: string | undefined,
  flags: ServerFlags,
  start: (document: object | undefined, signal: AbortSignal) => Promise<UpdatableServer>,
): Promise<void> {
  if (flags.watch && (location ?? '-') === '-')
    throw new WharfError(
      'usage',
      `--watch needs a ${location ? 'file, not standard input' : 'spec to follow'}.`,
    )
  const signal = interruptSignal()
  const options = { ...inputOptions(flags), signal, exactNumbers: true }
  const first = location === undefined ? undefined : await openWholeSpec({ location }, options)
  const server = await start(first?.document, signal)
  let files = first?.files ?? []
  const changes = flags.watch
    ? watch(() => files.filter((file) => !isWebAddress(file)), { signal })
    : undefined
  // The first look comes before the address is printed, so that no later change is missed.
  await changes?.next()
  print(server.url)
  printNote(`${what} is at the address above. Press Ctrl+C to stop it.`)
  for await (const _change of changes ?? []) {
    try {
      const spec = await openSpec(location!, options)
      // Also of a spec with faults, since mending any of its files may help.
      files = spec.files
      server.update(usableDocument(spec, options.onWarning))
      printNote(`Read ${location} again.`)
    } catch (thrown) {
      if (signal.aborted) break
      const { message } = toWharfError(thrown)
      server.fail?.(message)
      printError(`${message}\nThe last version that could be read is still served.`)
    }
  }
  if (!signal.aborted) await once(signal, 'abort')
  await server.close()
}
