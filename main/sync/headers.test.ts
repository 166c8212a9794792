import { expect, onTestFinished, test } from 'vitest'
import { MemoryBackend } from '../storage/backends/memory/memory-backend'
import { openStorage } from '../storage/locations'
import { Storage } from '../storage/storage'
import { hasCeph, sharedCeph } from '../storage/testing/servers.js'
import { tempFolder } from '../testing/temp'
import { listKeptFiles, restoreFile, sync } from './index'

test.runIf(hasCeph())(
  'headers outlast a sync to another server, its trash and a restore',
  async () => {
    const ceph = await sharedCeph()
    const bucket = await openStorage('s3', { ...ceph.settings, bucket: await ceph.newBucket() })
    onTestFinished(() => bucket.close())
    const source = new Storage(new MemoryBackend())
    const options = { home: tempFolder(), deleteExtra: true }
    const headers = { 'cache-control': 'no-cache', 'content-encoding': 'gzip' }
    for (const key of ['gone', 'replaced', 'stays']) await source.write(key, 'old', { headers })
    await sync(source, bucket, options)
    await source.remove('gone')
    await source.write('replaced', 'plain')
    await sync(source, bucket, options)
    expect((await bucket.stat('replaced')).headers).toBeUndefined()

    const kept = await listKeptFiles(bucket)
    expect(kept.map(({ key }) => key)).toEqual(['gone', 'replaced'])
    for (const file of kept) await restoreFile(bucket, file)
    for (const key of ['gone', 'replaced', 'stays']) expect((await bucket.stat(key)).headers).toEqual(headers)
  },
  120_000,
)
