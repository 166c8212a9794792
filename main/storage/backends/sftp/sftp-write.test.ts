import { posix } from 'node:path'
import { expect, it } from 'vitest'
import { WharfError } from '../../../../shared/errors'
import { isTemporaryName } from '../../keys'
import type { SftpSession } from './sftp-session'
import { renameOver } from './sftp-write'

it('keeps the old file in sight when a server without POSIX rename is cut off halfway', async () => {
  const renamedTo: string[] = []
  const sftp = {
    ext_openssh_rename: (_from, _to, done) => done(new WharfError('unsupported', 'no such extension')),
    lstat: (_path, done) => done(null, { isFile: () => true, isDirectory: () => false }),
    rename: (_from, to, done) => done(renamedTo.push(to) > 1 && new WharfError('unavailable', 'cut')),
  }
  const ask = (send) =>
    new Promise((resolve, reject) => send(sftp, (error, result) => (error ? reject(error) : resolve(result))))
  await expect(renameOver({ ask } as SftpSession, 'in/new', 'in/a.txt', {})).rejects.toThrow('cut')
  expect(isTemporaryName(posix.basename(renamedTo[0]!))).toBe(false)
})
