import { expect, test } from 'vitest'
import { call, harFile, harOf } from '../../inference/testing/traffic'
import { startWharf, wharf } from '../../testing/cli'
import { tempFolder } from '../../testing/temp'

const traffic = [call('GET /pets/1', { id: 1, name: 'Rex' }), call('GET /pets/2', { id: 2, name: 'Tom' })]

test.each(['standard input', 'a session'])('%s is replayed, with a reason for each answer', async (from) => {
  const home = tempFolder()
  if (from === 'a session') await wharf(['sessions', 'import', harFile(traffic), '--name', 'pets'], { home })
  const source = from === 'a session' ? ['--session', 'pets'] : ['--replay', '-']
  const mock = startWharf(['mock', ...source, '--validate', '-p', '0'], { home, input: harOf(traffic) })
  const [url] = await mock.waitFor(/http:\S+/)
  expect(await (await fetch(`${url}/pets/2`)).json()).toEqual({ id: 2, name: 'Tom' })
  expect((await fetch(`${url}/pets/two`)).status).toBe(400)
  await mock.waitFor(
    /200 GET \/pets\/2 +Recorded\. \(exchange 2\)\n400 GET \/pets\/two +The request breaks/,
    'stderr',
  )
  mock.child.kill('SIGINT')
  expect((await mock.ended).code).toBe(0)
})

test('a mock needs something to answer from', async () => {
  expect(await wharf(['mock'])).toMatchObject({ code: 2, stderr: expect.stringContaining('--replay') })
  expect(
    await wharf(['mock', '--replay', '-'], { input: harOf([call('GET /a', undefined, { status: 0 })]) }),
  ).toMatchObject({
    code: 1,
    stderr: expect.stringContaining('no recorded response'),
  })
})
