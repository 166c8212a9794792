import { mkdirSync, readdirSync } from 'node:fs'
import { join } from 'node:path'
import { gzipSync } from 'node:zlib'
import { expect, test } from 'vitest'
import { tempFolder } from '../../testing/temp'
import { inputOf, readAll, zipOf } from '../testing/read'
import { harEntry, harText, longHarText, saveIn } from '../testing/samples'
import { validateTraffic, type Finding } from '../validate'

/** Makes what a well-behaved zip writer refuses to. Both texts have one length. */
const edited = (zip: Buffer, from: string, to: string) =>
  Buffer.from(zip.toString('latin1').replaceAll(from, to), 'latin1')

test('a name with `..` or a leading slash is read from the archive, and reaches nothing outside it', async () => {
  const outside = tempFolder()
  const folder = join(outside, 'inner')
  mkdirSync(folder)
  saveIn(outside, 'secret.json', '"secret"')
  const reaching = harText([harEntry('/up', {}, { content: { _file: 'secret.json' } })])
  const zip = await zipOf({ 'UP/a.har': reaching, 'ROOTb.har': longHarText(1, '/root') })
  const file = saveIn(folder, 'odd.zip', edited(edited(zip, 'UP/', '../'), 'ROOT', '/rt/'))
  const { exchanges, paths, warnings } = await readAll(file)
  expect(paths).toEqual(['/up', '/root/0'])
  expect(exchanges[0]!.response.body).toEqual({})
  expect(warnings).toEqual([expect.stringContaining('"secret.json" was not read')])
  expect([readdirSync(outside), readdirSync(folder)]).toEqual([['inner', 'secret.json'], ['odd.zip']])
})

test('two files of one name are both read', async () => {
  const zip = await zipOf({ 'one.har': longHarText(1, '/a'), 'two.har': longHarText(1, '/b') })
  expect((await readAll(inputOf(edited(zip, 'two.har', 'one.har')))).paths).toEqual(['/a/0', '/b/0'])
})

test('a changed byte that leaves valid JSON is caught by its checksum', async () => {
  const zip = await zipOf({ 'a.har': longHarText(1, '/paid') }, false)
  await expect(readAll(inputOf(edited(zip, '/paid', '/void'), 'in.zip'))).rejects.toThrow(
    'in.zip is a damaged zip archive (a.har fails its checksum).',
  )
})

test('packed files inside an archive count together towards its limit', async () => {
  const spaces = gzipSync(Buffer.alloc(10_000_000, ' '))
  const member = Buffer.concat([gzipSync(longHarText(1)), ...Array(10).fill(spaces)])
  const zip = await zipOf(Object.fromEntries(Array.from({ length: 50 }, (_, at) => [`${at}.har.gz`, member])))
  await expect(readAll(inputOf(zip, 'bomb.zip'), { keepGoing: true })).rejects.toThrow(
    /^bomb\.zip unpacks to more than 256 MB/,
  )
})

test('records in an archive are checked against the schema like any others', async () => {
  const line = '{"timestamp":"noon","request":{"method":"GET","path":"/"},"response":{"status":200}}\n'
  const findings: Finding[] = []
  await validateTraffic([inputOf(await zipOf({ 'a.ndjson': line }), 'in.zip')], {
    onFinding: (finding) => findings.push(finding),
  })
  expect(findings).toMatchObject([{ file: 'in.zip/a.ndjson', line: 1, field: 'timestamp' }])
})
