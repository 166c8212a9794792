import { spawnSync } from 'node:child_process'
import { readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { constants, gunzipSync } from 'node:zlib'
import { expect, test } from 'vitest'
import { parse } from 'yaml'
import { packagePath } from '../../base/paths'
import { sendJson } from '../../capture/testing/api-server'
import { curl, eventually, hasCurl, send, testApi } from '../../capture/testing/clients'
import { testServer } from '../../s3-server/testing/test-server'
import { hasCeph, sharedCeph } from '../../storage/testing/servers'
import { startWharf, wharf } from '../../testing/cli'
import { testEngine } from '../../testing/engine'
import { tempFolder } from '../../testing/temp'

async function start(home: string, args: string[], env?: NodeJS.ProcessEnv) {
  const run = startWharf(['start', '--port', '0', ...args], { home, env })
  const [, url] = await run.waitFor(/Listening on (\S+)/)
  const stop = () => {
    run.child.kill('SIGINT')
    return run.ended
  }
  return { ...run, url: url!, stop }
}

const json = async (home: string, ...args: string[]) =>
  JSON.parse((await wharf([...args, '--json'], { home })).stdout)

function everyByteUnder(folder: string) {
  const paths = readdirSync(folder, { recursive: true, encoding: 'utf8' }).map((name) => join(folder, name))
  return paths
    .filter((path) => statSync(path).isFile())
    .map((path) => readFileSync(path, 'latin1'))
    .join('\n')
}

test('captures of one API are numbered, its host means the newest, and a limit is announced', async () => {
  const [home, api] = [tempFolder(), await testApi()]
  for (const path of ['/users/1', '/echo']) {
    const capture = await start(home, [api.url, '--max-samples', '1'])
    await send(capture.url + path)
    expect((await capture.ended).stderr).toContain('The proxy has stopped at its limit of 1 exchange.')
  }
  expect(await json(home, 'sessions', 'list')).toMatchObject([{ name: `${api.host} 2` }, { name: api.host }])
  expect(Object.keys((await json(home, 'export', '--name', api.host)).paths)).toEqual(['/echo'])
})

test('a chosen password is asked for, and neither it nor the link that shows it is printed', async () => {
  const api = await testApi()
  const capture = await start(tempFolder(), [api.url, '--password', 'open-sesame'])
  expect((await send(`${capture.url}/echo`)).status).toBe(403)
  expect((await send(`${capture.url}/echo`, { headers: { 'Wharf-Password': 'open-sesame' } })).status).toBe(
    200,
  )
  const { stdout, stderr } = await capture.stop()
  expect(stdout + stderr).not.toMatch(/sesame|\.wharf\/setup/)
})

test('a status of 999 reaches the client, and spoils neither the description nor the records', async () => {
  const [home, cwd, api] = [tempFolder(), tempFolder(), await testApi()]
  const run = (...args: string[]) => wharf(args, { home, cwd })
  const capture = await start(home, [api.url, '--keep-bodies', '--output', join(cwd, 'records')])
  await send(`${capture.url}/users/1`)
  expect((await send(`${capture.url}/denied`)).status).toBe(999)
  await capture.stop()

  await run('export', '-o', 'openapi.yaml')
  const { paths } = parse(readFileSync(join(cwd, 'openapi.yaml'), 'utf8'))
  expect(Object.keys(paths['/denied'].get.responses)).toEqual(['default'])
  expect(await run('validate-spec', 'openapi.yaml')).toMatchObject({ code: 0 })
  expect(await run('validate', 'records')).toMatchObject({ code: 0 })
  const [file] = readdirSync(join(cwd, 'records'))
  expect(`${gunzipSync(readFileSync(join(cwd, 'records', file!)))}`).toContain('The status 999 is outside')
})

test('a capture from start to export and delete', async () => {
  const [home, api] = [tempFolder(), await testApi()]
  const capture = await start(home, [api.url, '--name', 'shop'])
  for (const id of [1, 2, 3, 4, 5, 7]) await send(`${capture.url}/users/${id}`)
  await send(
    `${capture.url}/users`,
    { method: 'POST', headers: { 'Content-Type': 'application/json' } },
    '{"name":"Ada"}',
  )
  await eventually(async () =>
    expect(await json(home, 'status')).toMatchObject([
      { name: 'shop', status: 'active', url: capture.url, samples: 7 },
    ]),
  )
  expect((await wharf(['sessions', 'delete', 'shop'], { home })).stderr).toContain('still being recorded')
  expect(await capture.stop()).toMatchObject({
    code: 0,
    stderr: expect.stringContaining('Stopped with 7 samples'),
  })

  const [session] = await json(home, 'sessions', 'list')
  expect(session).toMatchObject({
    name: 'shop',
    target: api.url,
    status: 'completed',
    samples: 7,
    schemaOnly: true,
  })
  expect((await wharf(['status'], { home })).stdout).toBe('No capture is running.\n')
  expect((await wharf(['aggregate', session.id.slice(0, 8)], { home })).stdout).toMatch(
    /GET +\/users\/\{userId\} +6/,
  )

  const document = parse((await wharf(['export'], { home })).stdout)
  expect(document).toMatchObject({ openapi: '3.1.0', servers: [{ url: api.url }] })
  expect(Object.keys(document.paths)).toEqual(['/users', '/users/{userId}'])
  const { endpoints } = await json(home, 'aggregate', '--name', 'shop')
  const confidence = String(endpoints.find(({ method }) => method === 'GET').confidence)
  const sure = await json(
    home,
    'export',
    '--name',
    'shop',
    '--openapi-version',
    '3.0',
    '--min-confidence',
    confidence,
    '--include-metadata',
  )
  expect(sure).toMatchObject({
    openapi: '3.0.3',
    paths: { '/users/{userId}': { get: { 'x-wharf-samples': 6 } } },
  })
  expect(sure.paths['/users']).toBeUndefined()
  expect(await json(home, 'export', '--format', 'json')).toMatchObject({ formatVersion: 1, exchanges: 7 })

  const again = await start(home, [api.url, '--name', 'shop', '--resume', '--max-samples', '2'])
  await Promise.all([1, 2, 3, 4].map(() => send(`${again.url}/echo`).catch(() => {})))
  expect((await again.ended).code).toBe(0)
  expect(await json(home, 'aggregate')).toMatchObject({ id: session.id, samples: 9 })

  expect((await wharf(['sessions', 'delete', session.id], { home })).code).toBe(0)
  expect(await json(home, 'sessions', 'list')).toEqual([])
  expect(await wharf(['export', '--name', 'shop'], { home })).toMatchObject({
    code: 1,
    stderr: expect.stringContaining('no capture session "shop"'),
  })
})

test('two schema-only captures can be compared', async () => {
  const home = tempFolder()
  for (const [name, body] of Object.entries({ old: { id: 1, total: 5 }, new: { id: 1 } })) {
    const api = await testApi({ routes: { '/cart': (_request, response) => sendJson(response, body) } })
    const capture = await start(home, [api.url, '--name', name, '--max-samples', '3'])
    for (const page of [1, 2, 3]) await send(`${capture.url}/cart?page=${page}`)
    await capture.ended
  }
  expect((await wharf(['diff', '--name1', 'old', '--name2', 'new'], { home })).stdout).toContain('total')
})

/** Sends values that each hold `ZQXJKV` and say where they stood. */
async function plantMarkers(home: string, flags: string[], env?: NodeJS.ProcessEnv) {
  const api = await testApi({
    routes: {
      '/orders': (request, response) => {
        const round = Number(request.headers['x-round'])
        response
          .setHeader('Set-Cookie', 'sid=ZQXJKVsetcookie')
          .setHeader('ETag', '"ZQXJKVetag"')
          .setHeader('Location', '/orders/ZQXJKVlocation')
        sendJson(
          response,
          {
            id: `ZQXJKVid${round}x81723`,
            state: ['open', 'shipped'][round % 2],
            note: `ZQXJKVresponse text ${round}`,
            constant: 'ZQXJKV the same words every time',
            rare: round === 3 ? 'ZQXJKVrare' : undefined,
            amount: 918273645,
            byEmail: { 'ZQXJKVkey@example.com': 1 },
            access_token: 'ZQXJKVtoken',
          },
          201,
        )
      },
    },
  })
  const capture = await start(home, [api.url, ...flags], env)
  const headers = {
    Authorization: 'Bearer ZQXJKVbearer',
    Cookie: 'sid=ZQXJKVcookie',
    'X-Api-Key': 'ZQXJKVapikey',
    'X-Team': 'ZQXJKVheader',
  }
  for (let round = 0; round < 40; round++) {
    const body = JSON.stringify({ name: `ZQXJKVrequest${round}`, password: 'ZQXJKVpassword' })
    const options = {
      method: 'POST',
      headers: { ...headers, 'Content-Type': 'application/json', 'X-Round': round },
    }
    await send(`${capture.url}/orders?q=ZQXJKVquery&api_key=ZQXJKVquerykey`, options, body)
  }
  await send(
    `${capture.url}/echo`,
    { method: 'POST', headers: { 'Content-Type': 'application/x-www-form-urlencoded' } },
    'note=ZQXJKVform',
  )
  await send(`${capture.url}/reset?q=ZQXJKVfailed`, { method: 'POST' })
  return { api, capture }
}

test('schema-only: no value reaches any file, even while the window looks at the exchanges and resends one', async () => {
  const home = tempFolder()
  const bucket = await testServer()
  const { endpoint, accessKey, secretKey, region } = bucket.server
  const env = {
    AWS_ENDPOINT_URL: endpoint,
    AWS_ACCESS_KEY_ID: accessKey,
    AWS_SECRET_ACCESS_KEY: secretKey,
    AWS_REGION: region,
    AWS_EC2_METADATA_DISABLED: 'true',
  }
  const { api, capture } = await plantMarkers(home, ['--output', 's3://box/traffic'], env)
  const engine = testEngine(home)
  const [{ sessionId }] = await engine.call('capture:list')
  const view = {
    sessionId,
    filter: 'body:ZQXJKVresponse',
    sort: { by: 'path', descending: true } as const,
    offset: 0,
    limit: 1,
  }
  await eventually(async () =>
    expect(await engine.call('traffic:page', view)).toMatchObject({ matching: 40, total: 42 }),
  )
  await engine.runJob('traffic:send', {
    sessionId,
    method: 'POST',
    url: `${api.url}/echo?q=ZQXJKVsent`,
    headers: [],
    body: { text: '{"a":"ZQXJKVsent"}' },
  })
  await eventually(async () => expect(await engine.call('capture:list')).toMatchObject([{ samples: 42 }]))

  expect(readdirSync(home)).not.toContain('spool')
  const whileRunning = everyByteUnder(home)
  const { stderr } = await capture.stop()
  await engine.close()
  const exported = (await wharf(['export', '--json'], { home })).stdout
  for (const text of [whileRunning, everyByteUnder(home), exported, stderr])
    expect(text.match(/ZQXJKV\w*|918273645/gi)).toBeNull()
  expect(whileRunning).toContain('shipped')
  expect(exported).toMatch(/"enum": \[\s*"open",\s*"shipped"/)
})

test('with --keep-bodies, values are kept, and credentials are in no file, export or log', async () => {
  const home = tempFolder()
  const output = tempFolder()
  const { stderr } = await (await plantMarkers(home, ['--keep-bodies', '--output', output])).capture.stop()
  const stored = everyByteUnder(home)
  const rolled = `${gunzipSync(readFileSync(join(output, readdirSync(output)[0]!)))}`
  const exported = (await wharf(['export'], { home })).stdout
  for (const kept of ['ZQXJKVquery', 'ZQXJKVrequest', 'ZQXJKVresponse', 'ZQXJKVheader'])
    for (const text of [stored, rolled]) expect(text).toContain(kept)
  expect([stderr, exported]).toEqual([
    expect.stringContaining('/reset: '),
    expect.stringContaining('/orders'),
  ])
  for (const text of [stored, rolled, exported, stderr])
    expect(text.match(/ZQXJKV(?:bearer|cookie|setcookie|apikey|querykey|password|token)/g)).toBeNull()
})

test.each([[[]], [['--keep-bodies']]])(
  'after kill -9 the session opens with what was recorded, and the next start delivers its output %j',
  async (flags) => {
    const [home, api] = [tempFolder(), await testApi()]
    const output = tempFolder()
    const capture = await start(home, [api.url, '--output', output, ...flags])
    for (let id = 1; id <= 20; id++) await send(`${capture.url}/users/${id}`)
    await eventually(async () => expect(await json(home, 'status')).toMatchObject([{ samples: 20 }]))
    const linesInOutput = () =>
      `${gunzipSync(readFileSync(join(output, readdirSync(output)[0]!)), { finishFlush: constants.Z_SYNC_FLUSH })}`.split(
        '\n',
      ).length - 1
    await eventually(() => expect(linesInOutput()).toBe(20))
    capture.child.kill('SIGKILL')
    await capture.ended
    expect(await json(home, 'sessions', 'list')).toMatchObject([
      { status: 'interrupted', samples: 20, url: null },
    ])
    expect(Object.keys((await json(home, 'export')).paths)).toEqual(['/users/{userId}'])
    expect((await (await start(home, [api.url, '--output', output])).stop()).code).toBe(0)
    expect([readdirSync(output), linesInOutput()]).toEqual([
      [expect.stringMatching(/^\d.*\.ndjson\.gz$/)],
      20,
    ])
  },
)

test.skipIf(!hasCurl())('curl through the forward proxy gives a description of an HTTPS API', async () => {
  const [home, api] = [tempFolder(), await testApi({ tls: 'h2' })]
  const caFile = join(tempFolder(), 'api-ca.pem')
  writeFileSync(caFile, `\uFEFF${api.ca!.replaceAll('\n', '\r\n')}`, 'utf16le')
  const capture = await start(home, [
    '--forward',
    '--include',
    api.host,
    '--block-others',
    '--upstream-ca',
    caFile,
  ])
  const [, trusted] = await capture.waitFor(/must trust (\S+),/, 'stderr')
  await curl('--proxy', capture.url, '--cacert', trusted!, `${api.url}/users/[1-3]`)
  await capture.stop()
  expect(await json(home, 'export')).toMatchObject({
    servers: [{ url: api.url }],
    paths: { '/users/{userId}': { get: {} } },
  })
})

test.skipIf(!hasCeph())(
  'two machines record to one bucket, and one generate reads them all',
  async () => {
    const [ceph, api] = [await sharedCeph(), await testApi()]
    const output = `s3://${await ceph.newBucket()}/traffic`
    for (const path of ['/users/1', '/echo']) {
      const capture = await start(tempFolder(), [api.url, '--output', output], ceph.env)
      await send(capture.url + path, { headers: { Authorization: 'Bearer abc' } })
      expect((await capture.stop()).code).toBe(0)
    }
    const { stdout } = await wharf(['generate', '-i', output], { env: ceph.env })
    expect(Object.keys(parse(stdout).paths)).toEqual(['/echo', '/users/{userId}'])
  },
  180_000,
)

test('what cannot start says why, and leaves no session', async () => {
  const [home, api, other] = [tempFolder(), await testApi(), await testApi()]
  const file = join(tempFolder(), 'file')
  writeFileSync(file, 'text')
  const cases: [string[], number, string][] = [
    [[api.url, '--port', `${other.port}`], 1, 'the port is already in use. Choose another with --port'],
    [[api.url, '--port', '0', '--output', join(file, 'below')], 1, file],
    [[api.url, '--upstream-ca', file], 1, 'not a certificate'],
    [[api.url, '--include', 'x'], 2, 'for a forward proxy'],
    [[], 2, 'Give either'],
  ]
  for (const [args, code, reason] of cases)
    expect(await wharf(['start', ...args], { home })).toMatchObject({
      code,
      stderr: expect.stringContaining(reason),
    })
  expect(await json(home, 'sessions', 'list')).toEqual([])
})

/** Runs its arguments in a terminal, closes that once the proxy listens, and prints the exit status. */
const CLOSE_TERMINAL = `
import os, pty, sys
child, terminal = pty.fork()
if child == 0: os.execv(sys.argv[1], sys.argv[1:])
shown = b''
while b'Listening' not in shown: shown += os.read(terminal, 1000)
os.close(terminal)
print(os.waitstatus_to_exitcode(os.waitpid(child, 0)[1]))
`

test.skipIf(process.platform === 'win32')('closing the terminal ends a capture in good order', async () => {
  const [home, api] = [tempFolder(), await testApi()]
  const command = [process.execPath, packagePath('dist/node/cli.cjs'), 'start', api.url, '--port', '0']
  const { stdout, stderr } = spawnSync('python3', ['-c', CLOSE_TERMINAL, ...command], {
    env: { ...process.env, WHARF_HOME: home },
    encoding: 'utf8',
    timeout: 30_000,
  })
  expect(stdout, stderr).toBe('0\n')
  expect(await json(home, 'sessions', 'list')).toMatchObject([{ status: 'completed' }])
})
