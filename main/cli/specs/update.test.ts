import { readFileSync, watch } from 'node:fs'
import { join } from 'node:path'
import { expect, onTestFinished, test } from 'vitest'
import { call, harOf, times } from '../../inference/testing/traffic'
import { parseSpec } from '../../openapi'
import { startWharf, wharf } from '../../testing/cli'
import { folderWith } from '../../testing/temp'

const pathTo = (name: string) => `  /${name}:
    get:
      responses:
        '200':
          description: OK
          content: { application/json: { schema: { $ref: ${name}.yaml } } }
`
const HEAD = "# Mine\nopenapi: 3.1.0\ninfo: { title: Pets, version: '1' }\npaths:\n"
const PET = 'properties:\n  name: { type: string }\n'

test('checks, adds, lists contradictions and loosens, from a pipe and by the project file', async () => {
  const cwd = folderWith({
    'wharf.yaml': 'spec: api.yaml',
    'api.yaml': HEAD + pathTo('pet'),
    'pet.yaml': PET,
  })
  const input = harOf([call('GET /pet', { name: 7, age: 3 })])
  const update = (...flags: string[]) => wharf(['update', '-i', '-', ...flags], { cwd, input })
  expect(await update('--check')).toMatchObject({
    code: 1,
    stdout: expect.stringContaining('Would make 1 change'),
  })
  expect(readFileSync(join(cwd, 'pet.yaml'), 'utf8')).toBe(PET)
  expect(await update()).toMatchObject({
    code: 0,
    stdout: expect.stringMatching(/^\+ pet.age\n\npet.name: .*\n {2}pet.yaml:2,[^]*Left 1 contradiction/),
  })
  expect(JSON.parse((await update('--loosen', '--json')).stdout)).toMatchObject({
    files: ['pet.yaml'],
    left: { findings: [] },
  })
  expect(await update('--loosen', '--check')).toMatchObject({ code: 0, stdout: 'Nothing to change.\n' })
})

test('offers to convert Swagger 2.0, and generate points here when it replaces comments', async () => {
  const old = `${HEAD.replace('openapi: 3.1.0', "swagger: '2.0'").trimEnd()} {}\n`
  const cwd = folderWith({ 'api.yaml': old, 't.har': harOf([call('GET /pet', {})]) })
  expect(await wharf(['update', 'api.yaml', '-i', 't.har'], { cwd })).toMatchObject({
    code: 1,
    stderr: expect.stringContaining('wharf convert spec api.yaml -o api.yaml'),
  })
  for (const warns of [true, false])
    expect(
      /had comments.*wharf update/.test(
        (await wharf(['generate', 't.har', '-o', 'api.yaml'], { cwd })).stderr,
      ),
    ).toBe(warns)
})

test('killed as it starts to write, it leaves each file old or new, and a second run finishes', async () => {
  const names = times(40, (index) => `pet${String.fromCharCode(97 + (index % 26)).repeat(1 + index / 26)}`)
  const cwd = folderWith({
    'api.yaml': HEAD + names.map(pathTo).join(''),
    't.har': harOf(names.map((name) => call(`GET /${name}`, { name, age: 3 }))),
    ...Object.fromEntries(names.map((name) => [`${name}.yaml`, PET])),
  })
  const texts = () => names.map((name) => readFileSync(join(cwd, `${name}.yaml`), 'utf8'))
  const args = ['update', 'api.yaml', '-i', 't.har']
  const { child, ended } = startWharf(args, { cwd })
  const watcher = watch(cwd, () => child.kill('SIGKILL'))
  onTestFinished(() => watcher.close())
  await ended
  const afterKill = texts()
  expect((await wharf(args, { cwd })).code).toBe(0)
  texts().forEach((text, index) => {
    expect(parseSpec(text).document).toHaveProperty('properties.age')
    expect([PET, text]).toContain(afterKill[index])
  })
})
