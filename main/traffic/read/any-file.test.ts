import { mkdirSync, symlinkSync } from 'node:fs'
import { join } from 'node:path'
import { gzipSync } from 'node:zlib'
import { describe, expect, test } from 'vitest'
import { collect } from '../../storage/content'
import { compress } from '../../storage/layers/compression'
import { tempFolder } from '../../testing/temp'
import { chunksOf, inputOf, readAll, zipOf } from '../testing/read'
import { collectionText, harEntry, harText, longHarText, postmanRequest, saveIn } from '../testing/samples'

const RECORD = { request: { method: 'GET', path: '/zoë' }, response: { status: 200, body: { name: '😀' } } }
const LINE = JSON.stringify(RECORD)
const DOCUMENTS = {
  HAR: harText([harEntry('/a'), harEntry('/b')], 2),
  'IR lines': `${LINE}\n${LINE}\n`,
  'IR batch': JSON.stringify({ version: 'ir.v1', records: [RECORD, RECORD] }, null, 2),
  Postman: collectionText([postmanRequest('https://a.example/zoë'), postmanRequest('https://a.example/😀')]),
}

const utf16 = (text: string) => Buffer.from(text, 'utf16le')
const utf32 = (text: string) =>
  Buffer.from(Uint32Array.from([...text], (char) => char.codePointAt(0)!).buffer)

const SAVINGS: Record<string, (text: string) => Buffer | Promise<Buffer>> = {
  'a byte order mark': (text) => Buffer.from(`\uFEFF${text}`),
  'UTF-16 LE': (text) => utf16(`\uFEFF${text}`),
  'UTF-16 BE': (text) => utf16(`\uFEFF${text}`).swap16(),
  'UTF-16 LE without a mark': utf16,
  'UTF-16 BE without a mark': (text) => utf16(text).swap16(),
  'UTF-32': (text) => utf32(`\uFEFF${text}`),
  CRLF: (text) => Buffer.from(text.replaceAll('\n', '\r\n')),
  'CR alone': (text) => Buffer.from(text.replaceAll('\n', '\r')),
  'blank lines': (text) => Buffer.from(`\n \n${text.replaceAll('\n', '\n\n')}\n\n`),
  'no final line break': (text) => Buffer.from(text.trimEnd()),
  gzip: (text) => gzipSync(text),
  'gzip twice': (text) => gzipSync(gzipSync(text)),
  'gzipped UTF-16': (text) => gzipSync(utf16(`\uFEFF${text}`)),
  zstd: (text) => collect(compress(text, 'zstd')),
  zip: (text) => zipOf({ 'inner/file.txt': text }),
}

describe.each(Object.entries(DOCUMENTS))('%s, whatever its name', (_format, text) => {
  test.each(Object.entries(SAVINGS))('reads the same with %s', async (_how, save) => {
    const clean = await readAll(inputOf(text))
    expect(clean.exchanges).toHaveLength(2)
    const saved = await readAll(inputOf(chunksOf(await save(text), 7), 'download.txt'))
    expect(saved).toMatchObject({ exchanges: clean.exchanges, skipped: [], warnings: [] })
  })
})

test('a file saved as Windows-1252 keeps its letters, and says so once', async () => {
  const bytes = Buffer.from(
    harText([harEntry('/caf\xe9\x80', {}, { content: {} }), harEntry('/\xe9', {}, { content: {} })]),
    'latin1',
  )
  const { paths, warnings } = await readAll(inputOf(bytes))
  expect(paths).toEqual(['/café€', '/é'])
  expect(warnings).toEqual([expect.stringContaining('in.har is not valid UTF-8')])
})

test.each([
  ['two HAR files joined', longHarText(1) + longHarText(1)],
  ['a bare list of HAR entries', JSON.stringify([harEntry(), harEntry()], null, 1)],
  ['a bare list of records', JSON.stringify([RECORD, RECORD])],
  ['indented records, as jq prints them', `${JSON.stringify(RECORD, null, 2)}\n`.repeat(2)],
  ['files of records joined with their marks', `\uFEFF${LINE}\n`.repeat(2)],
  ['a comma after the last entry', longHarText(2).replace(/\]\}\}$/, ',]}}')],
  [
    'entries before everything else',
    JSON.stringify({ log: { entries: [harEntry(), harEntry()], pages: [{ entries: [1] }], creator: 'x' } }),
  ],
])('%s is read whole', async (_what, text) => {
  expect(await readAll(inputOf(text))).toMatchObject({ exchanges: { length: 2 }, skipped: [], warnings: [] })
})

describe('bad input', () => {
  test.each([
    ['', 'is empty.'],
    [' \r\n', 'is empty.'],
    ['<!DOCTYPE html><html>', 'is an HTML page'],
    ['{"name":"a package"}', 'is JSON, but not a HAR file'],
    ['[1,2]', 'is JSON, but not a HAR file'],
    ['{"log":"text"}', 'is JSON, but holds no list of HAR entries'],
    ['Dear reader', 'is not JSON'],
    ['{"lo', 'is cut off before its first entry.'],
    ['{"log":{"version":"1.2","creator":{"na', 'is cut off before its first entry.'],
    [longHarText(1).slice(0, -20), 'is cut off before its first entry.'],
    [
      '{"log":{"version":"1.2",\n oops,"entries":[]}}',
      'is not valid JSON at line 2, before its first entry.',
    ],
    ['{"openapi":"3.1.0"}', 'is an OpenAPI description'],
    ['{"version":"ir.v2","records":[]}', 'is IR version "ir.v2"'],
    [JSON.stringify(longHarText(1)), 'holds JSON inside a quoted string'],
    ['```json\n{}\n```', 'is wrapped in a Markdown code fence'],
    ['// saved today\n{}', 'starts with a comment'],
    ['{“log”: {}}', 'has single or curly quotes'],
    ['{\\rtf1\\ansi', 'is rich text'],
  ])('%j %s', async (text, cause) => {
    await expect(readAll(inputOf(text))).rejects.toMatchObject({
      kind: 'bad-input',
      message: expect.stringContaining(`in.har ${cause}`),
    })
  })

  test('a file cut off later gives its whole entries and a warning', async () => {
    const { paths, warnings } = await readAll(inputOf(longHarText(3).slice(0, -20)))
    expect(paths).toEqual(['/items/0', '/items/1'])
    expect(warnings).toEqual(['in.har is cut off after 2 entries. Anything after that is missing.'])
  })

  test('so does one whose gzip data is cut off', async () => {
    const { paths, warnings } = await readAll(inputOf(gzipSync(longHarText(2000)).subarray(0, -2000)))
    expect(paths.length).toBeGreaterThan(1000)
    expect(warnings[0]).toContain('in.har is cut off')
  })

  test('damaged gzip and zip data are refused by name', async () => {
    const gzip = gzipSync(longHarText(5)).fill(7, 20, 60)
    await expect(readAll(inputOf(gzip))).rejects.toThrow(/^in\.har: the gzip data is damaged/)
    const zip = (await zipOf({ 'a.har': longHarText(5) })).subarray(0, 100)
    await expect(readAll(inputOf(zip))).rejects.toThrow(
      'in.har is a damaged zip archive (its end is missing).',
    )
  })

  test.each([
    ['null', 'it is not a JSON object'],
    ['{"startedDateTime":"","response":{}}', 'request is missing'],
    ['{"request":{"method":"GET","url":""}}', 'request.url is missing'],
    ['{"request":{"method":"G T","url":"/"}}', 'request.method is not an HTTP method'],
    ['{"request":{"method":GET}}', 'it is not valid JSON'],
    ['{"request":{"method":"G"ET","url":"/"}}', 'it is not valid JSON'],
    ['{"request":{"method":"GET","url":"/"}', 'it is not valid JSON'],
    ['{"request":"method":"GET"},"response":{}}', 'it is not valid JSON'],
  ])('the entry %s is skipped and listed, and the rest are read', async (bad, cause) => {
    const text = harText([harEntry('/a'), 'BAD', harEntry('/b'), harEntry('/c')], 1).replace('"BAD"', bad)
    const line = text.slice(0, text.indexOf(bad)).split('\n').length
    const { paths, skipped, warnings } = await readAll(inputOf(text))
    expect({ paths, warnings }).toEqual({ paths: ['/a', '/b', '/c'], warnings: [] })
    expect(skipped[0]).toContain(`in.har, entry 2 (line ${line}): ${cause}`)
  })

  test('a bad line is skipped even if it is the first', async () => {
    const { paths, skipped } = await readAll(
      inputOf(`{"id":"a","requ\n${LINE}\n\nnonsense\n${LINE}\n`, 'in.ndjson'),
    )
    expect(paths).toHaveLength(2)
    expect(skipped).toEqual([
      'in.ndjson, line 1: it is cut off',
      'in.ndjson, entry 3 (line 4): it is not valid JSON',
    ])
  })

  test('no message quotes the text around a fault, which may be a secret', async () => {
    const broken = (text: string) => text.replace('"method"', '"token":hush,"method"')
    for (const text of Object.values(DOCUMENTS)) {
      const said = await readAll(inputOf(broken(text))).then(
        ({ skipped, warnings }) => [...skipped, ...warnings].join(),
        (error) => error.message,
      )
      expect(said).toContain('not valid JSON')
      expect(said).not.toContain('hush')
    }
  })

  test('a file without entries says so', async () => {
    expect((await readAll(inputOf(harText([])))).warnings).toEqual(['in.har holds no entries.'])
  })
})

describe('files and folders', () => {
  test('a folder is read in order and in depth, and what is not traffic is listed', async () => {
    const folder = tempFolder()
    for (const name of ['sub', '.git']) mkdirSync(join(folder, name))
    saveIn(folder, 'b.har', longHarText(1, '/b'))
    saveIn(folder, 'a.data', longHarText(1, '/a'))
    saveIn(folder, 'sub/c.ndjson', LINE)
    saveIn(folder, '.git/d.har', longHarText(1, '/d'))
    saveIn(folder, 'notes.md', '# Notes')
    saveIn(folder, 'broken.har', '')
    symlinkSync(folder, join(folder, 'loop'))
    const { paths, files, warnings } = await readAll(folder)
    expect(paths).toEqual(['/a/0', '/b/0', '/zoë'])
    expect(files.map(({ state }) => state)).toEqual([
      'read',
      'read',
      'failed',
      'passed-over',
      'passed-over',
      'read',
    ])
    expect(warnings).toEqual([`${join(folder, 'broken.har')} is empty.`])
  })

  test('a log that is named by a hash is read, where no HAR file could have attached it', async () => {
    const files = { [`${'a'.repeat(32)}.jsonl`]: LINE, [`${'b'.repeat(40)}.json`]: longHarText(1) }
    const folder = tempFolder()
    for (const [name, text] of Object.entries(files)) saveIn(folder, name, text)
    for (const input of [folder, inputOf(await zipOf(files))])
      expect((await readAll(input)).paths).toEqual(['/zoë', '/items/0'])
  })

  test('with keepGoing, a file that is damaged from its start does not stop the others', async () => {
    const folder = tempFolder()
    saveIn(folder, 'a.zip', (await zipOf({ 'a.har': longHarText(1) })).subarray(0, 60))
    saveIn(folder, 'b.har', longHarText(1))
    expect((await readAll(folder, { keepGoing: true })).files).toMatchObject([
      { state: 'failed', reason: expect.stringContaining('a.zip is a damaged zip archive') },
      { state: 'read' },
    ])
    await expect(readAll(folder)).rejects.toThrow('a.zip is a damaged zip archive')
  })

  test('a folder without traffic, and a missing file, are errors', async () => {
    const folder = tempFolder()
    await expect(readAll(folder)).rejects.toThrow(
      `There is no HAR file, Postman collection or IR file in ${folder}.`,
    )
    await expect(readAll(join(folder, 'gone.har'))).rejects.toThrow(/gone\.har: no such file/)
  })

  test('the same file twice, under any name, is read once', async () => {
    const folder = tempFolder()
    const [first, copy, other] = ['/a', '/a', '/b'].map((prefix, index) =>
      saveIn(folder, `${index}.har`, longHarText(1, prefix)),
    )
    const { paths, files } = await readAll([first!, copy!, other!, first!])
    expect(paths).toEqual(['/a/0', '/b/0'])
    expect(files[1]).toMatchObject({
      state: 'passed-over',
      reason: `${copy} has been read already, as ${first}.`,
    })
  })

  test('reading reports its progress, and stops when cancelled', async () => {
    const text = longHarText(12_000)
    const file = saveIn(tempFolder(), 'long.har', text)
    const progress: number[][] = []
    await readAll(file, { onProgress: (done, total) => progress.push([done, total!]) })
    expect(progress.length).toBeGreaterThan(2)
    expect(progress.at(-1)).toEqual([Buffer.byteLength(text), Buffer.byteLength(text)])

    const controller = new AbortController()
    const onProgress = () => controller.abort(new Error('enough'))
    await expect(readAll(file, { signal: controller.signal, onProgress })).rejects.toThrow('enough')
  })
})
