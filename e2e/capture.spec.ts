import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { existsSync, readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import type { Locator, Page } from '@playwright/test'
import { startApi, type ApiOptions } from '../main/capture/testing/api-server'
import { findProgram, isInstalled } from '../main/storage/testing/servers.js'
import { checkScreen, CLI, expect, test as base } from './support/app'
import { tabTo } from './support/keyboard'

const test = base.extend<{ serve(options?: ApiOptions): ReturnType<typeof startApi> }>({
  // oxlint-disable-next-line no-empty-pattern -- Playwright reads a fixture's needs from this pattern.
  async serve({}, provide) {
    const started: Awaited<ReturnType<typeof startApi>>[] = []
    await provide(async (options) => started[started.push(await startApi(options)) - 1])
    await Promise.all(started.map((api) => api.close()))
  },
})

const bar = (page: Page) => page.getByRole('region', { name: 'Capture', exact: true })
const list = (page: Page) => page.getByRole('grid', { name: 'Exchanges', exact: true })
const get = async (url: string) => (await fetch(url)).text()

test('the spec writes itself while a reverse proxy records schema-only, run by keyboard', async ({
  app,
  serve,
}) => {
  let { page } = app
  const [api, other] = [await serve(), await serve()]
  const press = async (button: Locator) => {
    await tabTo(button)
    await page.keyboard.press('Enter')
  }
  await press(page.getByRole('button', { name: /Record live traffic/ }))
  await expect(page.getByLabel('API address')).toBeFocused()
  await page.keyboard.insertText(api.url)
  await expect(page.getByRole('radio', { name: /Schema only/ })).toBeChecked()
  await page.keyboard.press('Tab')
  await page.keyboard.insertText(String(other.port))
  await page.keyboard.press('Enter')
  await expect(page.getByRole('alert')).toContainText('already in use. Choose another')
  await checkScreen(page, 'capture-start')
  await page.keyboard.press('ControlOrMeta+a')
  await page.keyboard.press('Backspace')
  await page.keyboard.press('Enter')
  await expect(page.getByRole('heading', { name: 'Waiting for traffic' })).toBeVisible()
  await checkScreen(page, 'capture-waiting')
  const url = await bar(page).getByRole('code').innerText()
  const connect = bar(page).getByRole('button', { name: 'Connect a client' })
  await press(connect)
  await press(page.getByRole('dialog').getByRole('button', { name: 'Copy the set-up for curl' }))
  await expect.poll(() => app.clipboardText()).toBe(`curl ${url}/`)
  await checkScreen(page, 'capture-connect')
  await expect(async () => {
    // The first Escape may close the button's tooltip.
    await page.keyboard.press('Escape')
    await expect(connect).toBeFocused({ timeout: 1000 })
  }).toPass()

  for (const id of [1, 2, 3]) await get(`${url}/users/${id}`)
  await expect(list(page).getByRole('row', { name: /users\/1/ })).toContainText('New endpoint')
  await page.getByRole('tab', { name: 'Spec' }).click()
  await expect(page.getByRole('tabpanel')).toContainText('/users/{userId}')
  await fetch(`${url}/users`, {
    method: 'POST',
    headers: { 'content-type': 'application/json' },
    body: '{"name":"Ada"}',
  })
  await expect(page.getByRole('tabpanel')).toContainText('post:')
  await page.getByRole('tab', { name: 'Endpoints' }).click()
  await get(`${url}/echo`)
  await expect(page.getByRole('tabpanel')).toContainText('/echo')

  await page.getByRole('tab', { name: 'Traffic' }).click()
  await get(`${url}/users/7`)
  await fetch(`${url}/reset`, { method: 'POST' })
  const hangUp = new AbortController()
  fetch(`${url}/hang`, hangUp).catch(() => {})
  await expect(list(page).getByRole('row', { name: /hang/ }).getByLabel('Under way')).toBeVisible()
  await expect(list(page).getByRole('row', { name: /reset/ })).toContainText('The connection was cut')
  await expect(list(page).getByRole('row', { name: /users\/7/ })).toContainText('New response field nickname')
  await checkScreen(page, 'capture-live')
  await list(page).getByText('/hang').click()
  hangUp.abort()
  await expect(page.getByRole('region', { name: 'Exchange', exact: true })).toContainText(
    'The client hung up',
  )
  await list(page).getByText('/users/7').click()
  await expect(page.getByRole('region', { name: 'Response body' })).toContainText('Lucky')
  await expect(page.getByRole('region', { name: 'Operation' })).toContainText('New response field nickname')
  await checkScreen(page, 'capture-detail')

  await tabTo(bar(page).getByRole('button', { name: 'Pause' }), 'Shift+Tab')
  await page.keyboard.press('Enter')
  await expect(bar(page)).toContainText('Paused')
  await expect(bar(page).getByRole('button', { name: 'Resume' })).toBeFocused()
  await press(page.getByRole('button', { name: /Clear the list/ }))
  await expect(page.getByRole('heading', { name: 'Recording is paused' })).toBeVisible()
  await press(page.getByRole('button', { name: 'Resume recording' }))
  await expect(bar(page)).toContainText('Recording')
  await Promise.all(Array.from({ length: 120 }, (_, id) => get(`${url}/users/${100 + id}`)))
  await get(`${url}/users/9999`)
  await expect(list(page).getByText('/users/9999')).toBeInViewport()
  await list(page).press('Home')
  await get(`${url}/users/8888`)
  await expect(page.getByText('122 exchanges')).toBeVisible()
  await expect(list(page).getByRole('row', { selected: true })).toBeInViewport()
  await list(page).press(process.platform === 'darwin' ? 'Backspace' : 'Delete')
  await expect(page.getByText(/one of them cannot be taken back/).first()).toBeVisible()

  page = await app.restart()
  await expect(page.getByRole('heading', { name: 'Only the schema was kept' })).toBeVisible()
  await checkScreen(page, 'capture-schema-only')
  expect(JSON.parse(await app.cli('sessions', 'list', '--json'))).toMatchObject([
    { status: 'completed', samples: 130 },
  ])
})

test('the window shows a capture of the command line, stops it, and tells of one that was killed', async ({
  app,
  serve,
}) => {
  const { page } = app
  const api = await serve()
  const start = async (name: string) => {
    const child = spawn(process.execPath, [CLI, 'start', api.url, '--port', '0', '--name', name], {
      env: app.env,
      timeout: 60_000,
    })
    await get(`${/http\S+/.exec(await once(child.stdout, 'data').then(String))![0]}/users/1`)
    await page.getByRole('navigation').getByRole('button', { name }).click()
    await expect(list(page)).toContainText('/users/1')
    await expect(bar(page)).toContainText('1 sample')
    return child
  }
  const first = await start('from-terminal')
  await expect(bar(page)).toContainText('from the command line')
  await Promise.all([page.keyboard.press('ControlOrMeta+.'), once(first, 'close')])
  expect(first.exitCode).toBe(0)
  await expect(bar(page)).toBeHidden()

  const second = await start('doomed')
  second.kill('SIGKILL')
  await expect(page.getByText('This capture was cut off')).toBeVisible()
  await checkScreen(page, 'capture-interrupted')
  await page.getByRole('main').getByRole('button', { name: 'Dismiss' }).click()
  await expect(page.getByText('This capture was cut off')).toBeHidden()
})

test('a Chromium that the window opens is recorded over HTTP and HTTPS', async ({ app, serve, folder }) => {
  test.skip(!isInstalled(['chromium'], 'chromium'), 'Chromium is not installed.')
  const [plain, secure] = [await serve(), await serve({ tls: 'h2' })]
  const [browser, address, flags, caFile] = ['browser.sh', 'address', 'flags', 'ca.pem'].map((name) =>
    join(folder, name),
  )
  writeFileSync(caFile, secure.ca!)
  // The real browser with Wharf's own flags, without a window, and on the test's page in place of a blank one.
  const script = [
    '#!/bin/bash',
    `echo "$@" >> '${flags}'`,
    `exec '${findProgram('chromium')}' --headless --disable-gpu '--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1' "\${@:1:$#-1}" "$(cat '${address}')"`,
  ]
  writeFileSync(browser, script.join('\n'), { mode: 0o755 })
  app.env.WHARF_BROWSER = browser
  const page = await app.restart()

  await page.getByRole('button', { name: /Record live traffic/ }).click()
  await page.getByRole('radio', { name: 'A browser or program' }).click()
  await page.getByLabel('Hosts to record').fill(`${plain.host}, ${secure.host}`)
  await page.getByLabel('Proxy port').fill('')
  await page.getByRole('radio', { name: /Keep exchanges/ }).check()
  await page.getByRole('button', { name: 'More options' }).click()
  await page.getByLabel('Block the hosts that are in neither list').check()
  await app.answerFileDialogs(caFile)
  const authority = page.getByLabel('Further certificate authority')
  await authority.press('Tab')
  await page.keyboard.press('Enter')
  await expect(authority).toHaveValue(/ca\.pem$/)
  await checkScreen(page, 'capture-start-forward')
  await page.getByRole('button', { name: 'Start recording' }).click()
  await expect(page.getByRole('radio', { name: 'curl' })).toBeFocused()
  await page.keyboard.press('ArrowRight')
  await expect(page.getByText('NODE_EXTRA_CA_CERTS')).toBeVisible()
  await checkScreen(page, 'capture-waiting-forward')

  for (const [index, { url }] of [plain, secure].entries()) {
    writeFileSync(address, url)
    await bar(page).getByRole('button', { name: 'Connect a client' }).click()
    await page.getByRole('dialog').getByRole('button', { name: 'Open a browser' }).click()
    await page.keyboard.press('Escape')
    await expect(list(page).getByRole('row', { name: /101.*\/socket/ })).toHaveCount(index + 1, {
      timeout: 60_000,
    })
  }
  await list(page).getByText('/socket').last().click()
  await expect(page.getByRole('region', { name: 'Messages', exact: true }).first()).toContainText(
    'echo: hello',
  )
  await list(page).getByText('/users/3').last().click()
  await expect(page.getByRole('region', { name: 'Exchange', exact: true })).toContainText('HTTP/2')

  await bar(page).getByRole('button', { name: 'Stop' }).click()
  const profiles = readFileSync(flags, 'utf8').match(/(?<=--user-data-dir=)\S+/g)!
  await expect.poll(() => profiles.filter((profile) => existsSync(profile))).toEqual([])
  const { servers, paths } = JSON.parse(await app.cli('export', '--json'))
  expect(servers.map(({ url }) => url).sort()).toEqual([plain.url, secure.url])
  expect(Object.keys(paths)).toEqual(['/socket', '/users', '/users/{userId}'])
  expect(paths['/users'].post).toMatchObject({
    requestBody: { content: { 'application/json': {} } },
    responses: { 201: {} },
  })
  expect(paths['/users/{userId}'].get.parameters).toMatchObject([
    { name: 'userId', in: 'path', schema: { type: 'integer' } },
  ])
})
