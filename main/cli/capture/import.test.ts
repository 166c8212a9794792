import { expect, test } from 'vitest'
import { wharf } from '../../testing/cli'
import { tempFolder } from '../../testing/temp'
import { collectionText, harEntry, harText, postmanRequest, saveIn } from '../../traffic/testing/samples'

test('a command that fails names every bad file, and every missing one', async () => {
  const cwd = tempFolder()
  saveIn(cwd, 'a.har', '')
  saveIn(cwd, 'good.har', harText([harEntry('/a')]))
  saveIn(cwd, 'b.har', '<html>')
  const bad = await wharf(['generate', '-i', 'a.har', '-i', 'good.har', '-i', 'b.har'], { cwd })
  expect(bad).toMatchObject({
    code: 1,
    stderr: expect.stringMatching(/a.har is empty.\nb.har is an HTML page.*\n$/),
  })
  expect((await wharf(['sessions', 'import', 'x.har', 'y.har'], { cwd })).stderr).toMatch(/x.har.*\n.*y.har/)
})

test('a variable is changed after the import, stays a parameter, and is masked if secret', async () => {
  const home = tempFolder()
  const run = (...args: string[]) => wharf(args, { home })
  const text = collectionText([postmanRequest('{{baseUrl}}/repos/{{owner}}?token={{token}}')])
  await run('sessions', 'import', saveIn(tempFolder(), 'shop.json', text), '--var', 'token=open-sesame')
  const { stdout } = await run(
    'sessions',
    'variables',
    'shop',
    '--var',
    'baseUrl=https://a.example',
    '--var',
    'owner=octo',
  )
  expect(stdout).toMatch(/owner +octo\nshop.json +token +REDACTED/)
  const { servers, paths } = JSON.parse((await run('export', '--json')).stdout)
  expect([servers[0].url, Object.keys(paths)]).toEqual(['https://a.example', ['/repos/{owner}']])
})
