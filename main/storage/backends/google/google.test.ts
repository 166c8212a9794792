import { randomBytes } from 'node:crypto'
import { readFileSync, writeFileSync } from 'node:fs'
import { describe, expect, it } from 'vitest'
import { signIn } from '../../connections/test-connection'
import { keysOf } from '../../testing/conformance'
import { CLIENT, refusal } from './testing/fake-google'
import { openFakeDrive, openFakeGcs } from './testing/open-fake'

const LARGE = randomBytes(9_000_000)
const KIB_256 = 256 * 1024

describe.each([
  ['Cloud Storage', openFakeGcs],
  ['Drive', openFakeDrive],
])('%s', (_, openFake) => {
  it('resumes an upload from what the service kept, and survives the loss of the last answer', async () => {
    const { fake, storage } = await openFake()
    const ranges: unknown[] = []
    fake.interfere = (request, serve) => {
      if (!request.query.upload_id) return serve()
      const turn = ranges.push(request.headers['content-range'])
      if (turn === 1) {
        request.body = request.body.subarray(0, KIB_256)
        request.headers['content-range'] = `bytes 0-${KIB_256 - 1}/*`
      }
      const reply = serve()
      return turn === 1 || turn === 4 ? 'cut' : reply
    }
    await storage.write('a', [LARGE])
    expect(ranges).toEqual([
      'bytes 0-8388607/*',
      'bytes */*',
      'bytes 262144-8388607/*',
      'bytes 8388608-8999999/9000000',
      'bytes */9000000',
    ])
    expect((await storage.readBytes('a')).equals(LARGE)).toBe(true)
  })

  it('cancels the session of an upload whose source breaks', async () => {
    const { fake, storage } = await openFake()
    function* breaking() {
      yield LARGE
      throw new Error('the source broke')
    }
    await expect(storage.write('a', breaking())).rejects.toThrow('the source broke')
    expect([fake.requests.at(-1)!.method, fake.sessions.size]).toEqual(['DELETE', 0])
  })

  it('waits out rate limits, but not for ever, and not a real refusal', async () => {
    const { fake, storage } = await openFake()
    await storage.write('a', '')
    const refusals = [
      refusal(429, 'rateLimitExceeded'),
      { ...refusal(403, 'userRateLimitExceeded'), headers: { 'retry-after': '0' } },
    ]
    fake.interfere = (__, serve) => refusals.shift() ?? serve()
    const began = Date.now()
    expect(await keysOf(storage)).toEqual(['a'])
    expect(Date.now() - began).toBeGreaterThan(700)

    const attemptsAgainst = async (reply: object, kind: string) => {
      fake.requests.length = 0
      fake.interfere = () => reply
      await expect(storage.list()).rejects.toMatchObject({ kind })
      return fake.requests.length
    }
    expect(await attemptsAgainst({ status: 429, headers: { 'retry-after': '0' } }, 'unavailable')).toBe(7)
    expect(await attemptsAgainst(refusal(403, 'forbidden'), 'denied')).toBe(1)
    expect(await attemptsAgainst(refusal(403, 'storageQuotaExceeded'), 'no-space')).toBe(1)
  })

  it('shares one token, and gets another when it is refused', async () => {
    const { fake, storage } = await openFake()
    await Promise.all(['a', 'b', 'c'].map((key) => storage.write(key, '')))
    expect(fake.accessTokens.size).toBe(1)
    fake.accessTokens.clear()
    expect(await keysOf(storage)).toEqual(['a', 'b', 'c'])
  })

  it('signs in through the browser once, and again when that is revoked', async () => {
    const { fake, type, settings, open } = await openFake()
    const opened: string[] = []
    const context = {
      signal: new AbortController().signal,
      openUrl: (url: string) => void (opened.push(url) && fetch(url)),
    }
    const first = await signIn(
      { name: 'mine', type, settings: { ...settings, ...CLIENT, service_account_file: '' } },
      context,
    )
    const asUser = () => open({ ...first.settings, service_account_file: '' })
    expect(await keysOf(await asUser())).toEqual([])
    expect([await signIn(first, context), opened.length]).toEqual([first, 1])

    fake.refreshTokens.clear()
    await expect((await asUser()).list()).rejects.toThrow('sign in again')
    expect((await signIn(first, context)).settings.refresh_token).not.toBe(first.settings.refresh_token)
  })
})

it('ignores a return to the sign-in with the wrong state, and reports a refusal or a cancellation', async () => {
  const { fake } = await openFakeDrive()
  const connection = { name: 'mine', type: 'drive', settings: { ...CLIENT, endpoint: fake.endpoint } }
  const controller = new AbortController()
  async function openUrl(url: string) {
    const { redirect_uri, state } = Object.fromEntries(new URL(url).searchParams)
    expect((await fetch(`${redirect_uri}?state=other&code=other`)).status).toBe(404)
    await fetch(`${redirect_uri}?state=${state}&error=access_denied`)
  }
  await expect(signIn(connection, { openUrl, signal: controller.signal })).rejects.toThrow('access_denied')
  const cancelled = signIn(connection, { openUrl: () => controller.abort(), signal: controller.signal })
  await expect(cancelled).rejects.toMatchObject({ kind: 'cancelled' })
})

it('reads a key file however it was saved, and names what is wrong with another', async () => {
  const { settings, open } = await openFakeGcs()
  const file = settings.service_account_file
  const text = readFileSync(file, 'utf8').replaceAll('\n', '\r\n')
  for (const encoding of ['utf8', 'utf16le'] as const) {
    writeFileSync(file, `\ufeff${text}`, encoding)
    expect(await keysOf(await open())).toEqual([])
  }
  const faults = {
    '-----BEGIN': 'is not the JSON key',
    '{"installed":{}}': 'OAuth client',
    '{}': 'needs client_email',
    [text.replace('MII', '')]: 'cannot be read',
  }
  for (const [content, fault] of Object.entries(faults)) {
    writeFileSync(file, content)
    await expect(open()).rejects.toThrow(fault)
  }
})

it('gives up on a service that falls silent', async () => {
  const { fake, open } = await openFakeGcs()
  fake.interfere = () => 'stall'
  await expect((await open({ timeout: '1' })).list()).rejects.toThrow('did not answer for 1 second')
})
