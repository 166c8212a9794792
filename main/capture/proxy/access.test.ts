import { X509Certificate } from 'node:crypto'
import { once } from 'node:events'
import { readFileSync } from 'node:fs'
import { request } from 'node:http'
import { expect, onTestFinished, test } from 'vitest'
import { WebSocket } from 'ws'
import { withPassword } from '../../../shared/client-setup'
import { tempFolder } from '../../testing/temp'
import { memoryWriter } from '../../traffic'
import { openAuthority, startForwardProxy, startReverseProxy } from '..'
import { curl, eventually, hasCurl, send, testApi } from '../testing/clients'
import type { OpenProxy } from './server'

const PASSWORD = `s3:<b>"@'%/word`
const basic = (password: string) => ({ 'Proxy-Authorization': `Basic ${btoa(`wharf:${password}`)}` })

async function setUp(mode: 'forward' | 'reverse', tls?: 'h2') {
  const [api, authority, writer] = [await testApi({ tls }), await openAuthority(tempFolder()), memoryWriter()]
  const options = { password: PASSWORD, upstreamCa: api.ca, filterHeaders: [], keepSecrets: true }
  const proxy = (await (mode === 'forward'
    ? startForwardProxy(writer, { ...options, authority })
    : startReverseProxy(writer, { ...options, target: api.url }))) as OpenProxy
  onTestFinished(proxy.close)
  const ask = (headers = {}) =>
    send(proxy.url, { path: `${mode === 'forward' ? api.url : ''}/echo`, headers })
  return { api, authority, proxy, ask, records: writer.records }
}

test('a forward proxy asks every request, upgrade and CONNECT for its password, and keeps it to itself', async () => {
  const { api, proxy, ask, records } = await setUp('forward')
  const offer = { Connection: 'Upgrade', Upgrade: 'h2c' }
  for (const headers of [
    {},
    basic(''),
    basic(PASSWORD.slice(0, -1)),
    offer,
    { ...offer, Upgrade: 'websocket' },
  ]) {
    const { status, response } = await ask(headers)
    expect([status, response.headers['proxy-authenticate']]).toEqual([407, 'Basic realm="Wharf"'])
  }
  const [refusal, socket] = await once(
    request(proxy.url, { method: 'CONNECT', path: api.host }).end(),
    'connect',
  )
  socket.destroy()
  expect([refusal.statusCode, api.requests, records]).toEqual([407, [], []])

  for (const more of [{}, offer])
    expect((await ask({ ...basic(PASSWORD), ...more })).json().rawHeaders.join()).not.toMatch(
      /proxy-|upgrade/i,
    )
  await eventually(() => expect(records).toHaveLength(2))
  expect(JSON.stringify(records)).not.toMatch(/proxy-auth/i)
})

test.skipIf(!hasCurl())(
  'curl gets through with the address and the certificate that the setup gives',
  async () => {
    const { api, authority, proxy, records } = await setUp('forward', 'h2')
    const page = await send(proxy.url + proxy.setupPath)
    expect(page.text).toContain('s3:&#60;b&#62;&#34;@&#39;%/word')
    const certificate = new X509Certificate(readFileSync(authority.certificateFile))
    expect(page.text).toContain(certificate.fingerprint256)
    for (const [, file] of page.text.matchAll(/href="(wharf-ca\.\w+)"/g)) {
      // As a phone asks once it uses the proxy.
      const { bytes } = await send(proxy.url, { path: proxy.url + proxy.setupPath + file })
      expect(new X509Certificate(bytes).raw).toEqual(certificate.raw)
    }
    const guessed = await send(`${proxy.url}/.wharf/setup/guess/`)
    expect([guessed.status, guessed.text.includes('word')]).toEqual([403, false])

    const flags = ['--cacert', authority.certificateFile, `${api.url}/users/1`]
    expect((await curl('--proxy', proxy.url, ...flags)).stderr).toContain('407')
    expect((await curl('--proxy', withPassword(proxy.url, PASSWORD), ...flags)).stdout).toContain('User 1')
    await eventually(() => expect(records.map((each) => each.request.path)).toEqual(['/users/1']))
  },
)

test('a reverse proxy takes a header or its own cookie, and leaves the API its credentials', async () => {
  const { api, proxy, ask, records } = await setUp('reverse')
  for (const headers of [{}, { 'Wharf-Password': 'wrong' }, { Cookie: `wharf-proxy-${proxy.port}=wrong` }])
    expect((await ask(headers)).status).toBe(403)
  expect((await once(new WebSocket(`${proxy.url}/socket`), 'error'))[0].message).toContain('403')
  expect(api.requests).toEqual([])

  const [cookie] = (await send(proxy.url + proxy.setupPath)).response.headers['set-cookie']![0].split(';')
  for (const headers of [
    { 'Wharf-Password': PASSWORD, Cookie: 'a=1' },
    { Cookie: `${cookie}; a=1; wharf-proxy-1=another` },
  ]) {
    const { rawHeaders } = (await ask({ Authorization: 'Bearer own', ...headers })).json()
    expect(rawHeaders.slice(0, 4)).toEqual(['Authorization', 'Bearer own', 'Cookie', 'a=1'])
    expect(rawHeaders.join()).not.toMatch(/wharf/i)
  }
  const socket = new WebSocket(`${proxy.url}/socket`, { headers: { Cookie: cookie } })
  await once(socket, 'open')
  socket.close()
  await eventually(() => expect(records).toHaveLength(3))
  expect(JSON.stringify(records)).not.toMatch(/wharf-/i)
})

test('a short password is refused', async () => {
  const options = { target: (await testApi()).url, password: '' }
  await expect(startReverseProxy(memoryWriter(), options)).rejects.toThrow('8 to 200')
})
