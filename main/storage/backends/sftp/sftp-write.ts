import { posix } from 'node:path'
import type { Stats } from 'ssh2'
import { isErrorOfKind } from '../../../../shared/errors'
import type { Conditions, CopyOptions, WriteOptions } from '../../backend'
import { checkConditions, notAFile } from '../../errors'
import { temporaryName } from '../../keys'
import {
  explainWriteFailure,
  folderOf,
  ignoreUnsupported,
  makeFolders,
  statIfPresent,
  toEntry,
} from './sftp-files'
import type { SftpSession } from './sftp-session'

/** Has `fill` write a temporary sibling, and renames that into place. */
export async function writeAtomically(
  session: SftpSession,
  path: string,
  options: WriteOptions & { discard(temporary: string): Promise<void> },
  fill: (handle: Buffer) => Promise<void>,
): Promise<Stats> {
  const temporary = `${folderOf(path)}/${temporaryName()}`
  const existing = await statIfPresent(session, path, 'lstat')
  if (existing?.isDirectory()) throw notAFile()
  const mode = existing?.isFile() ? existing.mode & 0o777 : undefined
  const create = (): Promise<Buffer> =>
    session.ask((sftp, done) => sftp.open(temporary, 'wx', { mode }, done))
  const handle = await create().catch(async (thrown) => {
    if (!isErrorOfKind(thrown, 'not-found')) throw thrown
    await makeFolders(session, folderOf(path))
    return create()
  })
  const close = (): Promise<void> => session.ask((sftp, done) => sftp.close(handle, done))
  try {
    try {
      await fill(handle)
      await session.ask((sftp, done) => sftp.ext_openssh_fsync(handle, done)).catch(ignoreUnsupported)
    } catch (thrown) {
      await close().catch(() => {})
      throw thrown
    }
    await close().catch(explainWriteFailure)
    if (existing?.isFile()) await keepOwner(session, temporary, existing)
    // Set after closing, since some servers write the file only then.
    const time =
      options.modifiedAt === undefined ? undefined : Math.max(0, Math.floor(options.modifiedAt / 1000))
    if (time !== undefined || mode !== undefined) {
      const attributes = {
        mode,
        ...(time !== undefined && { atime: Math.floor(Date.now() / 1000), mtime: time }),
      }
      await session.ask((sftp, done) => sftp.setstat(temporary, attributes, done)).catch(ignoreUnsupported)
    }
    options.signal?.throwIfAborted()
    await renameOver(session, temporary, path, options)
  } catch (thrown) {
    await options.discard(temporary)
    throw thrown
  }
  return session.ask((sftp, done) => sftp.lstat(path, done))
}

/** Only root may give a file away. Others can at least keep a group that they belong to. */
async function keepOwner(session: SftpSession, path: string, { uid, gid }: Stats): Promise<void> {
  const own = await session.ask<Stats>((sftp, done) => sftp.lstat(path, done))
  const chown = (owner: number): Promise<void> =>
    session.ask((sftp, done) => sftp.chown(path, owner, gid, done))
  if (own.uid !== uid || own.gid !== gid) await chown(uid).catch(() => chown(own.uid).catch(() => {}))
}

/** Says whether it could. Many servers have no hard links, and none replaces a file with one. */
export async function hardLink(
  session: SftpSession,
  from: string,
  to: string,
  options: CopyOptions,
): Promise<boolean> {
  const stats = await statIfPresent(session, from, 'lstat')
  if (!stats?.isFile()) return false
  checkConditions(toEntry('', stats), { ifVersion: options.ifSourceVersion })
  await makeFolders(session, folderOf(to))
  return session
    .ask((sftp, done) => sftp.ext_openssh_hardlink(from, to, done))
    .then(
      () => true,
      () => false,
    )
}

export async function renameOver(
  session: SftpSession,
  from: string,
  to: string,
  conditions: Conditions,
): Promise<void> {
  const rename = (old: string, fresh: string): Promise<void> =>
    session.ask((sftp, done) => sftp.rename(old, fresh, done))
  const check = async (): Promise<Stats | undefined> => {
    const current = await statIfPresent(session, to, 'lstat')
    checkConditions(current && toEntry('', current), conditions)
    if (current?.isDirectory()) throw notAFile()
    return current
  }
  if (conditions.ifAbsent || conditions.ifVersion !== undefined) await check()
  if (conditions.ifAbsent) {
    // The plain rename refuses a name that is taken.
    return rename(from, to).catch(async (thrown) => {
      await check()
      throw thrown
    })
  }
  try {
    return await session.ask((sftp, done) => sftp.ext_openssh_rename(from, to, done))
  } catch (thrown) {
    ignoreUnsupported(thrown)
  }
  // Without the POSIX extension, the old file steps aside until the new one is in place.
  if (!(await check())) return rename(from, to)
  // The name is not a hidden one, since a cut connection would leave the old content under it.
  const aside = `${folderOf(to)}/replaced${temporaryName()}${posix.extname(to)}`
  await rename(to, aside)
  await rename(from, to).catch(async (thrown) => {
    await rename(aside, to)
    throw thrown
  })
  await session.ask((sftp, done) => sftp.unlink(aside, done))
}
