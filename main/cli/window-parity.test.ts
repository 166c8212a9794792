// The window, the command line and the library must make the same of the same traffic.
import { readdirSync, readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import fc from 'fast-check'
import { load } from 'js-yaml'
import { expect, test } from 'vitest'
import type { Exchange } from '../../shared/exchange'
import { traffic } from '../inference/testing/arbitrary-traffic'
import { call, harOf } from '../inference/testing/traffic'
import { documentText } from '../openapi/generate'
import { codecOfContent } from '../storage/layers/compression'
import { wharf } from '../testing/cli'
import { testEngine } from '../testing/engine'
import { tempFolder } from '../testing/temp'
import { fileTraffic, generate } from '../workflows'
import { readSpecText } from '../workflows/open-spec'

/** Stretches of one recording, each saved as a HAR file of its own. */
function exportsOf(exchanges: Exchange[], stretches: [number, number][]) {
  const folder = tempFolder()
  const { log } = JSON.parse(harOf(exchanges))
  return stretches.map(([from, length], index) => {
    const start = from % log.entries.length
    const file = join(folder, `${index}.har`)
    writeFileSync(
      file,
      JSON.stringify({ log: { ...log, entries: log.entries.slice(start, start + length) } }),
    )
    return file
  })
}

const recordings = fc.tuple(
  traffic.filter((exchanges) => exchanges.length > 0),
  fc.array(fc.tuple(fc.nat(12), fc.integer({ min: 1, max: 30 })), { minLength: 1, maxLength: 3 }),
)

async function inWindow(engine: ReturnType<typeof testEngine>, locations: string[]) {
  const { sessionId } = await engine.runJob('imports:start', { locations })
  return (await engine.call('spec:get', { sessionId })).text
}

test('the window and `generate` give one document for the same files, overlapping or not', async () => {
  const engine = testEngine()
  await fc.assert(
    fc.asyncProperty(recordings, async ([exchanges, stretches]) => {
      const files = exportsOf(exchanges, stretches)
      const { document } = await generate(fileTraffic(files))
      expect(documentText(document(), 'yaml')).toBe(await inWindow(engine, files))
    }),
    { seed: 14, numRuns: 25 },
  )
})

test('so do the commands, from the files or from a session that they imported', async () => {
  const engine = testEngine()
  await fc.assert(
    fc.asyncProperty(recordings, async ([exchanges, stretches]) => {
      const files = exportsOf(exchanges, stretches)
      const home = tempFolder()
      for (const file of files) await wharf(['sessions', 'import', file, '--name', 'shop'], { home })
      const results = await Promise.all(
        [
          ['generate', ...files],
          ['generate', '--session', 'shop'],
          ['export', 'shop'],
        ].map((args) => wharf(args, { home })),
      )
      expect(results.map(({ stdout }) => stdout)).toEqual(Array(3).fill(await inWindow(engine, files)))
    }),
    { seed: 14, numRuns: 3 },
  )
})

const SHOP = [
  call('GET /pets/1', { id: 1 }),
  call('GET /pets/2', { id: 2 }),
  call('GET /orders', [{ total: 5 }]),
  call('GET https://auth.example.com/me', { name: 'Ann' }),
]

async function importedShop() {
  const [cwd, home] = [tempFolder(), tempFolder()]
  const run = (line: string) => wharf(line.split(' '), { cwd, home })
  const files = exportsOf(SHOP, [
    [0, 3],
    [1, 3],
  ]).join(' ')
  return { cwd, run, files, imported: await run(`sessions import ${files} --name shop`) }
}

test('an exchange that two files hold counts once in an import, in drift and in a site', async () => {
  const { cwd, run, files, imported } = await importedShop()
  expect(imported.stderr).toBe('Added 4 exchanges to "shop", leaving out 2 that it had already.\n')
  const inputs = files.replace(/\S+/g, '-i $&')
  await Promise.all([
    run(`generate ${files} -o api.yaml`),
    run(`site ${inputs} -o a`),
    run('site --session shop -o b'),
  ])
  const [ofFiles, ofSession] = await Promise.all([
    run(`drift api.yaml ${inputs}`),
    run('drift api.yaml --session shop'),
  ])
  expect(ofFiles.stdout).toContain('No drift in 4 exchanges')
  expect(ofSession).toEqual(ofFiles)
  const index = readFileSync(join(cwd, 'a/index.html'), 'utf8')
  expect(index).toContain('from 4 recorded requests')
  expect(readFileSync(join(cwd, 'b/index.html'), 'utf8')).toBe(index)
})

test('--host and --path narrow generate, export, site and merge', async () => {
  const { cwd, run } = await importedShop()
  const [generated, exported, merged, nothing] = await Promise.all([
    run('generate --session shop --path /pets'),
    run('export shop --host auth.*'),
    run('merge --session shop --host api.example.com --path /pets/2 --path /me'),
    run('generate --session shop --path /pet'),
    run('site --session shop --path /orders'),
  ])
  const pathsIn = ({ stdout }: { stdout: string }) => Object.keys((load(stdout) as any).paths)
  expect(pathsIn(generated)).toEqual(['/pets/{petId}'])
  expect(pathsIn(exported)).toEqual(['/me'])
  expect(JSON.parse(merged.stdout).request.path).toBe('/pets/2')
  expect(nothing).toMatchObject({ code: 1, stderr: 'wharf: No operation has a path like /pet.\n' })
  expect(readdirSync(join(cwd, 'site/endpoints'))).toEqual(['get-orders.html'])
})

test('a failed import leaves no session behind', async () => {
  const home = tempFolder()
  expect(await wharf(['sessions', 'import', '-'], { home, input: 'hello' })).toMatchObject({
    code: 1,
    stdout: '',
  })
  expect((await wharf(['sessions', 'list', '--json'], { home })).stdout).toBe('[]\n')
})

test('every output that is named .gz or .zst is compressed, in the format of the rest of its name', async () => {
  const { cwd, run } = await importedShop()
  await run('export shop -o api.yaml')
  const outputs = {
    'generate --session shop': 'g.json.zst',
    'export shop': 'e.json.gz',
    'merge --openapi api.yaml --session shop': 'm.json.gz',
    'merge --session shop': 'r.json.zst',
    'drift api.yaml --session shop --json': 'd.json.gz',
    'diff api.yaml shop --json': 'c.json.zst',
  }
  for (const [command, name] of Object.entries(outputs)) {
    expect((await run(`${command} -o ${name}`)).code, command).toBe(0)
    expect(codecOfContent(readFileSync(join(cwd, name))), command).toBe(
      name.endsWith('.gz') ? 'gzip' : 'zstd',
    )
    expect(JSON.parse(await readSpecText(join(cwd, name))), command).toBeTypeOf('object')
  }
})
