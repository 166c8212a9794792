import { expect, onTestFinished, test } from 'vitest'
import { Masker } from '../../../shared/secrets'
import { closeDatabase, openDatabase } from '../../base/database'
import { call } from '../../inference/testing/traffic'
import { tempFolder } from '../../testing/temp'
import { SessionModel } from '../model/session-model'
import { appendExchanges } from './exchanges'
import { createSession } from './sessions'
import { getVersion, keepVersion, listVersions, mendVersions } from './spec-versions'
import { createSpec, updateSpec } from './specs'
import { dropFolded, loadFolded } from './summaries'

const [EARLY, LATE] = ['plum-Tart777', 'pear-Cake888']

function session() {
  const database = openDatabase(tempFolder())
  onTestFinished(() => closeDatabase(database))
  return { database, id: createSession(database, 'shop').id }
}

test('a cached summary goes on as a fresh one does, and still knows its secrets', async () => {
  const { database, id } = session()
  const describe = async () => JSON.stringify(await new SessionModel(database, id).document())
  const use = (key: string) => call('GET /me', {}, { headers: { 'X-Shop-Key': key } })
  appendExchanges(database, id, [
    call('GET /notes', { early: EARLY, late: LATE }),
    use(EARLY),
    ...Array(5000).fill(call('GET /ping', {})),
  ])
  await describe()
  expect(loadFolded(database, id, 0)?.lastSeq).toBe(5002)
  appendExchanges(database, id, [call('GET /notes', { early: 'a note', again: EARLY }), use(LATE)])

  const fromCache = await describe()
  expect(fromCache).not.toMatch(/plum|pear/)
  dropFolded(database, id)
  expect(fromCache).toBe(await describe())
})

test('earlier versions of a spec lose a secret that traffic put there, and keep what was typed', () => {
  const { database, id } = session()
  createSpec(database, id, `example: ${EARLY}`)
  keepVersion(database, id, `example: ${EARLY}`, { label: 'Learnt' })
  updateSpec(database, id, { generated: 'title: Shop' })
  keepVersion(database, id, `title: ${EARLY}`, { label: 'Typed' })
  const masker = new Masker()
  masker.hide(EARLY)
  mendVersions(database, id, '', masker)
  expect(listVersions(database, id).map((each) => getVersion(database, id, each.id).text)).toEqual([
    `title: ${EARLY}`,
    'example: REDACTED',
  ])
})
