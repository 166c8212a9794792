import { readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { send, testApi } from '../../capture/testing/clients'
import { createSummary, fold, resolve } from '../../inference'
import { startWharf, wharf } from '../../testing/cli'
import { testEngine } from '../../testing/engine'
import { tempFolder } from '../../testing/temp'
import { readAll } from '../../traffic/testing/read'
import { mergeTraffic } from '../../workflows/merge-traffic'

const RULES = `rules:
  - { match: 'method:GET path:/flags', respond: { status: 200, body: '{"invented":1}' } }
  - { match: 'path:/users/1', requestHeaders: { X-Invented: blue }, delay: 5ms }
  - { match: 'path:/users/2 status:200', status: 418, responseBody: '{"invented":1}' }
`

test('start follows its rules file, and nothing that rules made up teaches by any road', async () => {
  const [home, cwd, api] = [tempFolder(), tempFolder(), await testApi()]
  const file = join(cwd, 'rules.yaml')
  writeFileSync(file, RULES)
  const flags = ['--port', '0', '--keep-bodies', '--rules', 'rules.yaml', '--output', 'rolled', '--json']
  const run = startWharf(['start', api.url, ...flags], { home, cwd })
  const { url, id: sessionId } = JSON.parse((await run.waitFor(/\{[^]*\}/))[0])
  const statuses = () =>
    Promise.all(
      ['/flags', '/users/1?page=1', '/users/2?page=1'].map(async (path) => (await send(url + path)).status),
    )
  expect(await statuses()).toEqual([200, 200, 418])

  writeFileSync(file, `${RULES}  - { match: '', pause: request }\n`)
  await run.waitFor(/rules\.yaml:5:\d+: Only the window can pause[^]*stay as they were/, 'stderr')
  expect(await statuses()).toEqual([200, 200, 418])
  expect(await testEngine(home).call('rules:list', { sessionId })).toMatchObject({
    rules: [{ hits: 2 }, { hits: 2 }, { hits: 2 }],
    commandLine: { problem: expect.stringContaining('pause') },
  })
  writeFileSync(file, "rules: [{ match: 'path:invented', respond: { status: 202 } }]")
  await run.waitFor(/Applying 1 rule from/, 'stderr')
  expect((await send(`${url}/users/3?invented=1`)).status).toBe(202)
  run.child.kill('SIGINT')
  expect((await run.ended).code).toBe(0)

  const at = (name: string) => join(cwd, name)
  await mergeTraffic([at('rolled')], at('all.har'), { format: 'har', mask: true })
  await mergeTraffic([at('all.har')], at('all.ndjson'), {})
  await mergeTraffic([at('all.ndjson')], at('strict.ndjson'), { extensions: 'none' })
  for (const name of ['rolled', 'all.har', 'all.ndjson', 'strict.ndjson']) {
    const { operations } = resolve((await readAll([at(name)])).exchanges.reduce(fold, createSummary()))
    expect(operations.map(({ path, responses }) => [path, responses.map(({ status }) => status)])).toEqual([
      ['/users/{userId}', [200]],
    ])
    expect(JSON.stringify(operations)).not.toMatch(/invented/i)
  }

  await wharf(['export', '-o', 'openapi.yaml'], { home, cwd })
  expect(readFileSync(at('openapi.yaml'), 'utf8')).not.toMatch(/invented|flags|'418'/i)
  const drift = await wharf(['drift', 'openapi.yaml', '-i', 'all.har', '--format', 'json'], { home, cwd })
  expect(JSON.parse(drift.stdout)).toMatchObject({
    findings: [],
    unchecked: ['3 exchanges that proxy rules made up'],
  })
  const before = api.requests.length
  await wharf(['probe', '-i', 'all.har', '--target', api.url], { home, cwd })
  const probed = api.requests.slice(before).join()
  expect([probed.includes('/users/'), /flags|invented/.test(probed)]).toEqual([true, false])
})

test('run applies rules, and does not run its command under a faulty file', async () => {
  const [cwd, api] = [tempFolder(), await testApi()]
  const script = 'fetch(process.env.WHARF_URL + "/flags").then((r) => r.text()).then(console.log)'
  const run = (rules: string) => {
    writeFileSync(join(cwd, 'rules.yaml'), rules)
    return wharf(
      ['run', '--target', api.url, '--rules', 'rules.yaml', '--', process.execPath, '-e', script],
      { cwd },
    )
  }
  expect(await run(RULES)).toMatchObject({ code: 0, stdout: '{"invented":1}\n' })
  expect(await run(RULES.replace('5ms', 'soon'))).toMatchObject({
    code: 1,
    stdout: '',
    stderr: expect.stringMatching(/rules\.yaml:3:/),
  })
})
