import { randomBytes } from 'node:crypto'
import { gzipSync } from 'node:zlib'
import { expect, it, onTestFinished } from 'vitest'
import { startAzurite } from './backends/azure/testing/azurite'
import { openStorage } from './locations'
import type { Storage } from './storage'
import { hasCeph, sharedCeph } from './testing/servers'

const headers = {
  'cache-control': 'max-age=60',
  'content-disposition': 'inline',
  'content-encoding': 'gzip',
  'content-language': 'de',
}

async function expectBrowserToGet(storage: Storage, key: string, content: Buffer) {
  const response = await fetch(await storage.signedLink(key, { method: 'GET', expiresInSeconds: 600 }))
  expect(Object.fromEntries(response.headers)).toMatchObject(headers)
  expect(content.equals(Buffer.from(await response.arrayBuffer()))).toBe(true)
}

it.skipIf(!hasCeph())(
  'leaves a packed object readable after a move in parts from S3 to Azure and back',
  async () => {
    const [ceph, azurite] = await Promise.all([sharedCeph(), startAzurite()])
    onTestFinished(() => azurite.stop())
    const s3 = await openStorage('s3', { ...ceph.settings, bucket: await ceph.newBucket() })
    const azure = await openStorage('azure', { ...azurite.settings, container: 'site' })
    onTestFinished(async () => void (await Promise.all([s3.close(), azure.close()])))
    await azure.mkdir('')
    const content = randomBytes(9_000_000)
    await s3.write('app.js', gzipSync(content, { level: 0 }), { headers })

    await s3.move('app.js', 'app.js', { to: azure })
    await expectBrowserToGet(azure, 'app.js', content)
    await azure.move('app.js', 'back.js', { to: s3 })
    await expectBrowserToGet(s3, 'back.js', content)
  },
  120_000,
)
