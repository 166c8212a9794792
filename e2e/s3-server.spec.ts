import { mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { S3 } from '@aws-sdk/client-s3'
import type { Page } from '@playwright/test'
import { startAzurite } from '../main/storage/backends/azure/testing/azurite'
import { FakeDrive } from '../main/storage/backends/drive/testing/fake-drive'
import { FakeGcs } from '../main/storage/backends/gcs/testing/fake-gcs'
import { CLIENT } from '../main/storage/backends/google/testing/fake-google'
import { checkScreen, expect, test } from './support/app'
import { tabTo } from './support/keyboard'

process.env.AWS_SDK_JS_NODE_VERSION_SUPPORT_WARNING_DISABLED ??= 'true'

// The file browser starts in the home folder.
test.beforeEach(({ app }) => void mkdirSync(app.env.HOME, { recursive: true }))

async function runCommand(page: Page, title: string) {
  await page.keyboard.press('ControlOrMeta+Shift+P')
  await page.getByRole('dialog').getByRole('combobox').fill(title)
  await page.keyboard.press('Enter')
}

test('a folder is served from its menu, with settings to copy and a live log', async ({ app, folder }) => {
  const { page } = app
  const root = join(folder, 'fixtures')
  mkdirSync(join(root, 'photos'), { recursive: true })
  writeFileSync(join(root, 'notes.txt'), '')
  const left = page.getByRole('region', { name: 'Left pane' })
  const dialog = page.getByRole('dialog')
  await page.getByRole('navigation').getByRole('button', { name: 'This computer' }).click()
  await left.getByRole('grid').press('ControlOrMeta+l')
  await left.getByRole('textbox', { name: 'Path' }).fill(folder)
  await page.keyboard.press('Enter')
  await left.getByRole('grid').getByText('fixtures').click({ button: 'right' })
  await page.getByRole('menuitem', { name: 'Serve as S3…' }).click()
  await dialog.getByLabel('Access key').fill('not/allowed')
  await page.keyboard.press('Enter')
  await expect(dialog.getByRole('alert')).toContainText('An access key is')
  await checkScreen(page, 's3-server-dialog')
  await dialog.getByLabel('Access key').fill('')
  await page.keyboard.press('Enter')
  await expect(page.getByText('No requests yet')).toBeVisible()
  await expect(page.getByText('Files outside these folders are not served.')).toBeVisible()
  await checkScreen(page, 's3-server-empty')

  await page.getByRole('button', { name: 'Copy the settings' }).click()
  await expect(page.getByRole('button', { name: 'Copied' })).toBeVisible()
  const copied = await app.clipboardText()
  const [endpoint, accessKeyId, secretAccessKey, region] = copied.match(/(?<==).*/g)!
  await expect(page.getByRole('main')).not.toContainText(secretAccessKey)
  const s3 = new S3({ endpoint, region, credentials: { accessKeyId, secretAccessKey } })
  await s3.createBucket({ Bucket: 'reports' })
  for (let day = 1; day <= 30; day++) {
    await s3.putObject({ Bucket: 'reports', Key: `2024/03/${day} <b>.csv`, Body: 'x'.repeat(day * 20_000) })
  }
  await expect(s3.getObject({ Bucket: 'photos', Key: 'absent.jpg' })).rejects.toThrow()
  expect((await fetch(`${endpoint}/photos`)).status).toBe(403)
  s3.destroy()
  expect(readFileSync(join(root, 'reports/2024/03/1 <b>.csv'))).toHaveLength(20_000)

  const log = page.getByRole('region', { name: 'Request log' })
  await expect(page.getByText('photos, reports')).toBeVisible()
  await log.getByText('AccessDenied').click()
  await expect(log.getByRole('status')).toContainText('The request is not signed.')
  await page.getByRole('radio', { name: 'JavaScript' }).click()
  await page.getByRole('button', { name: 'Show the secret key' }).click()
  await expect(page.getByLabel('Client settings')).toContainText(secretAccessKey)
  await checkScreen(page, 's3-server-busy')
  await log.getByRole('radio', { name: 'Failed' }).click()
  await expect(log).toContainText('2 of 33 requests')
  await log.getByRole('searchbox').fill('nosuchkey')
  await expect(log).toContainText('1 of 33 requests')

  const link = await app.cli('link', join(root, 'reports/2024/03/1 <b>.csv'))
  expect(await (await fetch(link.trim())).text()).toHaveLength(20_000)
  await page.getByRole('button', { name: 'Stop' }).click()
  await expect(page.getByRole('region', { name: 'S3 servers' })).toBeHidden()
  await expect(fetch(endpoint)).rejects.toThrow()
  expect(readdirSync(join(app.home, 's3-server'))).toEqual([])
})

test('a server started by keyboard gets a bucket, explains a refusal, and is shown as stopped after a restart', async ({
  app,
  folder,
}) => {
  const { page } = app
  mkdirSync(join(folder, 'empty'))
  await runCommand(page, 'Serve a folder')
  await expect(page.getByRole('textbox', { name: 'Folder' })).toBeFocused()
  await page.keyboard.insertText(join(folder, 'empty'))
  await page.keyboard.press('Enter')
  const newBucket = page.getByRole('button', { name: 'New bucket' })
  await tabTo(newBucket)
  await page.keyboard.press('Enter')
  await expect(page.getByRole('textbox', { name: 'Name' })).toBeFocused()
  await page.keyboard.insertText('first')
  await page.keyboard.press('Enter')
  const access = page.getByRole('region', { name: 'Connect a client' })
  await expect(access).toContainText('first')
  await expect(newBucket).toBeFocused()

  const endpoint = await access.getByText(/^http:/).innerText()
  for (let count = 0; count < 30; count++) await fetch(`${endpoint}/first/<img src=x>?X-Amz-Signature=ZQXJKV`)
  const log = page.getByRole('region', { name: 'Request log' })
  await expect(log).toContainText('30 requests')
  await tabTo(log.getByRole('grid'))
  await page.keyboard.press('End')
  await expect(log.getByRole('status')).toContainText('/first/<img src=x>')
  await expect(log.getByRole('row', { selected: true })).toBeInViewport({ ratio: 0.9 })
  await expect(log).not.toContainText('ZQXJKV')
  await checkScreen(page, 's3-server-refusal')
  await tabTo(log.getByRole('button', { name: 'Clear the log' }), 'Shift+Tab')
  await page.keyboard.press('Enter')
  await expect(log).toContainText('No requests yet')
  await expect((await app.restart()).getByText('This S3 server has stopped')).toBeVisible()
  await checkScreen(app.page, 's3-server-stopped')
})

test('Azure, Cloud Storage and Drive are added by their forms, browsed and synced', async ({
  app,
  folder,
}) => {
  const { page } = app
  const [azurite, gcs, drive] = await Promise.all([
    startAzurite(),
    new FakeGcs().start(),
    new FakeDrive().start(),
  ])
  const dialog = page.getByRole('dialog')
  async function add(type: string, name: string, fields: Record<string, string>, endpoint: string) {
    await runCommand(page, 'Add a connection')
    await dialog.getByLabel('Service', { exact: true }).selectOption(type)
    await expect(dialog).toContainText(/not (yet tried )?against/)
    await checkScreen(page, `connection-${name}`)
    await dialog.getByRole('button', { name: 'Advanced' }).click()
    for (const [label, value] of Object.entries({ Name: name, ...fields, Endpoint: endpoint })) {
      await dialog.getByLabel(label, { exact: true }).fill(value)
    }
    await dialog.getByRole('button', { name: 'Add', exact: true }).click()
    await expect(dialog).toBeHidden()
  }
  try {
    // The test stands in for the user's browser, which the fake sends straight back to Wharf.
    const opened = await app.main.evaluateHandle(({ shell }) => ({
      url: new Promise<string>((resolve) => (shell.openExternal = async (url) => resolve(url))),
    }))
    const { account, account_key, endpoint } = azurite.settings
    await app.cli(
      'connections',
      'add',
      'setup',
      'azure',
      'container=box',
      `account=${account}`,
      `account_key=${account_key}`,
      `endpoint=${endpoint}`,
    )
    await app.cli('mkdir', 'setup:')
    await add(
      'Azure Blob',
      'blobs',
      { Container: 'box', 'Storage account': account, 'Account key': account_key },
      endpoint,
    )
    await add(
      'Google Cloud Storage',
      'bucket',
      { Bucket: 'box', 'Service account file': gcs.robotSettings(folder).service_account_file },
      gcs.endpoint,
    )
    const signingIn = opened.evaluate(({ url }) => url).then((url) => fetch(url))
    await add(
      'Google Drive',
      'drive',
      { 'OAuth client ID': CLIENT.client_id, 'OAuth client secret': CLIENT.client_secret },
      drive.endpoint,
    )
    expect(await (await signingIn).text()).toContain('go back to Wharf')

    const local = join(folder, 'local')
    mkdirSync(join(local, 'inner'), { recursive: true })
    writeFileSync(join(local, 'inner/a.txt'), 'content')
    for (const [from, to] of [
      [local, 'blobs:'],
      ['blobs:', 'bucket:'],
      ['bucket:', 'drive:'],
    ])
      await app.cli('sync', from, to)
    expect(await app.cli('cat', 'drive:inner/a.txt')).toBe('content')
    for (const name of ['blobs', 'bucket', 'drive']) {
      await page.getByRole('navigation').getByRole('button', { name, exact: true }).click()
      await expect(page.getByRole('grid', { name: `Files in ${name}:` }).getByText('inner')).toBeVisible()
    }
  } finally {
    await Promise.all([azurite.stop(), gcs.stop(), drive.stop()])
  }
})
