import { execFileSync, spawn } from 'node:child_process'
import { once } from 'node:events'
import { cpSync, mkdirSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { chromium, type Page } from '@playwright/test'
import { expect, test, WharfApp } from './support/app'
import { launchBrowser } from './support/browser'
import { PROJECT } from './support/runtime.js'

const COPIED = ['.ci', 'e2e/support', 'main', 'renderer', 'resources', 'shared']
const SETTINGS = ['package.json', 'tsconfig.json', 'vite.config.ts']

/** The test edits sources, so it runs on a copy of them. */
function copyProject(project: string) {
  for (const name of [...COPIED, ...SETTINGS])
    cpSync(join(PROJECT, name), join(project, name), { recursive: true })
  mkdirSync(join(project, 'node_modules'))
  for (const name of readdirSync(join(PROJECT, 'node_modules')).filter((each) => !each.startsWith('.vite')))
    symlinkSync(join(PROJECT, 'node_modules', name), join(project, 'node_modules', name))
}

function runningIn(group: number) {
  const rows = execFileSync('ps', ['-A', '-o', 'pgid=,stat=,args='], { encoding: 'utf8' }).split('\n')
  return rows.filter((row) => new RegExp(`^ *${group} +[^Z ]`).test(row))
}

const versionFromEngine = (page: Page) =>
  page.evaluate(async () => {
    const bridge = Reflect.get(window, 'wharf')
    const outcome =
      bridge?.call('about:get') ?? (await fetch('call?name=about:get', { method: 'POST' })).json()
    return (await outcome).value?.version
  })

for (const host of ['window', 'browser'])
  test(`npm run dev shows edits in the ${host} without a reload, and Ctrl+C ends it all`, async ({
    folder,
    request,
  }) => {
    test.setTimeout(240_000)
    const project = join(folder, 'project')
    copyProject(project)
    const edit = (file: string, from: string | RegExp, to: string) =>
      writeFileSync(join(project, file), readFileSync(join(project, file), 'utf8').replace(from, to))

    const flags =
      host === 'window' ? ['--disable-gpu', '--remote-debugging-port=0'] : ['--browser', '--no-open']
    const { HOME, XDG_CACHE_HOME } = process.env
    const env = { ...new WharfApp(folder).env, XDG_CACHE_HOME: XDG_CACHE_HOME || join(HOME!, '.cache') }
    const dev = spawn('npm', ['run', '--silent', 'dev', '--', ...flags], {
      cwd: project,
      env,
      detached: true,
    })
    let output = ''
    for (const stream of [dev.stdout, dev.stderr]) stream.on('data', (text) => (output += text))
    const printed = async (pattern: RegExp) => {
      await expect.poll(() => pattern.test(output) || dev.exitCode !== null, { timeout: 90_000 }).toBe(true)
      expect(output).toMatch(pattern)
      return pattern.exec(output)![0]
    }

    try {
      await printed(/Watching for changes/)
      const address = await printed(host === 'window' ? /ws:\/\/127\S+/ : /http:\/\/127\S+/)
      const browser = await (host === 'window'
        ? chromium.connectOverCDP(address, { noDefaults: true })
        : launchBrowser())
      const page = host === 'window' ? browser.contexts()[0].pages()[0] : await browser.newPage()
      if (host === 'browser') {
        expect((await request.post(new URL('/call?name=about:get', address).href)).status()).toBe(403)
        expect((await request.get(address, { headers: { origin: 'http://127.0.0.1:1' } })).status()).toBe(403)
        await page.goto(address, { timeout: 120_000 })
      }
      await page.getByRole('main').getByRole('heading').first().waitFor({ timeout: 120_000 })
      await page.evaluate(() => Reflect.set(window, 'isSamePage', true))

      edit('renderer/app/welcome.tsx', /<h1[^>]*>/, '$&Edited: ')
      await expect(page.getByRole('heading', { name: /^Edited: / })).toBeVisible()

      edit('main/api/handlers.ts', 'wharfVersion()', "'edited")
      await printed(/keeps running its last good build/)
      expect(await versionFromEngine(page)).toMatch(/^\d/)
      edit('main/api/handlers.ts', "'edited", "'edited'")
      await printed(/Restarted the engine/)
      await expect.poll(() => versionFromEngine(page)).toBe('edited')
      expect(await page.evaluate(() => Reflect.get(window, 'isSamePage'))).toBe(true)

      await browser.close()
      expect(runningIn(dev.pid!).length).toBeGreaterThan(2)
      process.kill(-dev.pid!, 'SIGINT')
      await once(dev, 'exit')
      await expect.poll(() => runningIn(dev.pid!)).toEqual([])
    } finally {
      if (runningIn(dev.pid!).length > 0) process.kill(-dev.pid!, 'SIGKILL')
    }
  })
