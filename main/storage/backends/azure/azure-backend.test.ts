import { createHmac, randomUUID } from 'node:crypto'
import { afterAll, beforeAll, expect, it, onTestFinished } from 'vitest'
import type { Settings } from '../../../../shared/storage'
import { openStorage } from '../../locations'
import { describeConformance, keysOf, textAt } from '../../testing/conformance'
import { faultyProxy } from '../../testing/faulty-proxy'
import { readAccount } from './azure-account'
import { startAzurite } from './testing/azurite'

let azurite: Awaited<ReturnType<typeof startAzurite>>
beforeAll(async () => void (azurite = await startAzurite()))
afterAll(() => azurite.stop())

async function open(settings: Settings) {
  const storage = await openStorage('azure', settings, { retry: { attempts: 3, firstDelayMs: 1 } })
  onTestFinished(() => storage.close())
  return storage
}

async function newContainer() {
  const settings = { ...azurite.settings, container: `test-${randomUUID()}` }
  const storage = await open(settings)
  await storage.mkdir('')
  return { settings, storage }
}

// Azurite takes longer for each blob that it holds, so paging has a test of its own, with small pages.
describeConformance('Azure on Azurite', async () => (await newContainer()).storage, {
  largeBytes: 9_000_000,
  manyKeys: 100,
  impossibleKeys: ['.hidden/..dots..', 'back\\slash*star:colon'],
})

it('follows markers from page to page, and starts after any key', async () => {
  const { storage } = await newContainer()
  const keys = ['a', 'b/1', 'b/2', 'c', 'd', 'e', 'f']
  await Promise.all(keys.map((key) => storage.write(key, '')))
  expect(await keysOf(storage, { recursive: true, limit: 2 })).toEqual(keys)
  expect(await keysOf(storage, { limit: 2 })).toEqual(['a', 'b/', 'c', 'd', 'e', 'f'])
  await storage.write('c2', '')
  expect(await keysOf(storage, { recursive: true, after: 'c' })).toEqual(['c2', 'd', 'e', 'f'])
  expect(await keysOf(storage, { recursive: true, after: 'd' })).toEqual(['e', 'f'])
})

it('keeps metadata names that Azure does not allow, and the MD5 when the type changes', async () => {
  const { storage } = await newContainer()
  const metadata = { 'two-words': 'a', '1st': 'b', a_1: ' c ', a1: 'd', _x002d_: 'e' }
  const { hashes } = await storage.write('a', 'content', { metadata })
  expect((await storage.stat('a')).metadata).toEqual(metadata)
  expect((await storage.list()).entries[0]!.metadata).toEqual(metadata)
  expect(await storage.setProperties('a', { contentType: 'text/x-new' })).toMatchObject({
    contentType: 'text/x-new',
    hashes,
  })
  for (const key of ['back\\slash', 'a.', 'Inc./a'])
    await expect(storage.write(key, '')).rejects.toMatchObject({ kind: 'bad-input' })
})

it('signs in with a connection string or a SAS token', async () => {
  const { settings } = await newContainer()
  const { account, account_key, endpoint, container } = settings
  const connection_string = `AccountName=${account};AccountKey=${account_key};BlobEndpoint=${endpoint}/;`
  await (await open({ container, connection_string })).write('a', 'content')

  const [sv, sp, se] = ['2021-02-12', 'rcwdl', '2999-01-01T00:00:00Z']
  const fields = [sp, '', se, `/blob/${account}/${container}`, '', '', '', sv, 'c', ...Array(7).fill('')]
  const sig = createHmac('sha256', Buffer.from(account_key, 'base64'))
    .update(fields.join('\n'))
    .digest('base64')
  const withToken = await open({
    container,
    endpoint,
    sas_token: `?${new URLSearchParams({ sv, sp, se, sr: 'c', sig })}`,
  })
  await withToken.copy('a', 'b')
  expect([await keysOf(withToken), await textAt(withToken, 'b')]).toEqual([['a', 'b'], 'content'])
  const link = await (await open(settings)).signedLink('b')
  expect([...(await fetch(link)).headers].join()).not.toContain('sig=')
  expect(withToken.features.signedLinks).toBe(false)
  expect(readAccount({ account: 'mine' }).endpoint).toBe('https://mine.blob.core.windows.net')
})

it('explains a wrong key, a missing container and wrong settings', async () => {
  const { settings } = await newContainer()
  await expect((await open({ ...settings, account_key: 'd3Jvbmc=' })).list()).rejects.toMatchObject({
    kind: 'denied',
  })
  await expect((await open({ ...settings, container: 'absent' })).list()).rejects.toThrow(
    'the container does not exist',
  )
  await expect(open({ container: 'box' })).rejects.toThrow('Give the storage account')
  await expect(open({ container: 'box', endpoint: `${settings.endpoint}?sv=1&sig=x` })).rejects.toThrow(
    'as the SAS token',
  )
})

it('carries on when a connection is cut, in either direction', async () => {
  const { settings } = await newContainer()
  const content = Buffer.alloc(9_000_000, 'wharf')
  for (const direction of ['up', 'down'] as const) {
    const proxy = await faultyProxy(Number(new URL(settings.endpoint).port), {
      direction,
      afterBytes: 1_000_000,
      action: 'cut',
      times: 1,
    })
    const storage = await open({
      ...settings,
      endpoint: `http://127.0.0.1:${proxy.port}/${settings.account}`,
    })
    await storage.write(direction, [content])
    expect([(await storage.readBytes(direction)).equals(content), proxy.strikes]).toEqual([true, 1])
  }
})
