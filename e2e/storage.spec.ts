import { spawn } from 'node:child_process'
import { once } from 'node:events'
import * as fs from 'node:fs'
import { dirname, join } from 'node:path'
import { gzipSync } from 'node:zlib'
import type { Locator, Page } from '@playwright/test'
import { hasCeph, hasOpenSsh, sharedCeph, startOpenSsh } from '../main/storage/testing/servers.js'
import { checkScreen, CLI, DEMO_CAPTURE, dropFiles, expect, test } from './support/app'
import { launchBrowser } from './support/browser'

function writeFiles(root: string, files: Record<string, string | Buffer>) {
  for (const [path, content] of Object.entries(files)) {
    fs.mkdirSync(dirname(join(root, path)), { recursive: true })
    fs.writeFileSync(join(root, path), content)
  }
  return root
}

function browserOf(page: Page) {
  const [left, right] = ['Left pane', 'Right pane'].map((name) => page.getByRole('region', { name }))
  const goTo = async (pane: Locator, location: string) => {
    await pane.getByRole('grid').press('ControlOrMeta+l')
    await pane.getByRole('textbox', { name: 'Path' }).fill(location)
    await page.keyboard.press('Enter')
    await expect(pane.getByRole('grid', { name: `Files in ${location}` })).toBeFocused()
  }
  return {
    left,
    right,
    goTo,
    dialog: page.getByRole('dialog').last(),
    transfers: page.getByRole('region', { name: 'Transfers' }),
    preview: page.getByRole('region', { name: 'Preview' }),
    async openLocal(leftFolder: string, rightFolder: string) {
      await page.getByRole('navigation').getByRole('button', { name: 'This computer' }).click()
      await goTo(left, leftFolder)
      await checkScreen(page, 'storage-first')
      await right.getByRole('button', { name: 'This computer' }).click()
      await goTo(right, rightFolder)
    },
  }
}

const item = (pane: Locator, name: string) => pane.getByRole('grid').getByText(name, { exact: true })
const names = (pane: Locator) => pane.locator('.file-name > :nth-child(2)')

test('local files are sorted, searched, previewed, copied, renamed and trashed', async ({ app, folder }) => {
  const { page } = app
  const { left, right, dialog, transfers, preview, openLocal } = browserOf(page)
  fs.mkdirSync(app.env.HOME, { recursive: true })
  const source = writeFiles(join(folder, 'project'), {
    'report 10.txt': 'ten',
    'report 2.txt': 'second report',
    'events.json.gz': gzipSync('{"kind":"<b>click</b>","count":12345678901234567890}'),
    'logo.png': fs.readFileSync(join(dirname(DEMO_CAPTURE), 'icon.png')),
    'archive/2025/deep report.txt': 'deep',
    '.secret': '',
  })
  const target = writeFiles(join(folder, 'backup'), { 'report 2.txt': 'old', 'report 10.txt': 'old' })
  await openLocal(source, target)
  await expect(names(left)).toHaveText([
    'archive',
    'events.json.gz',
    'logo.png',
    'report 2.txt',
    'report 10.txt',
  ])

  await left.getByRole('grid').press('e')
  await expect(left.getByRole('row', { selected: true })).toContainText('events.json.gz')
  await page.getByRole('button', { name: 'Preview' }).click()
  await expect(preview).toContainText('"kind": "<b>click</b>",\n  "count": 12345678901234567890')
  await checkScreen(page, 'storage-preview')
  await page.keyboard.press('ArrowDown')
  await expect(preview.getByRole('img')).toHaveJSProperty('complete', true)
  await checkScreen(page, 'storage-image')
  await page.keyboard.press('Escape')

  await page.keyboard.press('ArrowDown')
  await page.keyboard.press('Shift+ArrowDown')
  await page.keyboard.press('F5')
  await dialog.getByLabel('What to do with report 10.txt').selectOption('Replace')
  await checkScreen(page, 'storage-clash')
  await dialog.getByRole('button', { name: 'Replace' }).click()
  await expect(names(right)).toHaveText(['report 2 2.txt', 'report 2.txt', 'report 10.txt'])
  await expect(transfers.getByText('Done')).toHaveCount(2)
  expect(
    ['report 2.txt', 'report 10.txt'].map((name) => fs.readFileSync(join(target, name), 'utf8')),
  ).toEqual(['old', 'ten'])

  await item(left, 'archive').dragTo(right.getByRole('grid'))
  await expect(item(right, 'archive')).toBeVisible()
  await item(right, 'report 2 2.txt').dragTo(item(right, 'archive'))
  await expect(names(right)).toHaveText(['archive', 'report 2.txt', 'report 10.txt'])
  expect(fs.readdirSync(join(target, 'archive'))).toEqual(['2025', 'report 2 2.txt'])

  await left.getByRole('searchbox').fill('deep')
  await left.getByRole('button', { name: 'Search subfolders' }).click()
  await expect(names(left)).toHaveText(['deep report.txt'])
  await item(right, 'report 2.txt').click({ button: 'right' })
  await checkScreen(page, 'storage-menu')
  await page.getByRole('menuitem', { name: 'Rename…' }).click()
  await dialog.getByLabel('Name').fill('report 10.txt')
  await page.keyboard.press('Enter')
  await expect(dialog).toContainText('There is already something named')
  await dialog.getByLabel('Name').fill('final.txt')
  await page.keyboard.press('Enter')
  await expect(right.getByRole('row', { selected: true })).toContainText('final.txt')

  await expect(right.getByRole('grid')).toBeFocused()
  await page.keyboard.press('Delete')
  await expect(dialog.getByRole('button', { name: 'Cancel' })).toBeFocused()
  await dialog.getByRole('button', { name: 'Move to trash' }).click()
  await expect(names(right)).toHaveText(['archive', 'report 10.txt'])
  expect(fs.readdirSync(join(app.env.XDG_DATA_HOME, 'Trash/files'))).toHaveLength(1)

  fs.writeFileSync(join(target, 'from outside.txt'), '')
  await item(right, 'archive').dblclick()
  await page.keyboard.press('Backspace')
  await expect(right.getByRole('row', { selected: true })).toContainText('archive')
  await expect(item(right, 'from outside.txt')).toBeVisible()
})

test('files are picked, moved, previewed and trashed by keyboard alone', async ({ app }) => {
  const { page } = app
  const { left, right, dialog, preview } = browserOf(page)
  const home = writeFiles(app.env.HOME, {
    'a.txt': 'first',
    'b.txt': 'second',
    'c.txt': 'third',
    'kept/.keep': '',
  })
  const press = async (...keys: string[]) => {
    for (const key of keys) await page.keyboard.press(key)
  }
  await page.getByRole('navigation').getByRole('button', { name: 'This computer' }).press('Enter')
  await expect(names(left)).toHaveCount(4)
  await press('ArrowRight')
  await expect(right.getByRole('button', { name: 'Add a connection…' })).toBeFocused()
  await press('Tab', 'Enter')
  await expect(right.getByRole('grid')).toBeFocused()
  await press('Control+l')
  await page.keyboard.type('~/kpet\n')
  await expect(right.getByRole('alert')).toContainText('no such file or folder')
  await checkScreen(page, 'storage-wrong-path')
  await press('Control+a')
  await page.keyboard.type('~/kept\n')
  await expect(right).toContainText('This folder is empty')

  await press('ArrowLeft')
  await expect(left.getByRole('grid')).toBeFocused()
  await press('End', 'Control+ArrowUp', 'Control+ArrowUp', 'Control+Space', 'F6')
  await expect(names(right)).toHaveText(['a.txt', 'c.txt'])
  await expect(names(left)).toHaveText(['kept', 'b.txt'])

  await press('End', 'Space')
  await expect(preview).toContainText('second')
  await preview.getByRole('button', { name: 'Close preview' }).press('Escape')
  await expect(left.getByRole('grid')).toBeFocused()
  await press('Shift+F10')
  await page.getByRole('menuitem', { name: 'Move to…' }).press('Enter')
  await expect(dialog.getByRole('grid')).toBeFocused()
  await press('Control+l')
  await expect(dialog.getByRole('textbox', { name: 'Path' })).toBeFocused()
  await press('Escape')
  await expect(dialog.getByRole('grid')).toBeFocused()
  await checkScreen(page, 'storage-move-to')
  await press('Escape')

  await expect(left.getByRole('grid')).toBeFocused()
  await press('Delete')
  await expect(dialog.getByRole('button', { name: 'Cancel' })).toBeFocused()
  await press('Tab', 'Enter')
  await expect(item(left, 'b.txt')).toBeHidden()
  await expect(left.getByRole('grid')).toBeFocused()
  expect(fs.readdirSync(join(home, 'kept'))).toEqual(['.keep', 'a.txt', 'c.txt'])
})

test('a bucket is connected, filled from the desktop, described, shared, and its capture opened', async ({
  app,
  folder,
}) => {
  test.skip(!hasCeph())
  test.slow()
  const { settings } = await sharedCeph()
  const { page } = app
  const { right, dialog, transfers } = browserOf(page)
  const bucket = `window-${Date.now()}`
  fs.mkdirSync(app.env.HOME, { recursive: true })

  await page.getByRole('button', { name: 'New connection' }).click()
  await dialog.getByLabel('Service').selectOption('MinIO')
  await dialog.getByLabel('Name').fill('ceph')
  await dialog.getByLabel('Endpoint').fill(settings.endpoint)
  await dialog.getByLabel('Access key ID').fill(settings.access_key_id)
  await dialog.getByLabel('Secret access key').fill('wrong')
  await dialog.getByRole('button', { name: 'Test' }).click()
  await expect(dialog.getByRole('alert')).toContainText('the secret access key is wrong')
  await checkScreen(page, 'storage-connection')
  await dialog.getByRole('button', { name: 'Add', exact: true }).click()
  await expect(right.getByRole('alert')).toContainText('the secret access key is wrong')
  await checkScreen(page, 'storage-failing')
  await right.getByRole('button', { name: 'Edit connection…' }).click()
  await expect(dialog.getByLabel('Secret access key')).toHaveValue('')
  await dialog.getByLabel('Secret access key').fill(settings.secret_access_key)
  await page.keyboard.press('Enter')

  await right.getByRole('button', { name: 'New bucket' }).click()
  await dialog.getByLabel('Name').fill(bucket)
  await page.keyboard.press('Enter')
  await expect(right.getByRole('row', { selected: true })).toContainText(bucket)
  await item(right, bucket).dblclick()
  await expect(right).toContainText('This folder is empty')
  const notes = writeFiles(join(folder, 'notes'), { 'a b+c.txt': 'note' })
  await dropFiles(page, [DEMO_CAPTURE, notes], right.getByRole('grid'))
  await expect(transfers.getByText('Done')).toHaveCount(2)
  await expect(names(right)).toHaveText(['notes', 'demo-capture.har'])

  await item(right, 'demo-capture.har').click()
  await page.keyboard.press('ControlOrMeta+i')
  await dialog.getByRole('button', { name: 'Add a field' }).click()
  await dialog.getByLabel('Name 1').fill('owner')
  await dialog.getByLabel('Value 1').fill('Zoë')
  await checkScreen(page, 'storage-metadata')
  await page.keyboard.press('Enter')
  await expect(right.getByRole('grid')).toBeFocused()
  expect(await app.cli('stat', `ceph:${bucket}/demo-capture.har`)).toContain('owner=Zoë')

  await page.keyboard.press('ControlOrMeta+Shift+l')
  await expect(dialog.getByRole('textbox', { name: 'Link' })).toHaveValue(/X-Amz-Signature/)
  await checkScreen(page, 'storage-link')
  await dialog.getByRole('button', { name: 'Copy link' }).click()
  await expect(page.getByText('The link has been copied.')).toBeVisible()
  const link = await app.clipboardText()
  expect(await (await fetch(link)).text()).toBe(fs.readFileSync(DEMO_CAPTURE, 'utf8'))

  await item(right, 'notes').click()
  await page.keyboard.press('Delete')
  await expect(dialog).toContainText('This cannot be undone')
  await dialog.getByRole('button', { name: 'Delete' }).click()
  await expect(names(right)).toHaveText(['demo-capture.har'])
  await item(right, 'demo-capture.har').dblclick()
  await expect(page.getByRole('heading', { name: 'demo-capture' })).toBeVisible()

  const spec = writeFiles(folder, {
    'api.yaml': 'openapi: 3.1.0\ninfo: { title: Stored, version: "1" }\npaths: {}\n',
  })
  await app.cli('cp', join(spec, 'api.yaml'), `ceph:${bucket}`)
  await app.main.evaluate(({ Menu }) => Menu.getApplicationMenu()!.getMenuItemById('storage.open')!.click())
  await dialog.getByTitle('Choose a place').click()
  await page.getByRole('menuitem', { name: 'ceph' }).click()
  await dialog.getByRole('searchbox').fill(bucket)
  await item(dialog, bucket).dblclick()
  await item(dialog, 'api.yaml').click()
  await checkScreen(page, 'storage-picker')
  await dialog.getByRole('button', { name: 'Open' }).click()
  await expect(page.locator('.monaco-editor').first()).toContainText('Stored')
})

test('a server shows its host key, and the queue outlives a restart', async ({ app, folder }) => {
  test.skip(!hasOpenSsh())
  const ssh = await startOpenSsh()
  try {
    let { page } = app
    const { left, right, dialog, transfers, goTo } = browserOf(page)
    const source = writeFiles(join(folder, 'videos'), { 'small.txt': 'small', 'endless.bin': '' })
    fs.truncateSync(join(source, 'endless.bin'), 50e9)
    fs.mkdirSync(app.env.HOME, { recursive: true })

    await page.getByRole('button', { name: 'New connection' }).click()
    await dialog.getByLabel('Service').selectOption('SFTP')
    const { host, port, user, key_file, root, host_key } = ssh.settings
    const values = {
      Name: 'server',
      Host: host,
      Port: port,
      User: user,
      'Private key': key_file,
      Folder: root,
    }
    for (const [label, value] of Object.entries(values))
      await dialog.getByLabel(label, { exact: true }).fill(value)
    await dialog.getByRole('button', { name: 'Test' }).click()
    await expect(dialog.getByRole('status')).toContainText(host_key)
    await checkScreen(page, 'storage-sftp')
    await dialog.getByRole('button', { name: 'Add', exact: true }).click()
    await expect(right).toContainText('This folder is empty')

    fs.mkdirSync(join(root, 'small.txt'))
    await goTo(left, source)
    await expect(names(left)).toHaveCount(2)
    await page.keyboard.press('ControlOrMeta+a')
    await page.keyboard.press('F5')
    await dialog.getByRole('radio', { name: /^Replace/ }).check()
    await page.keyboard.press('Enter')
    await expect(transfers.getByRole('listitem', { name: 'small.txt' })).toContainText('it is a folder')
    await expect(transfers.getByRole('listitem', { name: 'endless.bin' })).toContainText(/of 50.0 GB · .*\/s/)
    await checkScreen(page, 'storage-transfers')

    page = await app.restart()
    const again = browserOf(page)
    await page.getByRole('button', { name: /^Transfers/ }).click()
    await expect(again.transfers.getByRole('listitem', { name: 'endless.bin' })).toContainText('of 50.0 GB')
    await again.transfers.getByRole('button', { name: 'Cancel all' }).click()
    await expect(again.transfers).toContainText('Cancelled')
    fs.rmdirSync(join(root, 'small.txt'))
    await again.transfers.getByRole('button', { name: 'Retry failed' }).click()
    await expect(again.transfers).toContainText('Done')
    expect(fs.readdirSync(root)).toEqual(['small.txt'])

    await page.getByRole('navigation').getByRole('button', { name: 'server' }).press('Delete')
    await again.dialog.getByRole('button', { name: 'Remove' }).click()
    await expect(again.right).toContainText('Open a second place')
  } finally {
    await ssh.stop()
  }
})

test('a very large folder is shown a screenful at a time', async ({ app, folder }) => {
  const count = Number(process.env.LARGE_FOLDER ?? 10_000)
  const large = writeFiles(join(folder, 'large'), { 'file 1': '' })
  for (let number = 2; number <= count; number++)
    fs.closeSync(fs.openSync(join(large, `file ${number}`), 'w'))
  fs.mkdirSync(app.env.HOME, { recursive: true })
  const { left, openLocal } = browserOf(app.page)
  await openLocal(large, folder)
  await expect(left).toContainText(`${count.toLocaleString('en')} items`)
  await item(left, 'file 3').click()
  await app.page.keyboard.press('Shift+End')
  await expect(item(left, `file ${count}`)).toBeInViewport()
  await expect(left).toContainText(`${(count - 2).toLocaleString('en')} selected`)
  expect(await left.getByRole('row').count()).toBeLessThan(80)
  await left.getByRole('button', { name: 'Name' }).click()
  await left.getByRole('searchbox').fill('*777')
  await expect(left).toContainText(`${count / 1000} of`)
})

test('in a browser, a profile is offered, a multi-writer is made and filled, and the trash works', async ({
  folder,
}) => {
  const user = writeFiles(join(folder, 'user'), {
    '.aws/config': '[profile work]',
    'a/.keep': '',
    'b/.keep': '',
  })
  const env = {
    ...process.env,
    HOME: user,
    XDG_DATA_HOME: user,
    WHARF_HOME: join(folder, 'home'),
    AWS_CONFIG_FILE: undefined,
  }
  const browser = await launchBrowser()
  const server = spawn(process.execPath, [CLI, 'ui', '--no-open', '--port', '0'], { env })
  try {
    const [output] = await once(server.stdout, 'data')
    const page = await browser.newPage()
    await page.goto(/http\S+/.exec(String(output))![0])
    const { left, right, dialog, preview } = browserOf(page)
    await page.getByRole('button', { name: 'New connection' }).click()
    await dialog.getByLabel('Service').selectOption('AWS profile “work”')
    await expect(dialog.getByRole('textbox', { name: 'AWS profile' })).toHaveValue('work')
    await checkScreen(page, 'storage-profile')

    await dialog.getByLabel('Service').selectOption('Several at once')
    for (const name of ['a', 'b']) {
      await dialog.getByRole('button', { name: 'Add a location' }).click()
      await item(dialog, name).click()
      await page
        .getByRole('dialog', { name: 'Add a location' })
        .getByRole('button', { name: 'Add', exact: true })
        .click()
      await expect(dialog).toContainText(join(user, name))
    }
    await dialog.getByRole('button', { name: 'Test' }).click()
    await expect(dialog).toContainText('The connection works.')
    await checkScreen(page, 'storage-multi')
    await dialog.getByRole('button', { name: 'Add', exact: true }).click()
    await expect(right).toContainText('This folder is empty')
    await dropFiles(page, [DEMO_CAPTURE], right.getByRole('grid'))
    await item(right, 'demo-capture.har').click()
    await page.keyboard.press('Space')
    await expect(preview).toContainText('Only the start is shown.')
    await checkScreen(page, 'storage-capture')
    await expect.poll(() => fs.readdirSync(join(user, 'b'))).toContain('demo-capture.har')

    await page.keyboard.press('ArrowLeft')
    await expect(left.getByRole('grid')).toBeFocused()
    await item(left, 'b').click()
    await page.keyboard.press('Delete')
    await dialog.getByRole('button', { name: 'Move to trash' }).click()
    await expect(item(left, 'b')).toBeHidden()
    expect(fs.readdirSync(join(user, 'Trash/files'))).toHaveLength(1)
  } finally {
    server.kill()
    await browser.close()
  }
})
