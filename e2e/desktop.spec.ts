import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { readFileSync, writeFileSync } from 'node:fs'
import { createServer } from 'node:http'
import type { AddressInfo } from 'node:net'
import { join } from 'node:path'
import { checkScreen, DEMO_CAPTURE, expect, test } from './support/app'

test('the page has no Node, reaches no network, opens no window, and has its calls checked', async ({
  app,
}) => {
  const { page } = app
  let requests = 0
  const server = createServer((_request, response) => response.end(String(++requests))).listen(0, '127.0.0.1')
  await once(server, 'listening')
  const url = `http://127.0.0.1:${(server.address() as AddressInfo).port}/`

  const seen = await page.evaluate(async (address) => {
    const { wharf, require, process } = window as any
    document.body.append(
      Object.assign(document.createElement('script'), { textContent: 'window.ranInline = true' }),
    )
    return {
      node: [typeof require, typeof process],
      bridge: Object.keys(wharf),
      ranInline: 'ranInline' in window,
      fetched: await fetch(address, { mode: 'no-cors' }).then(
        () => true,
        () => false,
      ),
      opened: window.open(address),
      wrongArguments: (await wharf.call('sessions:rename', { sessionId: 7 })).error.message,
      localLink: (await wharf.call('desktop:openLink', { url: 'file:///' })).error.kind,
    }
  }, url)
  expect(seen).toEqual({
    node: ['undefined', 'undefined'],
    bridge: ['call', 'listen', 'pathOf'],
    ranInline: false,
    fetched: false,
    opened: null,
    wrongArguments: expect.stringMatching(/^Wrong arguments for sessions:rename\. sessionId/),
    localLink: 'usage',
  })

  const navigation = await app.main.evaluate(({ BrowserWindow }, address) => {
    const { webContents } = BrowserWindow.getAllWindows()[0]
    void webContents.executeJavaScript(`location.href = ${JSON.stringify(address)}`)
    return new Promise((resolve) =>
      webContents.once('will-navigate', (event) => resolve(event.defaultPrevented)),
    )
  }, url)
  expect({ denied: navigation, requests }).toEqual({ denied: true, requests: 0 })
  server.close()
})

test('a second start hands its file to the open window, which lists it as recent', async ({ app }) => {
  const [command, ...args] = JSON.parse(process.env.WHARF_TEST_COMMAND!)
  const [code] = await once(
    spawn(command, [...args, DEMO_CAPTURE], { env: app.env, stdio: 'ignore' }),
    'exit',
  )
  expect(code).toBe(0)
  await expect(app.page.getByRole('heading', { name: 'demo-capture' })).toBeVisible()
  const recentFile = () =>
    app.main.evaluate(
      ({ Menu }) => Menu.getApplicationMenu()!.getMenuItemById('recent')!.submenu!.items[0].label,
    )
  await expect.poll(recentFile).toBe(DEMO_CAPTURE)
})

test('the palette, the native menu and the settings work, and the window is remembered', async ({ app }) => {
  let { page } = app
  await page.keyboard.press('ControlOrMeta+Shift+p')
  await checkScreen(page, 'palette')
  await page.keyboard.type('demo')
  await page.keyboard.press('Enter')
  await expect(page.getByRole('heading', { name: 'Demo capture' })).toBeVisible()
  await page.getByRole('grid', { name: 'Exchanges' }).waitFor()
  await page.keyboard.press('ControlOrMeta+f')
  await expect(page.locator('input[data-filter]').first()).toBeFocused()

  await app.main.evaluate(({ Menu }) => Menu.getApplicationMenu()!.getMenuItemById('app.settings')!.click())
  await expect(page.getByRole('dialog')).toContainText(join(app.home, 'logs', 'wharf.log'))
  await checkScreen(page, 'settings')
  await page.getByRole('radio', { name: 'Dark' }).click()
  await page.keyboard.press('Escape')

  await app.resize(1100, 720)
  await expect.poll(() => page.evaluate(() => innerWidth)).toBe(1100)
  const sidebarWidth = async () =>
    Math.round((await page.getByRole('navigation', { name: 'Sidebar' }).boundingBox())!.width)
  await page.getByRole('separator').first().press('ArrowRight')
  await expect.poll(sidebarWidth).toBeGreaterThan(260)
  const widened = await sidebarWidth()

  page = await app.restart()
  await expect(page.locator('html')).toHaveAttribute('data-theme', 'dark')
  expect([await page.evaluate(() => innerWidth), await sidebarWidth()]).toEqual([1100, widened])
})

test('when the engine crashes, the window says so and carries on', async ({ app }) => {
  const { page } = app
  await page.getByRole('button', { name: 'Try the demo capture' }).click()
  await expect(page.getByRole('grid', { name: 'Exchanges' })).toContainText('/v1/tokens')

  await app.crashEngine()
  await expect(page.getByText('The engine stopped and is running again.')).toBeVisible()
  await checkScreen(page, 'engine-restarted')
  await page.getByRole('grid', { name: 'Exchanges' }).getByText('/v1/tokens').click()
  await expect(page.getByRole('region', { name: 'Response body' })).toContainText('expiresIn')
  const log = () => readFileSync(join(app.home, 'logs', 'wharf.log'), 'utf8')
  expect(log()).toContain('The engine exited')
  await page.evaluate(() => dispatchEvent(new ErrorEvent('error', { error: new Error('in the page') })))
  await expect.poll(log).toContain('The window failed: Error: in the page')
})

test('data from a newer version is refused in words and left untouched', async ({ app }) => {
  await app.quit()
  const file = join(app.home, 'wharf.db')
  const newer = readFileSync(file)
  const USER_VERSION_OFFSET = 60
  newer.writeUInt32BE(9999, USER_VERSION_OFFSET)
  writeFileSync(file, newer)

  const page = await app.start()
  await expect(page.getByRole('alert')).toContainText('was written by a newer Wharf (data version 9999')
  await checkScreen(page, 'newer-data')
  expect(readFileSync(file).equals(newer)).toBe(true)
})

test('quitting in mid-transfer asks first, and by default keeps the window', async ({ app, folder }) => {
  writeFileSync(join(folder, 'notes.txt'), 'never arrives')
  // An empty bucket that never answers an upload.
  const stalled = createServer(({ method }, response) => {
    if (method === 'HEAD') response.writeHead(404).end()
    if (method === 'GET')
      response.end('<ListBucketResult><Name>b</Name><IsTruncated>false</IsTruncated></ListBucketResult>')
  }).listen(0, '127.0.0.1')
  await once(stalled, 'listening')
  const endpoint = `endpoint=http://127.0.0.1:${(stalled.address() as AddressInfo).port}`
  await app.cli(
    'connections',
    'add',
    'slow',
    's3',
    endpoint,
    'bucket=b',
    'access_key_id=k',
    'secret_access_key=s',
  )
  const added = await app.page.evaluate(
    (from) =>
      (window as any).wharf.call('transfers:add', {
        source: from,
        keys: ['notes.txt'],
        destination: 'slow:',
        move: false,
        onClash: 'replace',
      }),
    folder,
  )
  expect(added.error).toBeUndefined()

  const question = await app.main.evaluate(
    ({ app: electronApp, dialog }) =>
      new Promise((resolve) => {
        dialog.showMessageBox = async (_window: any, options?: any) => {
          resolve(options)
          return { response: options.defaultId, checkboxChecked: false }
        }
        electronApp.quit()
      }),
  )
  expect(question).toMatchObject({
    message: 'Quit while Wharf is working?',
    detail: expect.stringMatching(/transfer/i),
  })
  await app.page.getByRole('button', { name: 'Try the demo capture' }).click()
  await expect(app.page.getByRole('heading', { name: 'Demo capture' })).toBeVisible()
  stalled.close().closeAllConnections()
})
