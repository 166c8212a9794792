import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import Sqlite from 'libsql'
import { expect, test } from 'vitest'
import { tempFolder } from '../testing/temp'
import { inTransaction, MIGRATIONS, openDatabase } from './database'

test('migrations are numbered from 1 without gaps or repeats', () => {
  expect(MIGRATIONS.map(({ version }) => version)).toEqual(MIGRATIONS.map((_, index) => index + 1))
})

test('a database from a newer version is refused and left byte for byte', () => {
  const home = tempFolder()
  const file = join(home, 'wharf.db')
  const newer = new Sqlite(file)
  newer.exec('CREATE TABLE future (x); PRAGMA user_version = 9999')
  newer.close()
  const before = readFileSync(file)

  expect(() => openDatabase(home)).toThrow(/wharf\.db was written by a newer Wharf \(data version 9999/)
  expect(readFileSync(file)).toEqual(before)
})

test('opening waits for a process that is still setting the database up', async () => {
  const home = tempFolder()
  const holdLock = `
    const database = new (require('libsql'))(process.argv[1])
    database.exec('PRAGMA user_version = ${MIGRATIONS.length}; BEGIN IMMEDIATE')
    console.log('locked')
    setTimeout(() => database.exec('COMMIT'), 300)`
  await once(spawn(process.execPath, ['-e', holdLock, join(home, 'wharf.db')]).stdout, 'data')

  const database = openDatabase(home)
  expect(database.prepare('PRAGMA journal_mode').all()).toEqual([{ journal_mode: 'wal' }])
  database.close()
})

test('a home that is a file is called one', () => {
  const home = join(tempFolder(), 'home')
  writeFileSync(home, '')
  expect(() => openDatabase(home)).toThrow(`${home} is a file`)
})

test('a file that is no database is named in the error', () => {
  const home = tempFolder()
  writeFileSync(join(home, 'wharf.db'), 'not a database, but long enough to hold a header'.repeat(9))
  expect(() => openDatabase(home)).toThrow(/wharf\.db: it is damaged, or is no database/)
})

test('a transaction that throws leaves nothing behind', () => {
  const database = openDatabase(tempFolder())
  database.exec('CREATE TABLE scratch (x)')
  const work = () => {
    database.exec('INSERT INTO scratch VALUES (1)')
    throw new Error('midway')
  }
  expect(() => inTransaction(database, work)).toThrow('midway')
  expect(database.prepare('SELECT x FROM scratch').all()).toEqual([])
  database.close()
})
