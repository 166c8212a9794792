import { readdirSync, readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { gunzipSync } from 'node:zlib'
import openapiTypescript, { astToString } from 'openapi-typescript'
import ts from 'typescript'
import { expect, test, vi } from 'vitest'
import { parse } from 'yaml'
import { packagePath } from '../../base/paths'
import { call, harFile, harOf, modelOf, times } from '../../inference/testing/traffic'
import { isValidOpenApi } from '../../inference/testing/validators'
import { emit } from '../../openapi/generate'
import { startWharf, wharf } from '../../testing/cli'
import { tempFolder } from '../../testing/temp'

const DEMO = packagePath('resources/demo-capture.har')
const PETS = [call('GET /pets/1', { id: 1 }), call('GET /pets/2', { message: 'No' }, { status: 404 })]
const read = (file: string) => parse(readFileSync(file, 'utf8'))

test('by default it prints OpenAPI 3.1 as YAML', async () => {
  const { code, stdout, stderr } = await wharf(['generate', '-i', '-'], { input: harOf(PETS) })
  expect({ code, stderr }).toEqual({ code: 0, stderr: '' })
  expect(stdout).toMatch(/^openapi: "3.1.0"\ninfo:\n {2}title: Example API\n/)
  expect(Object.keys(parse(stdout).paths['/pets/{petId}'].get.responses)).toEqual(['200', '404'])
})

test('its flags shape the document', async () => {
  const output = join(tempFolder(), 'api.json')
  const flags =
    '-v 3.0 --title T --description D --api-version 2 --server https://a.example --server /b --include-errors=false'
  const { stderr } = await wharf(['generate', '-i', harFile(PETS), '-o', output, ...flags.split(' ')])
  expect(stderr).toContain('1 operation from 2 exchanges')
  const document = JSON.parse(readFileSync(output, 'utf8'))
  expect(document).toMatchObject({
    openapi: '3.0.3',
    info: { title: 'T', description: 'D', version: '2' },
    servers: [{ url: 'https://a.example' }, { url: '/b' }],
  })
  expect(Object.keys(document.paths['/pets/{petId}'].get.responses)).toEqual(['200'])
})

test('several hosts are named, and --host chooses among them', async () => {
  const file = harFile([...PETS, call('GET https://flags.example.net/all', {})])
  expect((await wharf(['generate', file])).stderr).toContain('api.example.com (2), flags.example.net (1)')
  const { stdout } = await wharf(['generate', file, '--host', '*.example.com'])
  expect(Object.keys(parse(stdout).paths)).toEqual(['/pets/{petId}'])
  const written = await wharf(['generate', file, '--host', '*.example.com', '-o', `${file}.yaml`])
  expect(written.stderr).toContain('from 3 exchanges, leaving out 1 for other hosts.')
  expect(await wharf(['generate', file, '--host', 'typo'])).toMatchObject({ code: 1, stdout: '' })
})

test.each(['yaml', 'json'])('long integers keep every digit in %s', async (format) => {
  const file = harFile([
    call('GET /pets/9223372036854775806', '{"id":9223372036854775807}', { answeredAs: 'application/json' }),
  ])
  const { code, stdout } = await wharf(['generate', '-i', file, '-f', format, '-v', '3.0'])
  expect(code).toBe(0)
  expect(stdout.match(/(?<=example"?: )\d+/g)).toEqual(['9223372036854775806', '9223372036854775807'])
})

test('every version is valid, and a client made from it compiles', async () => {
  const folder = tempFolder()
  await wharf(['generate', '-i', DEMO, '-o', join(folder, 'api.yaml'), '--all-versions'])
  const names = readdirSync(folder).sort()
  expect(names).toEqual(['api-3.0.3.yaml', 'api-3.1.0.yaml', 'api-3.2.0.yaml'])
  for (const name of names) expect(await isValidOpenApi(read(join(folder, name)))).toBe(true)

  const client = join(folder, 'client.ts')
  const usage = `export const id: components['schemas']['Shipment']['id'] = 'a'`
  writeFileSync(client, astToString(await openapiTypescript(read(join(folder, names[1]!)))) + usage)
  const program = ts.createProgram([client], { strict: true, noEmit: true, types: [], lib: ['lib.es5.d.ts'] })
  expect(ts.getPreEmitDiagnostics(program).map(({ messageText }) => messageText)).toEqual([])
})

test.each([
  [['-v', '2.0'], 'It must be 3.0, 3.1 or 3.2.'],
  [['--all-versions'], '--output is needed'],
  [['--watch'], '--watch needs --output'],
  [['--debounce', 'soon'], 'such as 500ms'],
])('%j is wrong usage', async (flags, message) => {
  expect(await wharf(['generate', '-i', DEMO, ...flags])).toMatchObject({
    code: 2,
    stdout: '',
    stderr: expect.stringContaining(message),
  })
})

test('a file that is no traffic gets one plain message, and nothing is written', async () => {
  const folder = tempFolder()
  writeFileSync(join(folder, 'page.har'), '<!doctype html><html></html>')
  const { code, stderr } = await wharf(['generate', '-i', 'page.har', '-o', 'api.yaml'], { cwd: folder })
  expect(code).toBe(1)
  expect(stderr).toMatch(/^wharf: page\.har .*\n$/)
  expect(readdirSync(folder)).toEqual(['page.har'])
})

test('a file of which no entry can be read leaves the earlier description alone', async () => {
  const folder = tempFolder()
  writeFileSync(join(folder, 'bad.har'), '{"log":{"entries":[{"request":5}]}}')
  writeFileSync(join(folder, 'api.yaml'), 'earlier')
  expect((await wharf(['generate', 'bad.har', '-o', 'api.yaml'], { cwd: folder })).code).toBe(1)
  expect(readFileSync(join(folder, 'api.yaml'), 'utf8')).toBe('earlier')
})

test('an output named .gz is compressed', async () => {
  const output = join(tempFolder(), 'api.json.gz')
  await wharf(['generate', harFile(PETS), '-o', output])
  expect(JSON.parse(gunzipSync(readFileSync(output)).toString()).openapi).toBe('3.1.0')
})

test('an output that is one of the inputs is refused', async () => {
  const folder = tempFolder()
  const file = harFile(PETS, folder)
  for (const input of [file, folder]) {
    const result = await wharf(['generate', input, '-o', './traffic.har'], { cwd: folder })
    expect(result).toMatchObject({ code: 2, stderr: expect.stringContaining('is an input') })
  }
  expect(readFileSync(file, 'utf8')).toBe(harOf(PETS))
})

test('a large file gives the same document on two threads, and a bad entry in it is listed once', async () => {
  const padding = 'x'.repeat(10_000)
  const traffic = times(2600, (n) =>
    call(`GET /${['pets', 'shops'][n % 2]}/${n}`, { id: n, padding, [`f${n % 30}`]: n % 7 || null }),
  )
  const file = harFile(traffic)
  const expected = emit(modelOf(traffic))
  expect(JSON.parse((await wharf(['generate', '-i', file, '-f', 'json'])).stdout)).toEqual(expected)

  writeFileSync(file, harOf(traffic).replace(/\]\}\}$/, ',{"startedDateTime":"","request":5}]}}'))
  const { stdout, stderr } = await wharf(['generate', '-i', file, '-f', 'json'])
  expect(stderr).toMatch(/^warning: skipped .*entry 2,601.*\n$/)
  expect(JSON.parse(stdout)).toEqual(expected)
})

test('--watch follows a folder, survives a bad file, and stops cleanly', async () => {
  const folder = tempFolder()
  const output = join(folder, 'api.json')
  const file = harFile(PETS, folder)
  const run = startWharf(['generate', '-i', folder, '-o', output, '--watch', '--debounce', '10ms'])
  await run.waitFor(/Wrote/, 'stderr')
  writeFileSync(file, '{"log":{"entries":[{')
  await run.waitFor(/cut off/, 'stderr')
  expect(Object.keys(read(output).paths)).toEqual(['/pets/{petId}'])
  harFile([call('GET /shops', [])], folder)
  await vi.waitFor(() => expect(Object.keys(read(output).paths)).toEqual(['/shops']), { timeout: 30_000 })
  run.child.kill('SIGINT')
  expect((await run.ended).code).toBe(0)
})
