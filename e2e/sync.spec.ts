import { existsSync, mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { dirname, join } from 'node:path'
import type { Locator, Page } from '@playwright/test'
import { checkScreen, expect, test } from './support/app'
import { tabTo } from './support/keyboard'

const spec = (list: string, create: string, extra = '') =>
  `openapi: 3.1.0\ninfo:\n  title: Freight\n  version: 1.0.0\npaths:\n  # Shipments\n  /shipments:\n    get:\n      summary: ${list}\n    post:\n      summary: ${create}\n${extra}`
const notes = (...lines: string[]) => `${lines.join('\r\n')}\r\n`
const logo = (colour: string) =>
  `<svg xmlns="http://www.w3.org/2000/svg" width="160" height="160"><circle cx="80" cy="80" r="70" fill="${colour}"/></svg>`

function side(root: string) {
  return {
    root,
    write(files: Record<string, string>) {
      for (const [name, content] of Object.entries(files)) {
        mkdirSync(dirname(join(root, name)), { recursive: true })
        writeFileSync(join(root, name), content)
      }
    },
    read: (name: string) =>
      existsSync(join(root, name)) ? readFileSync(join(root, name), 'utf8') : undefined,
    remove: (name: string) => rmSync(join(root, name), { recursive: true }),
  }
}

const button = (page: Page, name: string | RegExp) => page.getByRole('main').getByRole('button', { name })

async function pressAt(target: Locator, key: string) {
  await expect(target).toBeEnabled()
  await tabTo(target)
  await target.page().keyboard.press(key)
}

async function addPair(page: Page, left: string, right: string, adjust: () => Promise<void>) {
  await page.getByRole('button', { name: 'New sync pair' }).click()
  await page.getByLabel('First folder').fill(left)
  await page.getByLabel('Second folder').fill(right)
  await adjust()
  await page.getByRole('button', { name: 'Save and compare' }).click()
}

test('by keyboard alone, conflicts are merged, chosen and asked again, and nothing is written until Apply', async ({
  app,
  folder,
}) => {
  test.slow()
  const { page } = app
  const [laptop, shared] = [side(join(folder, 'laptop')), side(join(folder, 'shared'))]
  laptop.write({
    'api.yaml': spec('List', 'Create'),
    'docs/notes.txt': notes('Agenda', 'Budget', 'Crew', 'Dates'),
    'logo.svg': logo('gray'),
    'plan.md': '# Plan\n',
  })
  const { keyboard } = page
  await pressAt(page.getByRole('button', { name: 'New sync pair' }), 'Enter')
  await expect(page.getByLabel('First folder')).toBeFocused()
  await keyboard.insertText(laptop.root)
  await tabTo(page.getByLabel('Second folder'))
  await keyboard.insertText(shared.root)
  await keyboard.press('Enter')
  await expect(page.getByRole('grid', { name: 'Planned changes' })).toBeFocused()
  await pressAt(button(page, 'Sync 4 changes'), 'Enter')
  await expect(page.getByRole('heading', { name: '4 copied' })).toBeVisible()

  const ports = '  /ports:\n    get:\n      summary: List ports\n'
  laptop.write({
    'api.yaml': spec('List shipments', 'Create', ports),
    'docs/notes.txt': notes('Agenda for May', 'Budget', 'Crew of 4', 'Dates'),
  })
  shared.write({
    'api.yaml': spec('List', 'Book a shipment'),
    'docs/notes.txt': notes('Agenda', 'Budget', 'Crew of 6', 'Dates'),
  })
  laptop.write({ 'logo.svg': logo('teal'), 'plan.md': '# Plan\n\nSail on Monday.\n', reports: 'a file' })
  shared.write({ 'logo.svg': logo('orange'), 'reports/may.csv': '1,2' })
  shared.remove('plan.md')
  await pressAt(button(page, 'Sync now'), 'Enter')
  await expect(page.getByRole('navigation').getByRole('img', { name: '5 conflicts' })).toBeVisible()
  await pressAt(button(page, 'Settle 5 conflicts'), 'Enter')

  const list = page.getByRole('grid', { name: 'Conflicts' })
  await expect(list).toBeFocused()
  await expect(page.getByText('The changes do not overlap')).toBeVisible()
  await checkScreen(page, 'conflict-spec')
  await keyboard.press('m')

  await expect(page.getByText('Clash 1 of 1')).toBeVisible()
  await checkScreen(page, 'conflict-text')
  // In a browser the editor's own field has no size, so it is reached from the button before it.
  await pressAt(button(page, /Crew of 6/), 'Tab')
  await expect(page.getByLabel('Result', { exact: true })).toBeFocused()
  await keyboard.press('Control+End')
  await keyboard.type('Extra')
  await keyboard.press('Alt+2')
  await expect(page.getByText('3 of 5 left')).toBeVisible()
  for (const key of ['Control+Home', 'ArrowDown', 'ArrowDown', 'End', '0', 'Alt+4']) await keyboard.press(key)
  await expect(button(page, 'As I typed it')).toHaveAttribute('aria-pressed', 'true')
  await pressAt(button(page, 'Next conflict'), 'Enter')

  await expect(page.getByRole('img', { name: 'The version in shared' })).toBeVisible()
  await checkScreen(page, 'conflict-image')
  await keyboard.press('1')
  await expect(page.getByText('edited in laptop but deleted or moved in shared')).toBeVisible()
  await expect(page.getByText('Shown as it was at the last sync')).toBeVisible()
  await checkScreen(page, 'conflict-deleted')
  await keyboard.press('1')
  await expect(page.getByText('a folder with 1 file in shared')).toBeVisible()
  await keyboard.press('b')
  await checkScreen(page, 'conflict-folder')
  expect([shared.read('api.yaml'), shared.read('plan.md')]).toEqual([
    spec('List', 'Book a shipment'),
    undefined,
  ])

  await page.reload()
  await expect(button(page, 'Apply 5 decisions')).toBeVisible()
  await tabTo(list)

  shared.write({ 'logo.svg': logo('purple') })
  await keyboard.press('Control+Enter')
  await expect(page.getByText('This changed again while you were deciding')).toBeVisible()
  await checkScreen(page, 'conflict-again')
  for (const each of [laptop, shared]) {
    expect(each.read('api.yaml')).toBe(spec('List shipments', 'Book a shipment', ports))
    expect(each.read('docs/notes.txt')).toBe(
      `${notes('Agenda for May', 'Budget', 'Crew of 60', 'Dates')}Extra`,
    )
    expect([each.read('plan.md'), each.read('reports/may.csv')]).toEqual([
      '# Plan\n\nSail on Monday.\n',
      '1,2',
    ])
  }
  expect([laptop.read('logo.svg'), shared.read('logo.svg')]).toEqual([logo('teal'), logo('purple')])

  await pressAt(button(page, 'The rest'), 'Enter')
  await expect(page.getByRole('menuitem').first()).toBeFocused()
  await keyboard.press('ArrowDown')
  await expect(page.getByRole('menuitem', { name: 'Keep the newer' })).toBeFocused()
  await keyboard.press('Enter')
  await expect(page.getByText('All decided')).toBeVisible()
  await expect(button(page, 'The rest')).toBeDisabled()
  await pressAt(list, 'Control+Enter')
  await expect(page.getByRole('heading', { name: 'No conflicts' })).toBeVisible()
  expect(laptop.read('logo.svg')).toBe(logo('purple'))
})

test('keeping one side of several conflicts never drops an edit for a deletion', async ({ app, folder }) => {
  const { page } = app
  const [laptop, shared] = [side(join(folder, 'laptop')), side(join(folder, 'shared'))]
  laptop.write({ 'a.txt': 'first', 'b.txt': 'first', 'c.txt': 'untouched' })
  await addPair(page, laptop.root, shared.root, async () => {})
  await button(page, 'Sync 3 changes').click()
  await expect(page.getByRole('heading', { name: '3 copied' })).toBeVisible()
  laptop.write({ 'a.txt': 'from the laptop', 'b.txt': 'the only edit' })
  shared.write({ 'a.txt': 'from the share' })
  shared.remove('b.txt')
  await button(page, 'Sync now').click()
  await button(page, 'Settle 2 conflicts').click()

  const list = page.getByRole('grid', { name: 'Conflicts' })
  for (const key of ['Home', 'Shift+End', '2']) await list.press(key)
  await button(page, 'Apply 2 decisions').click()
  await expect(page.getByRole('heading', { name: 'No conflicts' })).toBeVisible()
  for (const each of [laptop, shared])
    expect([each.read('a.txt'), each.read('b.txt')]).toEqual(['from the share', 'the only edit'])
})

test('a mirror is previewed, follows its source, stops when that is emptied, and restores', async ({
  app,
  folder,
}) => {
  test.slow()
  const { page } = app
  const [source, backup] = [side(join(folder, 'captures')), side(join(folder, 'backup'))]
  source.write({ 'may/a.har': 'new a', 'may/b.har': 'b', 'readme.txt': 'hello' })
  backup.write({ 'may/a.har': 'old', 'stray.txt': 'stray' })
  await addPair(page, source.root, backup.root, async () => {
    await page.getByRole('radio', { name: 'Mirror' }).click()
    await page.getByRole('button', { name: 'Filters and limits' }).click()
    await checkScreen(page, 'pair-dialog')
  })
  await page.getByRole('checkbox', { name: 'Include stray.txt' }).click()
  await expect(button(page, 'Sync 3 changes')).toBeVisible()
  await checkScreen(page, 'preview')
  await button(page, 'Sync 3 changes').click()
  await expect(page.getByRole('heading', { name: '2 copied, 1 updated' })).toBeVisible()
  expect([backup.read('may/a.har'), backup.read('stray.txt')]).toEqual(['new a', 'stray'])

  await page.getByRole('tab', { name: 'Restore' }).click()
  await expect(page.getByRole('grid', { name: 'Kept files' })).toContainText('may/a.har')
  await checkScreen(page, 'restore')
  await button(page, 'Restore 1 file').click()
  await expect.poll(() => backup.read('may/a.har')).toBe('old')

  await button(page, 'Pair actions').click()
  await page.getByRole('menuitem', { name: 'Settings…' }).click()
  await page.getByLabel('Sync when a local folder changes').check()
  await page.getByRole('button', { name: 'Save', exact: true }).click()
  await expect.poll(() => backup.read('stray.txt')).toBeUndefined()
  await page.getByRole('button', { name: 'New session' }).click()
  for (const name of ['may', 'readme.txt']) source.remove(name)
  await expect(page.getByRole('navigation')).toContainText('stopped')
  await page.getByRole('region', { name: 'Messages' }).getByRole('button', { name: 'Show' }).click()
  await button(page, 'Review').click()
  await expect(button(page, 'Sync 4 changes')).toBeEnabled()
  await checkScreen(page, 'stopped')
  expect(backup.read('readme.txt')).toBe('hello')
  await button(page, 'Sync 4 changes').press('Enter')
  await page.getByRole('button', { name: 'Go on' }).click()
  await expect.poll(() => backup.read('readme.txt')).toBeUndefined()

  await page.getByRole('tab', { name: 'History' }).click()
  await expect(page.getByRole('grid', { name: 'Changes of the run' })).toContainText('Delete from backup')
  await checkScreen(page, 'history')
})
