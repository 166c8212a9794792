import { once } from 'node:events'
import { readFileSync, rmSync } from 'node:fs'
import { request } from 'node:http'
import { connect } from 'node:tls'
import { expect, test } from 'vitest'
import { eventually, send, testApi } from '../../capture/testing/clients'
import { checkedSettings } from '../../sessions/live/open-proxy'
import { testEngine } from '../../testing/engine'
import { tempFolder } from '../../testing/temp'
import { saveIn } from '../../traffic/testing/samples'

test('each remedy mends its own hosts while the capture runs, and outlives the chosen file', async () => {
  const engine = testEngine()
  const [first, second, skipped, pinned] = await Promise.all([1, 2, 3, 4].map(() => testApi({ tls: 'h2' })))
  const { sessionId, url } = await engine.call('capture:start', { settings: { port: 0, keepBodies: false } })
  const info = async () => (await engine.call('capture:list'))[0]
  const failing = async () => (await info()).certificateFailures.map(({ side, host }) => `${side} ${host}`)
  const remedy = (chosen: any) => engine.call('capture:remedy', { sessionId, remedy: chosen })
  const statuses = async (proxy = url) => {
    const found = []
    for (const api of [first, second, skipped])
      found.push((await send(proxy, { path: `${api.url}/users/1` })).status)
    return found
  }
  const handshake = async (maxVersion?: 'TLSv1.2') => {
    const [, socket] = await once(request(url, { method: 'CONNECT', path: pinned.host }).end(), 'connect')
    const secure = connect({ socket, host: '127.0.0.1', ca: pinned.ca, maxVersion })
    await once(secure, 'secureConnect').finally(() => secure.destroy())
  }

  expect(await statuses()).toEqual([502, 502, 502])
  await expect(handshake()).rejects.toThrow('certificate')
  await eventually(async () =>
    expect(await failing()).toEqual([
      `client ${pinned.host}`,
      ...[skipped, second, first].map(({ host }) => `upstream ${host}`),
    ]),
  )
  // Here Node finishes the handshake before it refuses.
  await expect(handshake('TLSv1.2')).rejects.toThrow('certificate')
  await eventually(async () => expect((await info()).failures).toBe(5))
  await remedy({ kind: 'skip-check', host: skipped.host })
  expect(await statuses()).toEqual([502, 502, 200])
  const folder = tempFolder()
  const trust = (text: string) => remedy({ kind: 'trust-authority', file: saveIn(folder, 'ca.pem', text) })
  await expect(trust('hello')).rejects.toThrow('ca.pem: it is not a certificate')
  for (const { ca } of [first, second]) await trust(ca!)
  rmSync(folder, { recursive: true })
  await remedy({ kind: 'pass-through', host: pinned.host })
  await handshake()
  expect([await statuses(), await failing()]).toEqual([[200, 200, 200], []])

  await engine.call('capture:stop', { sessionId })
  const again = await engine.call('capture:start', { sessionId, settings: (await info()).settings })
  expect(await statuses(again.url)).toEqual([200, 200, 200])
})

test('a password is needed beyond loopback unless declined, and is never stored', async () => {
  const needs = (more: object) => checkedSettings({ port: 0, keepBodies: false, ...more }).needsPassword
  const cases = [
    {},
    { address: '127.0.0.2' },
    { address: '0.0.0.0' },
    { address: '::', needsPassword: false },
  ]
  expect(cases.map(needs)).toEqual([false, false, true, false])

  const [engine, api] = [testEngine(), await testApi()]
  const settings = { target: api.url, port: 0, keepBodies: true, needsPassword: true }
  const { sessionId, url } = await engine.call('capture:start', { settings })
  const { password } = (await engine.call('capture:setup', { sessionId })).phone!
  expect((await send(`${url}/echo`, { headers: { 'Wharf-Password': password } })).status).toBe(200)
  await engine.close()
  expect(readFileSync(`${engine.home}/wharf.db`, 'latin1')).not.toContain(password)
})
