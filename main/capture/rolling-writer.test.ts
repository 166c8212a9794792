import { spawnSync } from 'node:child_process'
import { chmodSync, mkdirSync, readdirSync, rmSync, utimesSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { gzipSync } from 'node:zlib'
import { expect, test } from 'vitest'
import { tempFolder } from '../testing/temp'
import { readRecords, type Exchange } from '../traffic'
import { irRecordJson } from '../traffic/ir/write-record'
import { rollingWriter } from '.'
import { SpoolFile } from './spool'
import { eventually } from './testing/clients'

const exchange = (path: string): Exchange => ({
  request: { method: 'GET', path, query: [], headers: [] },
  response: { status: 204, headers: [] },
})

async function pathsIn(folder: string) {
  const paths = []
  for await (const { request } of readRecords([folder])) paths.push(request.path)
  return paths
}

test('files roll by size and by time, and two writers share a folder', async () => {
  const folder = tempFolder()
  const [bySize, byTime] = [
    rollingWriter(folder, { rollAfterBytes: 500 }),
    rollingWriter(folder, { rollAfterMs: 20 }),
  ]
  await byTime.write(exchange('/timed'))
  await eventually(async () => expect(await pathsIn(folder)).toEqual(['/timed']))
  const paths = Array.from({ length: 30 }, (_, index) => `/sized/${index}`)
  for (const path of paths) await bySize.write(exchange(path))
  await Promise.all([bySize.close(), byTime.close()])
  expect(readdirSync(folder).length).toBeGreaterThan(3)
  expect((await pathsIn(folder)).filter((path) => path !== '/timed')).toEqual(paths)
})

test('a file that storage refuses is kept and written later, or else counted as lost', async () => {
  const folder = join(tempFolder(), 'out')
  writeFileSync(folder, 'a file is in the way')
  const [patient, hasty] = [rollingWriter(folder), rollingWriter(folder)]
  for (const writer of [patient, hasty]) await writer.write(exchange('/kept'))
  await expect(patient.flush()).rejects.toThrow(folder)
  await expect(hasty.close()).rejects.toThrow(`1 exchange did not reach ${folder}`)
  rmSync(folder)
  await patient.close()
  expect([await pathsIn(folder), patient.dropped, hasty.dropped]).toEqual([['/kept'], 0, 1])
})

test('the next writer delivers the whole lines that a dead one left in the spool, and leaves a live one alone', async () => {
  const [folder, spoolFolder] = [tempFolder(), tempFolder()]
  const live = rollingWriter(folder, { spoolFolder })
  await live.write(exchange('/live'))
  await eventually(() => expect(readdirSync(spoolFolder)).toHaveLength(1))
  const { pid } = spawnSync(process.execPath, ['--version'])
  const lines = `${irRecordJson(exchange('/left'))}\n{"request":{"meth`
  new SpoolFile(spoolFolder, '1.ndjson.gz', pid).append(gzipSync(lines).subarray(0, -8))
  new SpoolFile(spoolFolder, '2.ndjson.gz', pid).append(Buffer.alloc(100))

  await rollingWriter(folder, { spoolFolder }).close()
  expect([readdirSync(folder), await pathsIn(folder)]).toEqual([['1.ndjson.gz'], ['/left']])
  await live.close()
  expect([await pathsIn(folder), readdirSync(spoolFolder)]).toEqual([['/left', '/live'], []])
})

test.skipIf(process.getuid?.() === 0)(
  'records to a folder that may be written to but not listed',
  async () => {
    const folder = tempFolder()
    chmodSync(folder, 0o300)
    try {
      const writer = rollingWriter(folder, { spoolFolder: folder })
      await writer.write(exchange('/dropped-off'))
      await writer.close()
    } finally {
      chmodSync(folder, 0o700)
    }
    expect(await pathsIn(folder)).toEqual(['/dropped-off'])
  },
)

test('a left file that cannot be delivered holds up nothing, and one of another computer waits a day', async () => {
  const [folder, spoolFolder] = [tempFolder(), tempFolder()]
  for (const name of ['old', 'recent', 'stuck']) {
    const spool = new SpoolFile(spoolFolder, `${name}.ndjson.gz`, 1, 'elsewhere')
    spool.append(gzipSync(`${irRecordJson(exchange(`/${name}`))}\n`))
  }
  for (const name of readdirSync(spoolFolder))
    if (!name.includes('recent')) utimesSync(join(spoolFolder, name), 1, 1)
  mkdirSync(join(folder, 'stuck.ndjson.gz'))
  const writer = rollingWriter(folder, { spoolFolder })
  await writer.write(exchange('/new'))
  await writer.close()
  expect([await pathsIn(folder), writer.problem]).toEqual([
    ['/new', '/old'],
    expect.stringContaining('stuck'),
  ])
  expect(readdirSync(spoolFolder)).toHaveLength(2)
})
