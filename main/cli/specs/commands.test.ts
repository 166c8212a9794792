import { existsSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs'
import { createServer } from 'node:http'
import { join } from 'node:path'
import { gzipSync } from 'node:zlib'
import { describe, expect, onTestFinished, test, vi } from 'vitest'
import { listen } from '../../base/listen'
import { parseSpec } from '../../openapi'
import { startWharf, wharf } from '../../testing/cli'
import { testEngine } from '../../testing/engine'
import { folderWith } from '../../testing/temp'

const spec = (schema: string, path = '/pets') => `openapi: 3.1.0
info: {title: Café, version: '1'}
paths:
  ${path}:
    get:
      responses:
        '200':
          description: OK
          content:
            application/json:
              schema: ${schema}
`
const NAMED = '{type: object, required: [name], properties: {name: {type: string}}}'
const visit = (path: string, body: unknown) =>
  `${JSON.stringify({ request: { method: 'GET', host: 'pets.test', path, query: { api_key: 'k3y0123456789abcdef' } }, response: { status: 200, contentType: 'application/json', body } })}\n`

const folderOf = (files: Parameters<typeof folderWith>[0]) => ({ cwd: folderWith(files) })

test.each([
  { args: ['drift', 'api.yaml', '-i', 't.ndjson', '-o', './api.yaml'], kept: 'api.yaml', code: 2 },
  { args: ['drift', 'api.yaml', '-i', 't.ndjson', '-o', 't.ndjson'], kept: 't.ndjson', code: 2 },
  { args: ['diff', 'api.yaml', 'api.yaml', '-o', 'api.yaml'], kept: 'api.yaml', code: 2 },
  { args: ['drift', 'api.yaml', '-i', 't.ndjson', '--ignore', 'ids', '-o', 'ids'], kept: 'ids', code: 2 },
  { args: ['diff', 'api.yaml', 'api.yaml', '-o', 'pet.yaml'], kept: 'pet.yaml', code: 2 },
  { args: ['merge', '--openapi', 'api.yaml', 'api.yaml', '-o', 'pet.yaml'], kept: 'pet.yaml', code: 2 },
  { args: ['site', '-i', 't.ndjson', '-o', '.'], kept: 'index.html', code: 1 },
  { args: ['site', '-i', 't.ndjson', '-o', 'a'], kept: 'a/assets/site.css', code: 1 },
  { args: ['site', '-i', 't.ndjson', '-o', 'b'], kept: 'b/endpoints/get-pets.html', code: 1 },
])('$args.0 does not overwrite $kept', async ({ args, kept, code }) => {
  const files = {
    [kept]: 'mine',
    'api.yaml': spec('{$ref: pet.yaml}'),
    'pet.yaml': NAMED,
    't.ndjson': visit('/pets', { name: 'a' }),
  }
  const folder = folderOf(files)
  expect(await wharf(args, folder)).toMatchObject({
    code,
    stderr: expect.stringContaining('would be overwritten'),
  })
  expect(readFileSync(join(folder.cwd, kept), 'utf8')).toBe(files[kept])
})

describe('validate-spec', () => {
  test('checks a folder, with places, and passes over what is no spec', async () => {
    const folder = folderOf({
      'specs/good.yaml': spec('{$ref: parts/pet.yaml}'),
      'specs/parts/pet.yaml': NAMED,
      'specs/bad.yml': spec('{type: text}'),
      'specs/package.json': '{"dependencies": {"openapi": "1.0.0"}}',
    })
    const { code, stdout, stderr } = await wharf(['validate-spec', 'specs'], folder)
    expect(code).toBe(1)
    expect(stdout).toMatch(
      /^specs\/bad.yml:11:24: error: "type" must be.*\n.*not valid: 1 error.\nspecs\/good.yaml is valid: OpenAPI 3.1.0, 1 operation.\n$/,
    )
    expect(stderr).toMatch(/1 other file/)
  })

  test('lists warnings with --verbose, and fails on them with --strict', async () => {
    const folder = folderOf({ 'a.yaml': spec('{type: string, nullable: true}') })
    const warning = expect.stringContaining('a.yaml:11:38: warning:')
    expect(await wharf(['validate-spec', 'a.yaml', '--verbose'], folder)).toMatchObject({
      code: 0,
      stdout: warning,
    })
    expect(await wharf(['validate-spec', 'a.yaml', '--strict'], folder)).toMatchObject({
      code: 1,
      stdout: warning,
    })
  })

  test('does not follow a link to a file that a spec may not name', async () => {
    const folder = folderOf({ 'specs/a.yaml': spec('{$ref: pet.yaml}'), '.keys/config.json': '{}' })
    symlinkSync('../.keys/config.json', join(folder.cwd, 'specs/pet.yaml'))
    expect((await wharf(['validate-spec', 'specs/a.yaml'], folder)).stdout).toMatch(
      /error: Cannot follow.*is a link/,
    )
  })

  test('follows the link by which a package manager installs a package', async () => {
    const folder = folderOf({
      'specs/a.yaml': spec('{$ref: ../node_modules/pets/pet.yaml}'),
      'node_modules/.store/pets/pet.yaml': NAMED,
    })
    symlinkSync('.store/pets', join(folder.cwd, 'node_modules/pets'))
    expect((await wharf(['validate-spec', 'specs/a.yaml'], folder)).stdout).toMatch(/is valid/)
  })

  test('checks the others when one location has no spec or cannot be had', async () => {
    const folder = folderOf({ 'a.yaml': spec(NAMED), 'notes/list.json': '[]' })
    expect(await wharf(['validate-spec', 'notes', 'nowhere:b.yaml', 'a.yaml'], folder)).toMatchObject({
      code: 1,
      stdout: expect.stringMatching(
        /no OpenAPI description in notes[^]*no connection named[^]*a.yaml is valid/,
      ),
    })
  })

  test('fetches a web address only when asked', async () => {
    const asked: unknown[] = []
    const server = createServer((request, response) => asked.push(request.url) && response.end('type: text'))
    onTestFinished(() => void server.close())
    const input = spec(`{$ref: 'http://127.0.0.1:${await listen(server, 0)}/pet.yaml'}`)
    expect([(await wharf(['validate-spec', '-'], { input })).code, asked]).toEqual([0, []])
    expect((await wharf(['validate-spec', '-', '--fetch-remote'], { input })).stdout).toMatch(
      /pet.yaml:1:1: error/,
    )
  })
})

describe('diff', () => {
  test('exits with 1 only when asked, and only for what it lists', async () => {
    const folder = folderOf({ 'old.yaml': spec('{type: object}'), 'new.yaml': spec(NAMED) })
    const run = (...args: string[]) => wharf(['diff', ...args], folder)
    expect((await run('old.yaml', 'new.yaml', '--exit-code')).code).toBe(1)
    expect((await run('old.yaml', 'new.yaml', '--exit-code', '--breaking-only')).code).toBe(0)
    const { code, stdout } = await run('new.yaml', 'old.yaml', '--format', 'json')
    expect([code, JSON.parse(stdout).changes]).toMatchObject([
      0,
      [{ level: 'breaking', rule: 'required-removed', field: 'name' }],
    ])
    expect((await run('old.yaml')).code).toBe(2)
  })

  test('warns when both sides read the same part, and prints any text as valid JSON', async () => {
    const folder = folderOf({ 'api.yaml': spec('{$ref: pet.yaml}'), 'pet.yaml': NAMED })
    const input = spec('{$ref: pet.yaml}').replace('OK', String.raw`"It\x92s"`)
    const { stdout, stderr } = await wharf(['diff', '-', 'api.yaml', '--json'], { ...folder, input })
    expect(stderr).toMatch(/Both sides refer to the same pet.yaml/)
    expect(JSON.parse(stdout).changes).toMatchObject([{ before: 'It\x92s' }])
  })

  test('takes a session as it was edited, where without traffic what is gone is removed', async () => {
    const folder = folderOf({ 'a.yaml': spec(NAMED) })
    const { home, call } = testEngine()
    const { id: sessionId } = await call('spec:open', { location: join(folder.cwd, 'a.yaml'), link: false })
    const { revision } = await call('spec:get', { sessionId })
    await call('spec:write', { sessionId, revision, text: spec(NAMED, '/toys') })
    expect((await wharf(['diff', 'a.yaml', sessionId], { ...folder, home })).stdout).toMatch(
      /^Breaking changes\n +GET \/pets\n[^]*GET \/toys\n +The operation was added/,
    )
  })

  test('reads a file however it was saved', async () => {
    const text = spec('{enum: [Café]}')
    const folder = folderOf({
      'a.json': gzipSync(Buffer.from(`\ufeff${text.replaceAll('\n', '\r\n')}`, 'utf16le')),
      'b.txt': Buffer.from(text, 'latin1'),
    })
    expect((await wharf(['diff', 'a.json', 'b.txt'], folder)).stdout).toBe('No differences.\n')
  })

  test('compares capture sessions, where unseen is not removed', async () => {
    const { cwd } = folderOf({
      'v1.ndjson': visit('/pets', { id: 1 }) + visit('/toys', []),
      'v2.ndjson': visit('/pets', { id: 'a' }),
    })
    const { home, runJob } = testEngine()
    for (const name of ['v1', 'v2'])
      await runJob('imports:start', { locations: [join(cwd, `${name}.ndjson`)] })
    const { stdout } = await wharf(['diff', '--name1', 'v1', '--name2', 'v2'], { home })
    expect(stdout).toMatch(
      /id: The type changed[^]*GET \/toys\n +The operation was not seen this time[^]*1 breaking change,/,
    )
    expect((await wharf(['diff', 'v1', 'v3'], { home })).stderr).toMatch(
      /v3: no such file or capture session/,
    )
  })
})

test('drift prints its findings and exits with 1, until they are ignored', async () => {
  const folder = folderOf({ 'a.yaml': spec(NAMED), 'visits.ndjson': visit('/pets', { name: 'Rex', age: 3 }) })
  const args = ['drift', 'a.yaml', '-i', 'visits.ndjson']
  const { code, stdout } = await wharf(args, folder)
  expect([code, stdout]).toEqual([
    1,
    expect.stringMatching(/age: The field is not documented[^]*api_key=REDACTED[^]*1 of 1 operation/),
  ])
  writeFileSync(join(folder.cwd, 'ignored'), stdout)
  expect(await wharf([...args, '--ignore', 'ignored'], folder)).toMatchObject({
    code: 0,
    stdout: expect.stringMatching(/^No drift.*1 ignored/),
  })
})

test('drift fails when every request of a recording failed', async () => {
  const failed = { request: { method: 'GET', url: 'https://pets.test/pets' }, response: { status: 0 } }
  const input = JSON.stringify({ log: { entries: [failed] } })
  expect(
    await wharf(['drift', 'a.yaml', '-i', '-'], { ...folderOf({ 'a.yaml': spec(NAMED) }), input }),
  ).toMatchObject({
    code: 1,
    stderr: expect.stringMatching(/1 exchange that got no response.\n.*no exchange to check/),
  })
})

test.each([
  ['diff', 'plain.yaml', 'odd.yaml'],
  ['drift', 'odd.yaml', '-i', 't.ndjson', '--verbose'],
  ['validate-spec', 'odd.yaml'],
])('%s lets no name forge a line or a command in a CI log', async (...args) => {
  const odd = '\n::error::a ##[error]b \x1b[2J'
  const folder = folderOf({
    'plain.yaml': spec(NAMED),
    'odd.yaml': spec(NAMED, JSON.stringify(`/{${odd}}`)),
    't.ndjson': visit('/toys', { [odd]: 1 }),
  })
  const { stdout } = await wharf(args, folder)
  expect(stdout).toContain('##\\[error]b \\u001b[2J')
  expect(stdout).not.toMatch(/^\s*::/m)
})

test('merge --openapi reports clashes and keeps every digit', async () => {
  const folder = folderOf({
    'a.yaml': `# Mine\n${spec('{maximum: 9223372036854775807}')}`,
    'b.yaml': spec(NAMED, '/toys').replace('Café', 'Toys'),
  })
  const { code, stderr } = await wharf(
    ['merge', '--openapi', '-i', 'a.yaml', '-i', 'b.yaml', '-o', 'out.json'],
    folder,
  )
  expect([code, stderr]).toEqual([
    0,
    expect.stringMatching(
      /comments are not carried over.\nclash: b.yaml: info.title.*\n.*2 operations, 1 clash/,
    ),
  ])
  const text = readFileSync(join(folder.cwd, 'out.json'), 'utf8')
  expect(text).toContain('"maximum": 9223372036854775807')
  expect(parseSpec(text).document).toMatchObject({ 'x-merge-clashes': [{ value: 'Toys' }] })
})

test('mock --watch follows a file that the spec refers to, and outlives a broken one', async () => {
  const folder = folderOf({ 'a.yaml': spec('{$ref: pet.yaml}'), 'pet.yaml': 'const: 1' })
  const mock = startWharf(['mock', 'a.yaml', '--port', '0', '--watch'], folder)
  const [url] = await mock.waitFor(/http:\S+/)
  const answer = async () => (await fetch(`${url}/pets`)).json()
  writeFileSync(join(folder.cwd, 'pet.yaml'), 'const: [')
  await mock.waitFor(/pet.yaml:1:\d+/, 'stderr')
  expect(await answer()).toBe(1)
  writeFileSync(join(folder.cwd, 'pet.yaml'), 'const: 22')
  await vi.waitFor(async () => expect(await answer()).toBe(22), { timeout: 30_000 })
  mock.child.kill('SIGINT')
  expect((await mock.ended).code).toBe(0)
})

test('site masks secrets, and takes away only its own pages for endpoints that are gone', async () => {
  const folder = folderOf({ 'site/endpoints/notes.html': 'Mine' })
  await wharf(['site', '-i', '-'], { ...folder, input: visit('/toys', []) })
  await wharf(['site', '-i', '-'], { ...folder, input: visit('/pets', { password: 'hunter2' }) })
  const pages = join(folder.cwd, 'site/endpoints')
  expect(readdirSync(pages)).toEqual(['get-pets.html', 'notes.html'])
  expect(readFileSync(join(pages, 'get-pets.html'), 'utf8')).not.toMatch(/hunter2|k3y01/)
  expect(existsSync(join(folder.cwd, 'site/index.html'))).toBe(true)
})

test('a description that is not Unicode is read with a warning', async () => {
  const files = folderOf({ 'old.yaml': Buffer.from(spec(NAMED), 'latin1'), 'new.yaml': spec(NAMED) })
  expect(await wharf(['diff', 'old.yaml', 'new.yaml', '--exit-code'], files)).toMatchObject({
    code: 0,
    stderr: expect.stringMatching(/^warning: old.yaml is not UTF-8, and was read as Windows-1252\.[^\n]*\n$/),
  })
})
