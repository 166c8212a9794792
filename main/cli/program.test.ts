import { readdirSync, readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { startWharf, wharf } from '../testing/cli'
import { folderWith, tempFolder } from '../testing/temp'

const manyFiles = () =>
  folderWith(Object.fromEntries(Array.from({ length: 300 }, (_, n) => [`${n}.txt`, `${n}`])))

/** As in `wharf … 2>&1 | true`. */
async function exitCodeUnread(args: string[]) {
  const { child, ended } = startWharf(args)
  child.stdout.destroy()
  child.stderr.destroy()
  return (await ended).code
}

test('a reader that leaves neither cuts work short nor hides findings', async () => {
  const [source, destination] = [manyFiles(), tempFolder()]
  expect(await exitCodeUnread(['check', source, destination])).toBe(1)
  expect(await exitCodeUnread(['copy', '--verbose', source, destination])).toBe(0)
  expect(readdirSync(destination).filter((name) => name.endsWith('.txt'))).toHaveLength(300)
  expect(await exitCodeUnread(['ls', source])).toBe(0)
})

test('a fault outside any command is one line, without a stack', async () => {
  const folder = folderWith({
    'fault.cjs': "process.once('SIGUSR2', () => Promise.reject(new Error('out of the blue')))",
  })
  const ui = startWharf(['ui', '--port', '0', '--no-open'], {
    env: { NODE_OPTIONS: `--require ${join(folder, 'fault.cjs')}` },
  })
  await ui.waitFor(/Ctrl\+C/, 'stderr')
  ui.child.kill('SIGUSR2')
  expect(await ui.ended).toMatchObject({
    code: 1,
    stderr: expect.stringMatching(/\nwharf: out of the blue\n$/),
  })
})

test('several commands may be the first to open one data folder', async () => {
  const home = tempFolder()
  const runs = await Promise.all([1, 2, 3, 4].map(() => wharf(['sessions', 'list', '--json'], { home })))
  for (const run of runs) expect(run).toEqual({ code: 0, stdout: '[]\n', stderr: '' })
})

test('a hang-up, even a repeated one, leaves no dropped file behind', async () => {
  const temporary = tempFolder()
  const ui = startWharf(['ui', '--port', '0', '--no-open'], { env: { TMPDIR: temporary } })
  const { origin, searchParams } = new URL((await ui.waitFor(/http\S+/))[0])
  await fetch(`${origin}/${searchParams.get('token')}/upload?name=a.har`, { method: 'POST', body: 'secret' })
  expect(readdirSync(temporary)).toHaveLength(1)
  ui.child.kill('SIGHUP')
  ui.child.kill('SIGHUP')
  expect((await ui.ended).code).toBe(0)
  expect(readdirSync(temporary)).toEqual([])
})

test('JSON output holds no control character that a terminal would obey', async () => {
  const name = 'a\u009b31m\u007f.txt'
  const { stdout } = await wharf(['ls', '--json', folderWith({ [name]: '' })])
  expect(stdout).toContain('a\\u009b31m\\u007f.txt')
  expect(JSON.parse(stdout)).toMatchObject([{ key: name }])
})

test('a damaged database is named, and left as it is', async () => {
  const home = tempFolder()
  const [file, content] = [join(home, 'wharf.db'), 'not a database\n'.repeat(100)]
  writeFileSync(file, content)
  expect(await wharf(['sessions', 'list'], { home })).toMatchObject({
    code: 1,
    stderr: `wharf: ${file}: it is damaged, or is no database\n`,
  })
  expect(readFileSync(file, 'utf8')).toBe(content)
})
