import { execFile, spawn, type ChildProcess } from 'node:child_process'
import { once } from 'node:events'
import { cpSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { promisify } from 'node:util'
import { chromium } from '@playwright/test'
import { startApi } from '../main/capture/testing/api-server'
import { hasCeph, sharedCeph } from '../main/storage/testing/servers.js'
import { DEMO_CAPTURE, dropFiles, expect, test, WharfApp } from './support/app'
import { electronBinary, PROJECT, ROOT_FLAGS } from './support/runtime.js'

/** The fuses switch off Node's inspector, so the app is driven through Chromium's own. */
async function connect(app: ChildProcess) {
  let output = ''
  app.stderr!.on('data', (text) => (output += text))
  await expect.poll(() => output).toMatch(/ws:\/\/\S+\n/)
  const browser = await chromium.connectOverCDP(/ws:\/\/\S+/.exec(output)![0], { noDefaults: true })
  const [context] = browser.contexts()
  return context.pages()[0] ?? context.waitForEvent('page')
}

test('the packaged app, with no checkout and no Node, imports, captures, browses a bucket and syncs', async ({
  folder,
}) => {
  test.skip(process.platform !== 'linux' || !hasCeph(), 'Needs Linux and Ceph.')
  test.setTimeout(240_000)
  await promisify(execFile)(process.execPath, ['.ci/package.js'], {
    cwd: PROJECT,
    env: { ...process.env, ELECTRON_DIST: dirname(electronBinary()) },
  })
  cpSync(join(PROJECT, 'release/linux-unpacked'), join(folder, 'installed'), { recursive: true })

  const licences = readFileSync(join(folder, 'installed/resources/licenses/window.md'), 'utf8')
  for (const name of ['react', 'monaco-editor', 'swagger-ui-react', '@fontsource-variable/inter'])
    expect(licences.includes(`\n## ${name} `), name).toBe(true)

  const setUp = new WharfApp(folder)
  const ceph = await sharedCeph()
  const settings = Object.entries({ ...ceph.settings, bucket: await ceph.newBucket() })
  await setUp.cli('connections', 'add', 'bucket', 's3', ...settings.map((pair) => pair.join('=')))
  await setUp.cli('cp', DEMO_CAPTURE, 'bucket:from-bucket.har')

  const api = await startApi()
  const app = spawn(
    join(folder, 'installed/wharf'),
    ['--remote-debugging-port=0', '--disable-gpu', ...ROOT_FLAGS],
    {
      cwd: folder,
      env: { ...setUp.env, PATH: '' },
    },
  )
  const exited = once(app, 'exit')
  try {
    const page = await connect(app)
    page.setDefaultTimeout(20_000)
    const step = (name: string, work: () => Promise<void>) =>
      test.step(name, async () => {
        await work()
        expect(await page.getByRole('alert').allInnerTexts()).not.toContainEqual(expect.stringMatching(/\S/))
      })
    const sidebar = page.getByRole('navigation', { name: 'Sidebar' })

    await step('import', async () => {
      await dropFiles(page, [DEMO_CAPTURE])
      await page.getByRole('tab', { name: 'Spec' }).click()
      await expect(page.locator('.swagger-ui').first()).toContainText('/shipments/{shipmentId}')
    })

    await step('capture', async () => {
      await sidebar.getByRole('button', { name: 'New session' }).click()
      await page.getByRole('button', { name: /Record live traffic/ }).click()
      await page.getByLabel('Proxy port').waitFor()
      await page.keyboard.type(api.url)
      await page.getByLabel('Proxy port').fill('')
      await page.keyboard.press('Enter')
      const proxy = await page
        .getByRole('region', { name: 'Capture', exact: true })
        .getByRole('code')
        .innerText()
      for (const id of [1, 2, 3]) await (await fetch(`${proxy}/users/${id}`)).text()
      await page.getByRole('tab', { name: 'Endpoints' }).click()
      await expect(page.getByRole('tabpanel')).toContainText('/users/{userId}')
    })

    await step('browse', async () => {
      await sidebar.getByRole('button', { name: 'bucket' }).click()
      await expect(page.getByRole('main')).toContainText('from-bucket.har')
    })

    await step('sync', async () => {
      const local = join(folder, 'synced')
      mkdirSync(local)
      writeFileSync(join(local, 'from-folder.txt'), 'hello')
      await page.getByRole('button', { name: 'New sync pair' }).click()
      await page.getByLabel('First folder').fill(local)
      await page.getByLabel('Second folder').fill('bucket:')
      await page.getByRole('button', { name: 'Save and compare' }).click()
      await page.getByRole('button', { name: 'Sync 2 changes' }).press('Enter')
      await expect(page.getByRole('heading', { name: '2 copied' })).toBeVisible()
      expect(readFileSync(join(local, 'from-bucket.har'))).toEqual(readFileSync(DEMO_CAPTURE))
      expect(await setUp.cli('cat', 'bucket:from-folder.txt')).toBe('hello')
    })
  } finally {
    app.kill('SIGKILL')
    await Promise.all([exited, api.close()])
  }
})
