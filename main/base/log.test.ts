import { readFileSync } from 'node:fs'
import { expect, test } from 'vitest'
import { toWharfError } from '../../shared/errors'
import { tempFolder } from '../testing/temp'
import { logFault, logFile } from './log'

test('a fault is logged with its first stack, and without the secrets that it quotes', () => {
  const home = tempFolder()
  const token = `ghp_${'a1B2'.repeat(9)}`
  const fault = new TypeError(
    `sftp://me:p@ss@files.test/a and https://files.test/b?sig=c2ln refused ${token}`,
  )
  logFault(home, 'Copying', toWharfError(fault))

  const [entry, firstFrame] = readFileSync(logFile(home), 'utf8').split('\n')
  expect(entry).toMatch(
    / Copying failed: TypeError: sftp:\/\/REDACTED@files\.test\/a and https:\/\/files\.test\/b\?REDACTED refused \S*REDACTED$/,
  )
  expect(firstFrame).toContain('log.test.ts')
})
