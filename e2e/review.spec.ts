import { existsSync, readFileSync, writeFileSync } from 'node:fs'
import { basename, join } from 'node:path'
import type { Locator, Page } from '@playwright/test'
import { checkScreen, dropFiles, expect, test, type WharfApp } from './support/app'
import { BrowserApp } from './support/browser-app'
import { tabTo } from './support/keyboard'
import { MARKUP, PETS_SPEC, writePets } from './support/review-files'

async function press(control: Locator) {
  await tabTo(control)
  await control.page().keyboard.press('Enter')
}

async function choose(page: Page, picker: RegExp, item: string) {
  await press(page.getByRole('button', { name: picker }))
  await tabTo(page.getByRole('menuitem', { name: item, exact: true }), 'ArrowDown')
  await page.keyboard.press('Enter')
}

/** For a file in the user's home, where the picker of a browser starts. */
async function chooseFile(app: WharfApp, picker: RegExp, path: string) {
  await app.answerFileDialogs(path)
  await choose(app.page, picker, 'A file…')
  if (!(app instanceof BrowserApp)) return
  await app.page.getByRole('dialog', { name: 'Choose a spec' }).getByText(basename(path)).dblclick()
}

async function runCommand(page: Page, title: string) {
  await page.keyboard.press('ControlOrMeta+Shift+P')
  await page.getByRole('combobox').fill(title)
  await page.keyboard.press('Enter')
}

test('drift shows its evidence, and is accepted or dismissed, all by keyboard', async ({ app }) => {
  let { page } = app
  const { spec, traffic } = writePets(app.env.HOME)
  await dropFiles(page, [traffic])
  await expect(page.getByRole('grid', { name: 'Exchanges' })).toContainText('/v1/pets/3')
  await runCommand(page, 'Drift')
  await expect(page.getByRole('heading', { name: 'No drift' })).toBeVisible()
  await checkScreen(page, 'drift-none')

  await chooseFile(app, /^Check against/, spec)
  const findings = () => page.getByRole('grid', { name: 'Findings' })
  const detail = page.getByRole('region', { name: 'Finding', exact: true })
  await expect(findings().locator('.data-grid-row')).toHaveCount(4)
  await expect(page.getByRole('button', { name: /^Check against/ })).toBeFocused()
  await tabTo(findings())
  await page.keyboard.press('ArrowDown')
  await expect(detail.getByRole('region', { name: 'Evidence' })).toContainText(MARKUP)
  expect(await page.locator('img[src=x]').count()).toBe(0)
  await checkScreen(page, 'drift')

  await page.keyboard.press('a')
  await expect(findings().locator('.data-grid-row')).toHaveCount(3)
  expect(readFileSync(spec, 'utf8')).toMatch(/# The only resource so far[^]*\n {18}note:/)

  await expect(detail).toContainText('The status is not documented')
  await page.keyboard.press('d')
  await expect(findings().locator('.data-grid-row')).toHaveCount(2)
  const caveats = page.getByRole('button', { name: 'What was not checked…' })
  await press(caveats)
  await expect(page.getByRole('dialog')).toContainText('Could not check 1 exchange')
  await checkScreen(page, 'drift-caveats')
  await page.keyboard.press('Escape')
  await expect(caveats).toBeFocused()
  await tabTo(page.getByRole('radio', { name: /^Findings/ }), 'Shift+Tab')
  await tabTo(page.getByRole('radio', { name: 'Coverage' }), 'ArrowLeft')
  await page.keyboard.press('Space')
  await expect(page.getByRole('grid', { name: 'Coverage' })).toContainText(/DELETE ?\/pets\/\{id\}.*Not seen/)
  await checkScreen(page, 'drift-coverage')

  page = await app.restart()
  await expect(findings().locator('.data-grid-row')).toHaveCount(2)
  await expect(page.getByRole('radio', { name: 'Dismissed 1' })).toBeVisible()
  await page.getByRole('radio', { name: 'Dismissed 1' }).click()
  await findings().press('d')
  await expect(page.getByRole('radio', { name: 'Dismissed', exact: true })).toBeFocused()
  await page.getByRole('radio', { name: 'Findings 3' }).click()
  await findings().getByText('Breaks the schema').click()
  await page.getByRole('button', { name: 'GET https://pets.test/v1/pets/1' }).click()
  await expect(page.getByRole('region', { name: 'Response body' })).toContainText('sleepy')

  writeFileSync(spec, 'openapi: 3.1.0\ninfo: [\n')
  await page.getByRole('tab', { name: 'Drift' }).click()
  await page.getByRole('button', { name: 'Check again', exact: true }).click()
  await expect(page.getByRole('alert')).toContainText('pets.yaml:2:')
  await checkScreen(page, 'drift-failing')
})

test('one field of a shared component is one row, and is accepted into the file that holds it', async ({
  app,
}) => {
  const { page } = app
  const [spec, part, traffic] = ['people.yaml', 'user.yaml', 'people.ndjson'].map((name) =>
    join(app.env.HOME, name),
  )
  const paths = ['/me', '/owner', '/winner']
  const answer =
    "{ '200': { description: OK, content: { application/json: { schema: { $ref: user.yaml } } } } }"
  const items = paths.map((path) => `  ${path}: { get: { responses: ${answer} } }\n`)
  writeFileSync(spec, `openapi: 3.1.0\ninfo: { title: People, version: '1' }\npaths:\n${items.join('')}`)
  writeFileSync(part, 'properties:\n  id: { type: integer }\n')
  const response = { status: 200, contentType: 'application/json', body: { id: 1, level: 3 } }
  const records = [...paths, '/me/pets'].map((path) => ({
    request: { method: 'GET', host: 'people.test', path },
    response,
  }))
  writeFileSync(traffic, records.map((each) => JSON.stringify(each)).join('\n'))
  await dropFiles(page, [traffic])
  await expect(page.getByRole('grid', { name: 'Exchanges' })).toContainText('/winner')
  await runCommand(page, 'Drift')
  await chooseFile(app, /^Check against/, spec)
  const rows = page.getByRole('grid', { name: 'Findings' }).locator('.data-grid-row')
  await expect(rows).toHaveText([/user\.level.*in 3 operations/, /\/me\/pets/])
  await expect(page.getByRole('region', { name: 'Finding', exact: true })).toContainText('user.yaml, line 1')
  await checkScreen(page, 'drift-cause')
  await page.getByRole('button', { name: 'Accept into file' }).click()
  await expect(rows).toHaveCount(1)
  expect(readFileSync(part, 'utf8')).toContain('\n  level:\n')
})

test('a spec is mocked in one click, compared, merged and validated', async ({ app }) => {
  const { page } = app
  const folder = app.env.HOME
  const { spec, traffic } = writePets(folder)
  const older = join(folder, 'older.yaml')
  writeFileSync(
    older,
    PETS_SPEC.replace('delete:', 'put:')
      .replace('[calm, wild]', '[calm]')
      .replace('name: { type: string,', 'name: { type: integer,')
      .replace('Before', 'Ahead of'),
  )
  await dropFiles(page, [spec])
  await press(page.getByRole('button', { name: 'Mock', exact: true }))
  const url = await page.getByText(/^http:\/\/127\.0\.0\.1:\d+$/).textContent()
  expect(await (await fetch(`${url}/v1/pets/7`)).json()).toEqual({ name: 'Rex', mood: 'calm' })
  await expect(page.getByText('GET /v1/pets/7')).toBeVisible()
  await checkScreen(page, 'mock')
  await press(page.getByRole('button', { name: 'Stop Mock' }))
  await expect(page.getByText(url!)).toBeHidden()
  await expect(fetch(url!)).rejects.toThrow()

  // Forwards, Tab would end in the editor and indent.
  await tabTo(page.getByRole('button', { name: /^Session actions/ }), 'Shift+Tab')
  await choose(page, /^Session actions/, 'Compare with…')
  await expect(page.getByRole('heading', { name: 'Choose the old side' })).toBeVisible()
  await checkScreen(page, 'compare-empty')
  await chooseFile(app, /^Old/, older)
  const changes = page.getByRole('region', { name: 'Changes' })
  await expect(changes).toContainText(/name.*The type changed.*integer.*string.*Breaking/)
  await checkScreen(page, 'compare')
  await page.getByRole('grid').getByText('Whole API').click()
  await expect(changes).toContainText(MARKUP)
  await page.getByRole('radio', { name: 'Breaking only' }).click()
  await expect(page.getByRole('grid').locator('.data-grid-row')).toHaveText([/GET/, /PUT/])
  await page.getByLabel('Count what is gone').press('Space')
  await expect(page.getByRole('grid').locator('.data-grid-row')).toHaveText([/GET/])

  await runCommand(page, 'Merge specs')
  await choose(page, /^Specs to merge/, 'Spec of pets')
  await chooseFile(app, /^Specs to merge/, older)
  await page.getByLabel('Save as').fill(join(folder, 'merged.yaml'))
  await checkScreen(page, 'merge')
  await page.keyboard.press('Enter')
  await expect(page.getByRole('dialog')).toContainText('3 operations, 2 clashes')
  await checkScreen(page, 'merged')
  await press(page.getByRole('button', { name: 'Close' }))

  writeFileSync(older, PETS_SPEC.replace('summary:', 'sumary:'))
  await runCommand(page, 'Validate spec files')
  await page.getByLabel('Folder or file').fill(folder)
  await page.keyboard.press('Enter')
  await expect(page.getByRole('list', { name: 'Problems' })).toContainText(
    /Did you mean "summary".*older\.yaml:12:7/,
  )
  await checkScreen(page, 'validate')
  await page.keyboard.press('Escape')

  await dropFiles(page, [traffic])
  await expect(page.getByRole('grid', { name: 'Exchanges' })).toContainText('/v1/pets/3')
  await choose(page, /^Session actions/, 'Write a static site…')
  await page.getByLabel('Folder').fill(join(folder, 'site'))
  await checkScreen(page, 'site-dialog')
  await page.keyboard.press('Enter')
  await expect(page.getByText('Wrote 2 endpoints')).toBeVisible()
  expect(existsSync(join(folder, 'site/index.html'))).toBe(true)

  await app.main.evaluate(
    ({ shell }) => void (shell.openExternal = async (address) => void (process.env.OPENED = address)),
  )
  await choose(page, /^Session actions/, 'Open docs in Redoc')
  const opened = () => app.main.evaluate(() => process.env.OPENED)
  await expect.poll(opened).toBeTruthy()
  expect(await (await fetch((await opened())!)).text()).toContain('data-viewer="redoc"')
})
