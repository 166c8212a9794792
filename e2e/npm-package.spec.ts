import { execFile, spawn } from 'node:child_process'
import { once } from 'node:events'
import {
  copyFileSync,
  existsSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  rmSync,
  writeFileSync,
} from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { promisify } from 'node:util'
import { DEMO_CAPTURE, expect, test } from './support/app'
import { PROJECT } from './support/runtime.js'

/** Every `ts` block in the manual is a whole program. */
const EXAMPLES = readdirSync(join(PROJECT, 'docs'))
  .filter((name) => name.endsWith('.md'))
  .flatMap((page) =>
    [...readFileSync(join(PROJECT, 'docs', page), 'utf8').matchAll(/^```ts\n(.*?)^```/gms)].map(
      ([, code], index) => ({
        name: `${page.replace('.md', '')}-${index + 1}`,
        code,
      }),
    ),
  )

const ENTRY_POINTS = {
  storage: 'storage',
  workflows: 'workflows',
  sync: 'sync',
  records: 'records',
  capture: 'capture',
  inference: 'inference',
  openapi: 'openapi',
  's3-server': 's3Server',
}

let installed: string
const env = () => ({ ...process.env, WHARF_HOME: join(installed, 'home') })
const wharfBin = () => join(installed, 'node_modules/.bin/wharf')

async function run(command: string, args: string[], cwd = installed) {
  try {
    return (await promisify(execFile)(command, args, { cwd, env: env(), timeout: 240_000 })).stdout
  } catch (error: any) {
    throw new Error(`${error.message}\n${error.stdout}`)
  }
}

test.beforeAll(async () => {
  test.setTimeout(300_000)
  installed = mkdtempSync(join(tmpdir(), 'wharf-package-'))
  writeFileSync(join(installed, 'package.json'), '{ "type": "module" }')
  const tarball = await run(
    'npm',
    ['pack', '--silent', '--ignore-scripts', '--pack-destination', installed],
    PROJECT,
  )
  await run('npm', [
    'install',
    '--prefer-offline',
    '--no-audit',
    `./${tarball.trim().split('\n').at(-1)}`,
    '@types/node@20',
  ])
})

test.afterAll(() => rmSync(installed, { recursive: true, force: true }))

test('the installed package brings no Electron, and its commands work', async ({ request }) => {
  expect(existsSync(join(installed, 'node_modules/electron'))).toBe(false)
  expect(await run(wharfBin(), ['generate', '-i', DEMO_CAPTURE])).toContain('/shipments/{shipmentId}')

  const ui = spawn(wharfBin(), ['ui', '--port', '0', '--no-open'], { env: env() })
  try {
    const address = new URL(String((await once(ui.stdout, 'data'))[0]))
    const script = /src="\.\/(assets\/[^"]+)"/.exec(await (await request.get(address.href)).text())![1]
    await expect(
      await request.get(`${address.origin}/${address.searchParams.get('token')}/${script}`),
    ).toBeOK()
  } finally {
    ui.kill()
    await once(ui, 'exit')
  }
})

test('each part of the library is also an entry point, with the very same exports', async () => {
  const program = `
    import { deepStrictEqual } from 'node:assert'
    import * as wharf from 'wharf'
    for (const [entry, part] of Object.entries(${JSON.stringify(ENTRY_POINTS)})) {
      const { default: _, 'module.exports': __, ...own } = await import('wharf/' + entry)
      deepStrictEqual(own, { ...wharf[part] })
    }
    console.log(JSON.stringify(Object.keys(wharf)))`
  const parts = JSON.parse(await run(process.execPath, ['--input-type=module', '--eval', program]))
  expect(parts).toEqual(expect.arrayContaining(Object.values(ENTRY_POINTS)))
})

test("the manual's examples type-check and run", async () => {
  expect(EXAMPLES.length).toBeGreaterThan(0)
  for (const { name, code } of EXAMPLES) {
    mkdirSync(join(installed, name))
    writeFileSync(join(installed, name, 'example.ts'), `${code}\nexport {}\n`)
    copyFileSync(DEMO_CAPTURE, join(installed, name, 'capture.har'))
  }
  const compilerOptions = { strict: true, module: 'nodenext', target: 'es2022', types: ['node'] }
  writeFileSync(join(installed, 'tsconfig.json'), JSON.stringify({ compilerOptions }))
  await run(process.execPath, [join(PROJECT, 'node_modules/typescript-7/bin/tsc')])
  for (const { name } of EXAMPLES)
    await test.step(name, () => run(process.execPath, ['example.js'], join(installed, name)))
})
