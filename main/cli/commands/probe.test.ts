import { execFileSync } from 'node:child_process'
import { existsSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { call, harFile } from '../../inference/testing/traffic'
import { wharf } from '../../testing/cli'
import { testEngine } from '../../testing/engine'
import { tempFolder } from '../../testing/temp'
import { startServer } from '../../workflows/probe/testing/servers'
import { forTest } from '../../workflows/probe/testing/traffic'

const EXCHANGES = [
  call('GET /things?colour=red', { total: 1 }),
  call('DELETE /things/1', undefined, { status: 204 }),
]
const startThings = () =>
  forTest(
    startServer(({ query, headers }) => [headers['x-key'] === 'k' && query.has('colour') ? 200 : 400, {}]),
  )
const REQUIRED = /name: colour\n\s+in: query\n\s+required: true/

test('writes a description, or else keeps the proofs where generate finds them', async () => {
  const [server, cwd] = [await startThings(), tempFolder()]
  const args = ['probe', '-i', harFile(EXCHANGES), '--target', server.url, '--header', 'X-Key: k']
  const dry = await wharf([...args, '--dry-run'], { cwd })
  expect(dry.stdout).toMatch(/GET \/things {2}without \?colour[^]*writes are not allowed[^]*Nothing was sent/)
  expect(server.log).toEqual([])

  const written = await wharf([...args, '-o', 'openapi.yaml', '--json'], { cwd })
  expect(JSON.parse(written.stdout).changes).toEqual([
    { operation: 'GET /things', change: '?colour: required' },
  ])
  expect(readFileSync(join(cwd, 'openapi.yaml'), 'utf8')).toMatch(REQUIRED)
  expect(existsSync(join(cwd, 'wharf.yaml'))).toBe(false)

  expect(await wharf(args, { cwd })).toMatchObject({ code: 0, stderr: expect.stringContaining('wharf.yaml') })
  expect((await wharf(['generate', args[2]!], { cwd })).stdout).toMatch(REQUIRED)

  server.close()
  const down = await wharf([...args, '-o', 'none.yaml'], { cwd })
  expect(down).toMatchObject({ code: 1, stdout: expect.stringContaining('no answer from') })
  expect(existsSync(join(cwd, 'none.yaml'))).toBe(false)
})

test('a session keeps its proofs, also in a data folder of an earlier version', async () => {
  const [server, root] = [await startThings(), tempFolder()]
  execFileSync('tar', ['-xzf', join(__dirname, '../../api/fixtures/wharf-0.2.0.tar.gz'), '-C', root])
  const home = join(root, 'wharf-0.2.0/home')
  expect(existsSync(home)).toBe(true)
  await wharf(['sessions', 'import', harFile(EXCHANGES), '--name', 'things'], { home })
  const probed = await wharf(['probe', '--session', 'things', '--target', server.url, '-H', 'X-Key: k'], {
    home,
    cwd: tempFolder(),
  })
  expect(probed).toMatchObject({ code: 0, stderr: 'Kept the proofs with the session.\n' })
  const engine = testEngine(home)
  const sessionId = (await engine.call('sessions:list')).find(({ name }) => name === 'things')!.id
  expect(await engine.call('probe:claims', { sessionId, endpointId: 'GET /things' })).toContainEqual({
    subject: 'query colour',
    kind: 'required',
    holds: true,
    basis: 'proved',
  })

  // Once its spec is saved, they move to the project file beside that.
  await engine.call('spec:saveAs', { sessionId, location: join(root, 'api.yaml'), link: true })
  expect(readFileSync(join(root, 'api.yaml'), 'utf8')).toMatch(REQUIRED)
  expect(readFileSync(join(root, 'wharf.yaml'), 'utf8')).toMatch(/query colour:\s+required: true/)
})
