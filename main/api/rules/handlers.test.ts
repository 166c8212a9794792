import { readdirSync, readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import Sqlite from 'libsql'
import { expect, test } from 'vitest'
import { ruleFromExchange } from '../../../shared/rules/from-exchange'
import { MIGRATIONS } from '../../base/database'
import { sendJson } from '../../capture/testing/api-server'
import { eventually, send, testApi } from '../../capture/testing/clients'
import { testEngine } from '../../testing/engine'
import { tempFolder } from '../../testing/temp'

const [PASSWORD, TOKEN] = ['correct-horse-battery-9', 'tok_5f1c9e27ab4d4c0e8d36']

async function setUp(keepBodies: boolean) {
  const api = await testApi({
    routes: { '/login': (_request, response) => sendJson(response, { token: TOKEN }) },
  })
  const engine = testEngine()
  const settings = { target: api.url, port: 0, keepBodies }
  const { sessionId, url } = await engine.call('capture:start', { settings })
  const save = (rule) => engine.call('rules:save', { sessionId, rule })
  const list = async () => (await engine.call('rules:list', { sessionId })).rules
  const rows = (count: number) =>
    eventually(async () => {
      const page = await engine.call('traffic:page', { sessionId, filter: '', offset: 0, limit: 100 })
      expect(page.rows.filter(({ durationMs }) => durationMs !== undefined)).toHaveLength(count)
      return page.rows
    })
  return { engine, api, settings, sessionId, url, save, list, rows }
}

test('rules are switched and reordered while recording, and keep their hits for the next run', async () => {
  const { engine, settings, sessionId, url, save, list } = await setUp(true)
  const answer = async (base = url) => (await send(`${base}/users/1`)).text
  const first = await save({ match: 'path:/users', respond: { body: 'first' } })
  const second = await save({ match: 'path:/users', respond: { body: 'second' } })
  expect(await answer()).toBe('first')
  await engine.call('rules:move', { sessionId, id: second, to: 0 })
  expect(await answer()).toBe('second')
  await engine.call('rules:enable', { sessionId, id: second, isEnabled: false })
  expect(await answer()).toBe('first')
  await expect(save({ match: 'time:>1s', delay: '1s' })).rejects.toThrow(/cannot work in a rule/)
  await engine.call('capture:stop', { sessionId })
  expect(await list()).toMatchObject([
    { id: second, isEnabled: false, hits: 1 },
    { id: first, isEnabled: true, hits: 2, steps: ['Answer 200'] },
  ])

  const again = await engine.call('capture:start', { settings, sessionId })
  expect(await answer(again.url)).toBe('first')
  await engine.call('rules:remove', { sessionId, id: first })
  expect(await answer(again.url)).toContain('User 1')

  const file = join(tempFolder(), 'rules.yaml')
  await engine.call('rules:export', { sessionId, file })
  writeFileSync(file, `${readFileSync(file, 'utf8')}  - { match: '', status: 418 }\n`)
  expect(await engine.call('rules:import', { sessionId, file })).toEqual({
    added: 1,
    known: 1,
    switchedOff: [],
  })
  writeFileSync(file, "rules: [{ name: Far, match: 'path:/never', forward: 'https://far.invalid:8443/v2' }]")
  expect((await engine.call('rules:import', { sessionId, file })).switchedOff).toEqual([
    '“Far” is switched off, since it sends requests, with their credentials, to far.invalid.',
  ])
  expect((await engine.call('rules:list', { sessionId })).rules.at(-1)!.isEnabled).toBe(false)
  expect((await send(`${again.url}/users/1`)).status).toBe(418)
})

test.each([true, false])(
  'a touched row has its originals masked, and only they teach (bodies kept: %s)',
  async (keepBodies) => {
    const { engine, sessionId, url, save, rows } = await setUp(keepBodies)
    await save({ name: 'Flags', match: 'path:/flags', respond: { body: '{"madeUp":true}' } })
    await save({ name: 'Teapot', match: 'path:/users', status: 418, responseBody: '{"madeUp":true}' })
    await save({ name: 'Login', match: 'path:/login', requestBody: '{}', responseBody: '{}' })
    const post = { method: 'POST', headers: { 'Content-Type': 'application/json' } }
    await send(`${url}/flags`)
    await send(`${url}/users/1`)
    await send(`${url}/login`, post, JSON.stringify({ password: PASSWORD }))
    const listed = await rows(3)
    const ruled = await engine.call('traffic:page', { sessionId, filter: 'is:ruled', offset: 0, limit: 9 })
    expect(ruled.rows.map(({ rules }) => rules)).toEqual(['Flags', 'Teapot', 'Login'])
    const [, user, login] = await Promise.all(
      listed.map(({ seq }) => engine.call('traffic:exchange', { sessionId, seq })),
    )
    expect(user.intervention!.response).toMatchObject({
      status: 200,
      body: { text: '{"id":1,"name":"User 1"}' },
    })
    expect(login.intervention).toMatchObject({
      request: { body: { text: '{"password":"REDACTED"}' } },
      response: { body: { text: '{"token":"REDACTED"}' } },
    })
    expect(ruleFromExchange(user)).toEqual({
      match: `method:GET host:${user.request.host} path:/users/1`,
      respond: { status: 418, headers: { 'Content-Type': 'application/json' }, body: '{"madeUp":true}' },
    })
    await engine.call('capture:stop', { sessionId })
    const { endpoints, warnings } = await engine.call('endpoints:list', { sessionId })
    expect(endpoints).toMatchObject([{ path: '/users/{userId}', statuses: [200] }])
    expect(warnings).toContain('Left out 2 exchanges that proxy rules made up.')
    await engine.close()
    const stored = readdirSync(engine.home).filter((name) => name.startsWith('wharf.db'))
    const bytes = stored.map((name) => readFileSync(join(engine.home, name), 'latin1')).join()
    expect([bytes.includes(PASSWORD), bytes.includes(TOKEN), bytes.includes('"isMadeUp"')]).toEqual([
      false,
      false,
      keepBodies,
    ])
  },
)

test('a capture that stops refuses what is paused, and never sends it', async () => {
  const { engine, api, sessionId, url, save, rows } = await setUp(true)
  await save({ match: '', pause: 'request' })
  const asking = send(`${url}/users/1?token=${TOKEN}`)
  const { id, address } = await eventually(
    async () => (await engine.call('rules:paused'))[0] ?? Promise.reject(new Error('Nothing is paused yet')),
  )
  expect(address).toBe(`${api.url}/users/1`)
  await engine.call('capture:stop', { sessionId })
  expect([(await asking).status, api.requests, await engine.call('rules:paused')]).toEqual([503, [], []])
  expect((await rows(1))[0].error).toBe('The capture stopped while this exchange was paused.')
  await expect(
    engine.call('rules:resume', { sessionId, id, decision: { action: 'continue' } }),
  ).rejects.toThrow(/stopped/)
})

test('a session from before there were rules takes them, and they go with it', async () => {
  const home = tempFolder()
  const database = new Sqlite(join(home, 'wharf.db'))
  for (const { sql } of MIGRATIONS.filter(({ version }) => version <= 8)) database.exec(sql)
  database.exec(
    `PRAGMA user_version = 8; INSERT INTO sessions (id, name, created_at) VALUES ('old', 'Old', '2026-01-01')`,
  )
  const count = () => database.prepare('SELECT id FROM proxy_rules').all().length
  const engine = testEngine(home)
  await engine.call('rules:save', { sessionId: 'old', rule: { match: '', delay: '1s' } })
  expect([(await engine.call('rules:list', { sessionId: 'old' })).rules[0].steps, count()]).toEqual([
    ['Delay 1.0 s'],
    1,
  ])
  await engine.call('sessions:delete', { sessionId: 'old' })
  expect(count()).toBe(0)
  database.close()
})
