import { readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { hasCurl, testApi } from '../../capture/testing/clients'
import { startWharf, wharf } from '../../testing/cli'
import { tempFolder } from '../../testing/temp'

const urlsIn = (file: string) =>
  JSON.parse(readFileSync(file, 'utf8')).log.entries.map(({ request }: any) => request.url)

test.runIf(hasCurl())('run records what a script sends over HTTPS, and exits with its code', async () => {
  const [cwd, home, api] = [tempFolder(), tempFolder(), await testApi({ tls: 'h2' })]
  writeFileSync(join(cwd, 'ca.pem'), api.ca!)
  const script = `curl -s -H 'Authorization: Bearer 8fj3k2l9s0d7f6g5h4j3' ${api.url}/users/1; exit 3`
  const result = await wharf(
    ['run', '--upstream-ca', 'ca.pem', '-n', 'ci', '-o', 't.har', '--', 'sh', '-c', script],
    { cwd, home },
  )
  expect(result).toMatchObject({ code: 3, stdout: '{"id":1,"name":"User 1"}' })
  expect(urlsIn(join(cwd, 't.har'))).toEqual([`${api.url}/users/1`])
  expect(readFileSync(join(cwd, 't.har'), 'utf8')).not.toContain('8fj3k2')
  expect((await wharf(['generate', '--session', 'ci'], { home })).stdout).toContain('/users/{userId}')
})

test.runIf(hasCurl())(
  'with --target, that API is recorded once however it is reached, and no other is',
  async () => {
    const [cwd, api, other] = [tempFolder(), await testApi(), await testApi()]
    const script = [
      `curl -sf ${api.url}/users/1`,
      'curl -sf $WHARF_URL/users/2',
      "curl -sf --noproxy '*' $WHARF_URL/users/3",
      'curl -sf --proxytunnel $WHARF_URL/users/4',
      `curl -sf ${other.url}/users/5`,
    ].join(' && ')
    expect((await wharf(['run', '--target', api.url, '-o', 't.har', 'sh', '-c', script], { cwd })).code).toBe(
      0,
    )
    expect(urlsIn(join(cwd, 't.har'))).toEqual([1, 2, 3, 4].map((id) => `${api.url}/users/${id}`))
  },
)

test('a missing command, and one that sends nothing, are told plainly', async () => {
  const [missing, silent] = await Promise.all([
    wharf(['run', '--', 'no-such-program']),
    wharf(['run', '--', process.execPath, '--version']),
  ])
  expect(missing).toMatchObject({
    code: 127,
    stderr: expect.stringContaining('no-such-program: no such command'),
  })
  expect(silent).toMatchObject({ code: 0, stderr: expect.stringContaining('No request came through') })
})

test('stopping run stops its command', async () => {
  const run = startWharf([
    'run',
    '--',
    process.execPath,
    '-e',
    'console.log("up"); setInterval(() => {}, 99)',
  ])
  await run.waitFor(/up/)
  run.child.kill('SIGTERM')
  expect((await run.ended).code).toBe(143)
})
