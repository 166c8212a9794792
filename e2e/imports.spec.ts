import { execFileSync } from 'node:child_process'
import { createWriteStream, existsSync, mkdirSync, readFileSync } from 'node:fs'
import { extname, join } from 'node:path'
import {
  collectionText,
  environmentText,
  harEntry,
  harText,
  headers,
  jsonContent,
  longHarText,
  postmanRequest,
  saveIn,
} from '../main/traffic/testing/samples'
import { checkScreen, dropFiles, expect, test } from './support/app'
import { tabTo } from './support/keyboard'

test('a mix of files and folders is imported with a report, and a second time adds nothing', async ({
  app,
  folder,
}) => {
  const { page } = app
  const logs = join(folder, 'logs')
  mkdirSync(logs)
  const style = harEntry('/site.css', {}, { content: { mimeType: 'text/css', text: 'p{}' } })
  saveIn(logs, 'shop.har', harText([harEntry('/orders'), { request: {} }, style], 2))
  saveIn(logs, 'notes.txt', 'Remember the milk')
  const records = saveIn(
    folder,
    'records.ndjson',
    '{"request":{"method":"GET","host":"api.example.com","path":"/carts"},"response":{"status":200}}\n',
  )
  const login = saveIn(folder, 'login.har', '<!DOCTYPE html><title>Sign in</title>')

  await dropFiles(page, [login])
  await expect(page.getByRole('alert')).toContainText('login.har is an HTML page')
  await expect(page.getByRole('navigation')).not.toContainText('login')
  await checkScreen(page, 'import-failed')
  await page.getByRole('button', { name: 'Dismiss' }).click()

  await dropFiles(page, [logs, records, login])
  await expect(page.getByText('Imported 3 exchanges. 1 file not read, 1 entry skipped.')).toBeVisible()
  await expect(page.getByRole('grid', { name: 'Exchanges' })).toContainText('/carts')
  await checkScreen(page, 'import-problems')
  await page.getByRole('button', { name: 'Report' }).click()
  const part = (name: string) => page.getByRole('dialog').getByRole('region', { name, exact: true })
  await expect(part('Read')).toContainText('logs/shop.har: HAR, 3 entries')
  await expect(part('Not read')).toContainText('login.har is an HTML page')
  await expect(part('Skipped entries')).toContainText(
    /shop\.har, entry 2 \(line \d+\): request\.method is missing/,
  )
  await expect(part('Passed over')).toContainText('notes.txt is not JSON')
  await expect(part('Hidden from the spec')).toContainText('1 request for scripts, styles')
  await checkScreen(page, 'import-report')
  await page.keyboard.press('Escape')

  await dropFiles(page, [logs, records, login])
  await expect(page.getByText('Nothing was added')).toBeVisible()
  await expect(page.getByRole('navigation')).not.toContainText('logs 2')

  await page.reload()
  await page.getByRole('button', { name: 'Session actions' }).click()
  await page.getByRole('menuitem', { name: 'Import report' }).click()
  await expect(page.getByRole('dialog').getByLabel('Import', { exact: true })).toBeFocused()
  await page.keyboard.press('ArrowDown')
  await expect(page.getByRole('dialog')).toContainText('Imported 3 exchanges.')
  await expect(part('Not read')).toContainText('login.har is an HTML page')
  await checkScreen(page, 'import-report-earlier')
})

test('a collection asks for its variables, which can be typed or come from an environment', async ({
  app,
  folder,
}) => {
  const { page } = app
  const auth = { type: 'bearer', bearer: { token: '{{token}}' } }
  const requests = [postmanRequest('{{baseUrl}}/{{version}}/orders/{{orderId}}', { auth })]
  await dropFiles(page, [saveIn(folder, 'shop.postman_collection.json', collectionText(requests))])
  await expect(page.getByLabel('baseUrl')).toBeFocused()
  await page.keyboard.type('https://shop.example.com')
  await checkScreen(page, 'import-variables')

  await app.answerFileDialogs(saveIn(folder, 'staging.json', environmentText({ version: 'v7' })))
  await tabTo(page.getByRole('button', { name: 'Use an environment…' }))
  await page.keyboard.press('Enter')
  await expect(page.getByText('staging.json filled in 1 variable.')).toBeVisible()
  await expect(page.getByLabel('version')).toBeHidden()
  await tabTo(page.getByLabel('orderId'))
  await page.keyboard.press('Enter')

  const grid = page.getByRole('grid', { name: 'Exchanges' })
  await expect(grid).toContainText('shop.example.com')
  await expect(grid).toContainText('/v7/orders/{{orderId}}')
  await checkScreen(page, 'import-collection')

  await page.getByRole('button', { name: 'Session actions' }).click()
  await page.getByRole('menuitem', { name: 'Postman variables…' }).click()
  await expect(page.getByLabel('version')).toHaveValue('v7')
  await page.getByLabel('orderId').fill('latest')
  await checkScreen(page, 'import-change-variables')
  await page.keyboard.press('Enter')
  await expect(grid).toContainText('/v7/orders/latest')
  await expect(grid).not.toContainText('{{orderId}}')
  await page.getByRole('tab', { name: 'Endpoints' }).click()
  await expect(page.getByRole('tabpanel')).toContainText('{orderId}')
})

test('rows show while a file is still being read, and cancelling takes them away again', async ({
  app,
  folder,
}) => {
  test.skip(process.platform === 'win32', 'Needs a named pipe.')
  test.skip(process.env.E2E_HOST === 'browser', 'A browser uploads a file whole before it is read.')
  const { page } = app
  const pipe = join(folder, 'slow.har')
  execFileSync('mkfifo', [pipe])
  const writer = createWriteStream(pipe).on('error', () => {})
  writer.write(longHarText(2000).slice(0, -10))
  const trickle = setInterval(() => writer.write(' '), 100)
  try {
    await app.answerFileDialogs(pipe)
    await page.getByRole('button', { name: 'Open a file…' }).click()
    await expect(page.getByRole('grid', { name: 'Exchanges' })).toContainText('/items/1')
    await expect(page.getByRole('progressbar', { name: 'Import', exact: true })).toBeVisible()
    await checkScreen(page, 'import-progress')
    await page.getByRole('button', { name: 'Cancel import', exact: true }).click()
    await expect(page.getByText('The import was cancelled.')).toBeVisible()
    await expect(page.getByRole('navigation')).not.toContainText('slow')
    await expect(page.getByRole('button', { name: 'Try the demo capture' })).toBeVisible()
  } finally {
    clearInterval(trickle)
    writer.destroy()
  }
})

test('an export masks secrets unless told not to, and big numbers keep their digits', async ({
  app,
  folder,
}) => {
  const { page } = app
  const entry = harEntry(
    '/orders',
    { headers: headers({ Authorization: 'Bearer open-sesame' }) },
    { content: jsonContent('{"id":9223372036854775807}') },
  )
  await dropFiles(page, [saveIn(folder, 'shop.har', harText([entry]))])
  await page.getByRole('grid', { name: 'Exchanges' }).getByText('/orders').click()
  await expect(page.getByRole('region', { name: 'Response body' })).toContainText('9223372036854775807')

  async function exportAs(name: string, choose = async () => {}) {
    await app.answerFileDialogs(join(folder, name))
    await tabTo(page.getByRole('button', { name: 'Session actions' }), 'Shift+Tab')
    await page.keyboard.press('Enter')
    await tabTo(page.getByRole('menuitem', { name: 'Export traffic…' }), 'ArrowDown')
    await page.keyboard.press('Enter')
    await expect(page.getByLabel('Format')).toBeFocused()
    await choose()
    await tabTo(page.getByRole('button', { name: 'Export…' }))
    await page.keyboard.press('Enter')
    // A browser does not say where it saves.
    await expect(page.getByText(new RegExp(`^Exported 1 exchange to .*\\${extname(name)}\\.$`))).toBeVisible()
    await expect.poll(() => existsSync(join(folder, name))).toBe(true)
    return readFileSync(join(folder, name), 'utf8')
  }

  const masked = await exportAs('out.har')
  expect(masked).toContain('Bearer REDACTED')
  expect(masked).toContain('9223372036854775807')
  const plain = await exportAs('out.ndjson', async () => {
    for (const key of ['ArrowDown', 'Tab', 'Space']) await page.keyboard.press(key)
    await checkScreen(page, 'export')
  })
  expect(plain).toContain('"authorization":"Bearer open-sesame"')
  expect(plain).toContain('"body":{"id":9223372036854775807}')
})

test('a dropped description opens in the editor, whose own menu pastes', async ({ app, folder }) => {
  const spec = 'openapi: 3.1.0\ninfo: { title: Lighthouses, version: "1" }\npaths: {}\n'
  await dropFiles(app.page, [saveIn(folder, 'lights.yaml', spec)])
  await expect(app.page.getByRole('tab', { name: 'Spec' })).toHaveAttribute('aria-selected', 'true')
  await expect(app.page.locator('.monaco-editor').first()).toContainText('Lighthouses')
  const editor = app.page.locator('.monaco-editor').first()
  await editor.click()
  await app.page.evaluate(() => navigator.clipboard.writeText('# pasted'))
  await editor.click({ button: 'right' })
  // Monaco's menu ignores the mouse for a moment after it opens.
  await app.page.getByRole('menuitem', { name: /Paste/ }).hover()
  await app.page.keyboard.press('Enter')
  await expect(editor).toContainText('# pasted')
})
