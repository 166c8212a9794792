import { readdirSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, it, vi } from 'vitest'
import { startWharf, wharf } from '../testing/cli'
import { tempFolder } from '../testing/temp'
import { beginRaw } from './testing/raw-client'
import { clientsFor } from './testing/test-server'

async function serve(root: string, home: string) {
  const running = startWharf(['s3-server', root, '--bucket', 'box', '--json'], { home })
  const access = JSON.parse((await running.waitFor(/^.*\n/))[0])
  return { ...running, ...clientsFor(access, 'box') }
}

it('prints random keys, logs requests, and stops cleanly', async () => {
  const home = tempFolder()
  const { waitFor, child, ended } = startWharf(['s3-server', '--memory', '--bucket', 'box'], { home })
  const [, endpoint, accessKey, secretKey] = await waitFor(/URL=(\S+)\n.*ID=(\w+)\n.*KEY=(\w+)\n/)
  await clientsFor(
    { endpoint: endpoint!, accessKey: accessKey!, secretKey: secretKey!, region: 'any' },
    'box',
  ).put('a', '\x1b[2J\nforged')
  await waitFor(/200 {2}PutObject {2}\/box\/a {2}1 B/, 'stderr')
  await waitFor(/\/box\/\\x1b\[2J\\nforged/, 'stderr')
  child.kill('SIGINT')
  expect((await ended).code).toBe(0)
  expect(readdirSync(join(home, 's3-server'))).toEqual([])
})

it('uses the keys that it is given, and does not repeat the secret', async () => {
  const keys = ['--access-key', 'me', '--secret-key', 'hush/hush']
  const { waitFor, output } = startWharf([
    's3-server',
    tempFolder(),
    '--port',
    '0',
    '--bucket',
    'box',
    ...keys,
  ])
  const [, endpoint] = await waitFor(/as S3 at (\S+)\. /, 'stderr')
  const { keys: list } = clientsFor(
    { endpoint: endpoint!, accessKey: 'me', secretKey: 'hush/hush', region: 'us-east-1' },
    'box',
  )
  expect(await list()).toEqual([])
  expect(JSON.stringify(output)).not.toContain('hush')
})

it('refuses wrong usage and a missing folder', async () => {
  expect(await wharf(['s3-server'])).toMatchObject({ code: 2 })
  const missing = join(tempFolder(), 'typo')
  expect(await wharf(['s3-server', missing])).toMatchObject({
    code: 1,
    stderr: `wharf: ${missing}: no such file or folder\n`,
  })
})

it('leaves the old object whole when it is killed in mid-upload', async () => {
  const [root, home] = [tempFolder(), tempFolder()]
  const first = await serve(root, home)
  await first.s3.putObject({ Bucket: 'box', Key: 'a', Body: 'old', Metadata: { state: 'old' } })
  const { outgoing, answer } = beginRaw(first.access, 'PUT', 'box/a', {
    headers: { 'content-length': '9000000' },
  })
  outgoing.write(Buffer.alloc(3_000_000))
  await vi.waitFor(() => expect(readdirSync(join(root, 'box')).join()).toContain('.wharf-tmp'), 20_000)
  first.child.kill('SIGKILL')
  await Promise.all([expect(answer).rejects.toThrow(), first.ended])

  const second = await serve(root, home)
  expect(readFileSync(join(root, 'box/a'), 'utf8')).toBe('old')
  expect((await second.s3.headObject({ Bucket: 'box', Key: 'a' })).Metadata).toEqual({ state: 'old' })
  expect(await second.keys()).toEqual(['a'])
  expect(readdirSync(join(home, 's3-server'))).toHaveLength(1)
})
