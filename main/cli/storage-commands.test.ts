import { execFile, spawnSync } from 'node:child_process'
import { createHash, randomBytes } from 'node:crypto'
import * as fs from 'node:fs'
import { join } from 'node:path'
import { promisify } from 'node:util'
import { gzipSync } from 'node:zlib'
import { describe, expect, it } from 'vitest'
import { packagePath } from '../base/paths'
import { freePort, hasCeph, isInstalled, sharedCeph } from '../storage/testing/servers'
import { wharf } from '../testing/cli'
import { folderWith, tempFolder } from '../testing/temp'

function workspace(files: Record<string, string | Buffer>, env: object = {}) {
  const [cwd, home] = [folderWith(files), tempFolder()]
  const run = (...args: string[]) => wharf(args, { cwd, home, env: { WHARF_KEYCHAIN: 'off', ...env } })
  const ok = async (...args: string[]) => {
    const result = await run(...args)
    expect(result).toMatchObject({ code: 0 })
    return result.stdout
  }
  return { cwd, home, run, ok, tree: () => fs.readdirSync(cwd, { recursive: true }).sort() }
}

it("refuses to empty a server's `/`, without connecting", async () => {
  const { run, ok } = workspace({})
  // Nothing listens there, so a guard that failed could remove nothing.
  await ok(
    'connections',
    'add',
    'web',
    'sftp',
    'host=127.0.0.1',
    `port=${await freePort()}`,
    'user=u',
    'password=p',
  )
  expect(await run('rm', '-rf', 'web:/')).toMatchObject({ code: 1, stderr: 'wharf: web:/ is a root.\n' })
})

it('copies, moves and removes as the Unix commands do', async () => {
  const { cwd, run, ok, tree } = workspace({ 'src/a': 'a', 'src/in/b': 'b' })
  await ok('mkdir', 'src/empty', 'into')
  expect(await run('cp', 'src', 'copy')).toMatchObject({ code: 1, stderr: expect.stringContaining('Add -r') })
  expect(JSON.parse(await ok('cp', '-r', '--json', 'src', 'into'))).toMatchObject({ files: 2, bytes: 2 })
  await ok('cp', '-r', 'src/in/', 'into')
  expect((await run('cp', '-r', 'src', 'src/in')).stderr).toContain('inside itself')
  await ok('mv', 'src', 'renamed')
  fs.writeFileSync(join(cwd, 'renamed/a'), 'newer')
  expect((await run('mv', '-n', 'renamed/a', 'into/b')).stderr).toContain('already exists')
  expect((await run('rm', 'renamed', 'absent')).stderr).toMatch(/Add -r[^]*absent: no such file/)
  await ok('rm', '-r', 'renamed/')
  expect(tree()).toEqual([
    'into',
    'into/b',
    'into/src',
    'into/src/a',
    'into/src/empty',
    'into/src/in',
    'into/src/in/b',
  ])
})

it('gives nothing a name that would be hidden, and later cleared away as a leftover', async () => {
  const { run, tree } = workspace({ a: 'a' })
  for (const command of [['cp', 'a'], ['cp', '-'], ['mv', 'a'], ['mkdir']]) {
    expect(await run(...command, '.wharf-tmp-notes')).toMatchObject({
      code: 1,
      stderr: expect.stringContaining("kept for Wharf's temporary files"),
    })
  }
  expect(tree()).toEqual(['a'])
})

it('removes a link and not what it points to', async () => {
  const { cwd, run, ok, tree } = workspace({ 'kept/file': '', 'src/a': '' })
  fs.symlinkSync('../kept', join(cwd, 'src/link'))
  expect((await run('cp', '-r', 'src', 'copy')).stderr).toContain('src/link was skipped: it is a link')
  await ok('rm', '-r', 'src/link', 'src', 'copy')
  expect(tree()).toEqual(['kept', 'kept/file'])
})

describe('refuses a transfer that would lose content', () => {
  const read = (cwd, path) => fs.readFileSync(join(cwd, path), 'utf8')

  it('of a link onto the file that it leads to', async () => {
    const { cwd, run, ok } = workspace({ 'real/file': 'content' })
    fs.mkdirSync(join(cwd, 'links'))
    fs.mkdirSync(join(cwd, 'into/links'), { recursive: true })
    fs.symlinkSync(join(cwd, 'real/file'), join(cwd, 'links/file'))
    expect(await run('mv', 'links/file', 'real')).toMatchObject({
      code: 1,
      stderr: expect.stringContaining('may not replace the file real/file'),
    })
    await ok('mv', 'links', 'into')
    expect([read(cwd, 'real/file'), read(cwd, 'into/links/file')]).toEqual(['content', 'content'])
  })

  it.each(['cp', 'mv'])('by %s of two sources with one name', async (command) => {
    const { cwd, run } = workspace({ 'a/x': 'first', 'b/x': 'second' })
    expect(await run(command, 'a/x', 'b/x', 'into/')).toMatchObject({
      code: 1,
      stderr: expect.stringContaining('b/x has the same name as a/x'),
    })
    expect([read(cwd, 'into/x'), read(cwd, 'b/x')]).toEqual(['first', 'second'])
  })

  it('of a folder into its parent, over its own files', async () => {
    const { cwd, run } = workspace({ 'a/z': 'outer', 'a/a/z': 'inner' })
    expect((await run('cp', '-r', 'a/', '.')).code).toBe(1)
    expect(['z', 'a/z', 'a/a/z'].map((path) => read(cwd, path))).toEqual(['outer', 'outer', 'inner'])
  })

  it('from a multi-writer to one of its own targets', async () => {
    const { cwd, run, ok } = workspace({ 'one/x': 'content' })
    await ok('connections', 'add', 'both', 'multi', `targets=${join(cwd, 'one')},${join(cwd, 'two')}`)
    expect((await run('mv', 'both:x', 'two/x')).stderr).toContain('it would replace itself')
    await ok('cp', 'both:x', 'two/x')
    expect([read(cwd, 'one/x'), read(cwd, 'two/x')]).toEqual(['content', 'content'])
  })
})

it('lists, describes and prints files through a saved connection', async () => {
  const { cwd, home, run, ok } = workspace({
    'data/a.gz': gzipSync('packed'),
    'data/in/\x1b[2Jb': '0123456789',
  })
  await ok('connections', 'add', 'data', 'local', 'root=data')
  await wharf(['cp', '-', 'data:piped'], { home, input: 'from a pipe' })
  expect(await ok('ls', 'data:')).toBe('a.gz\nin/\npiped\n')
  expect(await ok('ls', '-lr', 'data:in')).toMatch(/^ +10 {2}\d{4}-.{14} {2}\\x1b\[2Jb\n$/)
  expect(await ok('cat', '-d', 'data:a.gz', 'data:piped')).toBe('packedfrom a pipe')
  expect(await ok('cat', '--offset', '5', '--count', '3', 'data:piped')).toBe('a p')
  expect(JSON.parse(await ok('stat', '--json', '--hash', 'crc32c', 'data:piped'))).toMatchObject({
    size: 11,
    hashes: { crc32c: expect.any(String) },
  })
  expect(await run('cat', 'data:../data/piped')).toMatchObject({ code: 1, stdout: '' })
  expect((await run('ls', 'file:///100%')).stderr).toContain('file:///100%: it is no valid file URL')
  expect(await run('ls', 'typo:')).toMatchObject({
    code: 1,
    stderr: expect.stringContaining('no connection named typo'),
  })
  await ok('connections', 'remove', 'data')
  expect([await ok('connections', 'list', '--json'), fs.existsSync(join(cwd, 'data/piped'))]).toEqual([
    '[]\n',
    true,
  ])
})

it.skipIf(process.platform === 'win32')('keeps the old file when the disk takes no more', () => {
  const { cwd, tree } = workspace({ big: randomBytes(3_000_000), old: 'old' })
  const command = [process.execPath, packagePath('dist/node/cli.cjs'), 'cp', 'big', 'old']
  const result = spawnSync('sh', ['-c', 'ulimit -f 1000; exec "$@"', 'sh', ...command], {
    cwd,
    encoding: 'utf8',
  })
  expect(result).toMatchObject({ status: 1, stderr: 'wharf: old: the file is too large for this disk\n' })
  expect([tree(), fs.readFileSync(join(cwd, 'old'), 'utf8')]).toEqual([['big', 'old'], 'old'])
})

describe.skipIf(!hasCeph() || !isInstalled(['aws'], 'awscli'))('with Ceph', () => {
  it('sends files that awscli gets back identical', async () => {
    const ceph = await sharedCeph()
    const files = {
      empty: Buffer.alloc(0),
      large: randomBytes(40_000_000),
      'a b+c%20&é/日本?.txt': Buffer.from('odd'),
    }
    const { cwd, run, ok } = workspace(files, ceph.env)
    const bucket = `cli-${Date.now()}`
    const settings = Object.entries(ceph.settings).map((pair) => pair.join('='))
    expect((await run('connections', 'add', 'ceph', 's3', ...settings)).stderr).toContain(
      'No system keychain',
    )
    expect(await ok('connections', 'list')).not.toContain(ceph.settings.secret_access_key)
    await ok('mkdir', `ceph:${bucket}`)
    await ok('cp', '-r', '.', `ceph:${bucket}/up`)
    await ok('mv', `s3://${bucket}/up`, `s3://${bucket}/moved`)

    const back = tempFolder()
    const aws = [
      '--endpoint-url',
      ceph.settings.endpoint,
      's3',
      'cp',
      '--recursive',
      `s3://${bucket}/moved`,
      back,
    ]
    await promisify(execFile)('aws', aws, { env: { ...process.env, ...ceph.env, HOME: cwd } })
    for (const [path, content] of Object.entries(files))
      expect(fs.readFileSync(join(back, path)).equals(content)).toBe(true)

    const { hashes } = JSON.parse(await ok('stat', '--json', `ceph:${bucket}/moved/large`))
    expect(hashes).toEqual({ md5: createHash('md5').update(files.large).digest('hex') })
    const link = await ok('link', '--expires', '5m', `ceph:${bucket}/moved/a b+c%20&é/日本?.txt`)
    expect(await (await fetch(link)).text()).toBe('odd')
    expect(await run('ls', `ceph:${bucket}/up`)).toMatchObject({ code: 1, stdout: '' })
    await ok('rm', '-rf', `ceph:${bucket}/moved//`)
    expect(await run('rm', '-rf', 's3://')).toMatchObject({ code: 1, stderr: 'wharf: s3:// is a root.\n' })
    expect(await ok('ls', `ceph:${bucket}/moved`)).toContain('large')
    await ok('rm', '-r', `ceph:${bucket}`)
    expect(await ok('ls', 'ceph:')).not.toContain(bucket)
  }, 180_000)
})
