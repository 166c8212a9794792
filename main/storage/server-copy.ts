import { isErrorOfKind, toWharfError, WharfError } from '../../shared/errors'
import type { Entry } from '../../shared/storage'
import type { CopyOptions } from './backend'
import { errorAt, notFound } from './errors'
import { isFolderKey } from './keys'
import type { Scope } from './scope'

/** Server-side copy or move. Returns undefined if the backend cannot do it. */
export async function onServer(
  action: 'copy' | 'move',
  source: Scope,
  from: string,
  target: Scope,
  to: string,
  options: CopyOptions,
): Promise<Entry | undefined> {
  const { backend } = target
  const atSource = (cause: WharfError): WharfError => errorAt(source.locationOf(from), cause)
  if (!isFolderKey(from)) target.fileKey(to)
  // A move removes its source from every place that holds it, and none of those may be the destination.
  const atRisk = action === 'move' ? source.addresses(from) : [source.address(from)]
  if (target.addresses(to).some((address) => atRisk.includes(address))) {
    throw atSource(new WharfError('bad-input', 'it would replace itself'))
  }
  const isSameServer =
    backend === source.backend || (backend.server && backend.server === source.backend.server)
  // `through` must see every byte, which a server-side copy allows only on the local backend.
  const wouldHideBytes = action === 'copy' && options.through && !backend.localPath
  if (!isSameServer || !backend[action] || wouldHideBytes) return undefined
  const original = { backend: source.backend, key: source.resolve(from) }
  try {
    const entry = await target.run(to, options, async (full) => {
      await target.checkBeforeWrite(full, options)
      return backend[action]!(original, full, options)
    })
    return entry && target.present(entry)
  } catch (thrown) {
    // A server does not say which of the two it could not find.
    if (isErrorOfKind(thrown, 'not-found') && !(await source.statExactly(from, options))) {
      throw atSource(notFound())
    }
    // Nor which of them it refused.
    if (isErrorOfKind(thrown, 'denied')) {
      const cause = `it cannot be ${action === 'copy' ? 'copied' : 'moved'} to ${toWharfError(thrown).message}`
      throw atSource(new WharfError('denied', cause, { cause: thrown }))
    }
    throw thrown
  }
}
