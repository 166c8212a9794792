import { existsSync, readFileSync, rmSync } from 'node:fs'
import { join } from 'node:path'
import { describe, expect, test } from 'vitest'
import { wharf } from '../../testing/cli'
import { folderWith } from '../../testing/temp'
import { zipOf } from '../../traffic/testing/read'
import {
  collectionText,
  environmentText,
  harEntry,
  harText,
  headers,
  keyValues,
  postmanRequest,
  saveIn,
} from '../../traffic/testing/samples'

function cliWith(files: Record<string, string>) {
  const cwd = folderWith(files)
  return { cwd, run: (line: string, input?: string) => wharf(line.split(' '), { cwd, input }) }
}

const recordsOf = (text: string) =>
  text
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line))
const record = (path: string, more = {}) => ({
  id: 'same',
  request: { method: 'GET', path },
  response: { status: 200 },
  ...more,
})
const linesOf = (...records: unknown[]) => records.map((item) => `${JSON.stringify(item)}\n`).join('')

describe('convert har', () => {
  const har = harText([
    harEntry('/a', { headers: headers({ 'X-Debug-Id': '1', Authorization: 'Bearer hush' }) }),
    harEntry('/site.css', { url: 'https://cdn.example.com/site.css' }),
    harEntry('/b', { method: 'POST' }),
    harEntry('/failed', {}, { status: 0 }),
    7,
  ])

  test('writes every entry that has a status, from standard input too, and counts the others', async () => {
    const { code, stdout, stderr } = await cliWith({}).run('convert har -i -', har)
    expect([code, recordsOf(stdout).map(({ request }) => request.path)]).toEqual([
      0,
      ['/a', '/site.css', '/b'],
    ])
    expect(stderr).toContain('skipped standard input, entry 5: it is not a JSON object')
    expect(stderr).toContain(
      'Left out 1 without a response (no status from 100 to 599), 1 that could not be read.',
    )
  })

  test('filters by host, method and header, and masks', async () => {
    const { cwd, run } = cliWith({ 'a.har': har })
    const { stdout } = await run(
      'convert har -i a.har -o out.json --host API.example.com --method get --filter-headers X-Debug-* --mask --json',
    )
    expect(JSON.parse(stdout)).toEqual({ written: 1, skipped: 1, failed: 1, filtered: 2, duplicates: 0 })
    const batch = JSON.parse(readFileSync(join(cwd, 'out.json'), 'utf8'))
    expect(batch).toMatchObject({ version: 'ir.v1', metadata: { recordCount: 1 } })
    expect(batch.records[0].request.headers).toEqual({ authorization: 'Bearer REDACTED' })
  })

  test('bad input gets one line and no output file; wrong usage exits with 2', async () => {
    const { cwd, run } = cliWith({ 'a.har': har, 'page.har': '<html>' })
    const failed = await run('convert har -i page.har -i a.har -o out.ndjson')
    expect(failed).toMatchObject({
      code: 1,
      stderr: expect.stringMatching(/^wharf: page\.har is an HTML page[^\n]*\n$/),
    })
    expect(existsSync(join(cwd, 'out.ndjson'))).toBe(false)
    expect(await run('convert har -i page.har --format json')).toMatchObject({ code: 1, stdout: '' })
    expect((await run('convert har')).code).toBe(2)
  })
})

test('convert postman takes variables, an environment, a base URL, and switches', async () => {
  const request = {
    header: keyValues({ Accept: 'a' }),
    auth: { type: 'bearer', bearer: { token: '{{key}}' } },
  }
  const { run } = cliWith({
    'c.json': collectionText([postmanRequest('{{base}}/{{v}}/a', request)]),
    'e.json': environmentText({ v: 'v1' }),
  })
  const convert = async (flags: string) =>
    recordsOf((await run(`convert postman -i c.json ${flags}`)).stdout)[0]
  expect(await convert('--env e.json --var key=a=b --base-url https://b.example')).toMatchObject({
    operationId: 'getIt',
    request: { host: 'b.example', path: '/v1/a', headers: { authorization: 'Bearer a=b' } },
  })
  expect((await convert('--auth=false')).request.headers).toEqual({ accept: 'a' })
  expect(JSON.stringify(await convert('--no-headers --no-operation-ids'))).not.toMatch(/headers|operationId/)
})

test('merge keeps everything, and with --dedupe only drops records that are equal', async () => {
  const { run } = cliWith({
    'a.ndjson': linesOf(record('/a')),
    'b.json': JSON.stringify({ records: [record('/a'), record('/b')] }, null, 2),
  })
  const paths = async (flags: string) =>
    recordsOf((await run(`merge -i a.ndjson -i a.ndjson -i b.json${flags}`)).stdout).map(
      ({ request }) => request.path,
    )
  expect(await paths('')).toEqual(['/a', '/a', '/a', '/b'])
  expect(await paths(' --dedupe')).toEqual(['/a', '/b'])
})

test('a second run over a folder does not read what the first wrote there', async () => {
  const { cwd, run } = cliWith({
    'a.har': harText([harEntry()]),
    'old.ndjson': linesOf(record('/a')),
    'all.ndjson': linesOf(record('/b')),
  })
  expect(JSON.parse((await run('merge -i . -o all.ndjson --json')).stdout).written).toBe(2)
  for (const _run of [1, 2])
    expect(JSON.parse((await run('convert har -i . -o out.har --json')).stdout).written).toBe(1)
  rmSync(join(cwd, 'out.har'))
  expect(JSON.parse((await run('convert har -i . -o new.ndjson --json')).stdout).written).toBe(1)
})

test('an input is rewritten in place only in its own format, and only if all of it was read', async () => {
  const files = {
    'c.json': collectionText([postmanRequest('https://a.example/')]),
    'a.har': harText([harEntry()]),
    'torn.ndjson': `${linesOf(record('/a'))}{"request":\n`,
  }
  const { cwd, run } = cliWith({
    ...files,
    'none.json': '{"records":[]}',
    'all.ndjson': linesOf(record('/old')),
  })
  const zip = await zipOf(files)
  saveIn(cwd, 'a.zip', zip)
  const lines = {
    'convert postman c.json -o ./c.json': 2,
    'convert har . -o a.har': 2,
    'merge a.zip -o a.zip': 2,
    'merge torn.ndjson -o torn.ndjson': 1,
    'merge none.json a.har -o none.json': 0,
    'merge all.ndjson torn.ndjson -o all.ndjson': 0,
  }
  for (const [line, code] of Object.entries(lines))
    expect([line, (await run(line)).code]).toEqual([line, code])
  for (const [name, text] of Object.entries(files)) expect(readFileSync(join(cwd, name), 'utf8')).toBe(text)
  expect(readFileSync(join(cwd, 'a.zip'))).toEqual(zip)
  expect(recordsOf(readFileSync(join(cwd, 'all.ndjson'), 'utf8'))).toHaveLength(2)
})

test('--mask leaves no secret in any format, not even in what a collection says about itself', async () => {
  const url = 'https://a.example/?api_key=hush'
  const info = { name: 'Shop', description: `Try ${url}` }
  const folder = {
    name: 'Login',
    description: info.description,
    item: [postmanRequest(url, {}, { name: url })],
  }
  const { run } = cliWith({ 'c.json': collectionText([folder], { info }) })
  for (const format of ['ndjson', 'json', 'har']) {
    const { stdout } = await run(`convert postman c.json --mask --format ${format}`)
    expect(stdout).toContain('api_key=REDACTED')
    expect(stdout).not.toContain('hush')
  }
})

describe('validate', () => {
  test('names the file, line and field of each fault', async () => {
    const batch = JSON.stringify(
      { version: 'ir.v1', records: [record('/a'), record('/b', { response: { status: 700 } })] },
      null,
      1,
    )
    const { run } = cliWith({
      'a.ndjson': `${linesOf(record('/a'), record('/b', { request: { path: 7, method: 'GET' }, response: {} }))}\n{oops}\n`,
      'b.json': batch,
      'c.har': harText([harEntry('/', { url: '' })]),
    })
    const { code, stdout } = await run('validate a.ndjson b.json c.har gone.ndjson')
    expect([code, ...stdout.trim().split('\n')]).toEqual([
      1,
      'error: a.ndjson:2: request.path must be a string',
      'error: a.ndjson:2: response.status is missing',
      'error: a.ndjson:4: it is not valid JSON at its character 2',
      `error: b.json:${batch.split('\n').findIndex((line) => line.includes('700')) + 1}: response.status must be a whole number from 100 to 599`,
      'error: c.har:1: request.url is missing',
      'error: gone.ndjson: no such file or folder',
      'Checked 6 records in 3 files: 6 errors.',
    ])
  })

  test('accepts other methods and warns of unknown fields, unless strict', async () => {
    const { run } = cliWith({
      'a.ndjson': linesOf(
        record('/a', { request: { method: 'QUERY', path: '/' } }),
        record('/b', { note: 1 }),
      ),
    })
    const usual = await run('validate . --json')
    expect(JSON.parse(usual.stdout)).toMatchObject({
      valid: true,
      records: 2,
      findings: [{ severity: 'warning', line: 2, field: 'note' }],
    })
    expect(await run('validate a.ndjson --strict')).toMatchObject({
      code: 1,
      stdout: expect.stringContaining('2 errors'),
    })
  })
})
