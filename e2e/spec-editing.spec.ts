import { readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { startApi } from '../main/capture/testing/api-server'
import {
  addTraffic,
  editorOf,
  expectText,
  openSpecTab,
  replace,
  select,
  storedText,
  writeCapture,
} from './spec-support'
import { checkScreen, dropFiles, expect, test } from './support/app'

const pet = (id: number, more = {}) => ({ id, name: `Pet ${id}`, legs: 4, ...more })
const firstCapture = (folder: string) =>
  writeCapture(folder, 'zoo.har', [
    ['GET', '/health', { ok: true }],
    ['GET', '/pets', [pet(1)]],
    ['GET', '/pets/1', pet(1)],
    ['GET', '/pets/2', pet(2)],
  ])

test('edits stand through new traffic, with the cursor and the undo history', async ({ app, folder }) => {
  const { page } = app
  await openSpecTab(page, firstCapture(folder))
  const original = await storedText(page)

  await select(page, '/health:')
  await page.keyboard.press('Home')
  await page.keyboard.press('Home')
  for (const _line of / {2}\/health:\n(?: {4}.*\n)+/.exec(original)![0].trimEnd().split('\n'))
    await page.keyboard.press('Shift+ArrowDown')
  await page.keyboard.press('Delete')
  await replace(page, 'description: OK', 'description: Every pet')
  await select(page, 'legs:')
  await page.keyboard.press('End')
  await page.keyboard.type(' # counted')

  await addTraffic(
    app,
    writeCapture(folder, 'more.har', [
      ['GET', '/cages', { count: 2 }],
      ['GET', '/health', { ok: true, load: 1 }],
      ['GET', '/pets/3', pet(3, { colour: 'red' })],
    ]),
  )
  await expect(editorOf(page)).toContainText('colour:')
  const merged = await storedText(page)
  expect(merged).toMatch(/\/cages:[^]*description: Every pet[^]*legs: # counted\n[^]*colour:/)
  expect(merged).not.toContain('/health')

  await page.getByRole('textbox', { name: /OpenAPI description/ }).focus()
  await page.keyboard.insertText(' twice')
  await expectText(page).toContain('legs: # counted twice\n')
  // Undo takes back every edit, and none of the traffic.
  for (let step = 0; step < 20; step++) await page.keyboard.press('Control+z')
  await expectText(page).toMatch(/^(?![^]*(counted|Every pet))(?=[^]*\/health:)[^]*\/cages:[^]*colour:/)
  for (let step = 0; step < 20; step++) await page.keyboard.press('Control+y')
  await expectText(page).toBe(merged.replace('counted', 'counted twice'))
})

test('a clash is settled on the conflict screen, and an earlier version is restored', async ({
  app,
  folder,
}) => {
  const { page } = app
  await openSpecTab(page, firstCapture(folder))
  await replace(page, 'type: boolean', 'type: string')
  await addTraffic(app, writeCapture(folder, 'more.har', [['GET', '/health', { ok: null }]]))
  await expect(page.getByText('clashes with your edits in 1 place')).toBeVisible()
  await checkScreen(page, 'spec-clash-notice')
  await page.getByRole('button', { name: 'Review…' }).click()
  await expect(page.getByRole('button', { name: /^Your edits/ })).toContainText('type: string')
  await page.getByRole('button', { name: /^From traffic/ }).click()
  await checkScreen(page, 'spec-clash')
  await page.getByRole('button', { name: 'Apply' }).click()
  await expect(page.getByText('clashes with your edits')).toBeHidden()
  await expectText(page).toMatch(/ok:\n +type:\n +- boolean/)

  await page.getByRole('button', { name: 'Earlier versions' }).click()
  await expect(page.getByRole('dialog').locator('.line-insert').first()).toBeVisible()
  await checkScreen(page, 'spec-versions')
  await page.getByRole('button', { name: 'Restore this version' }).click()
  await expectText(page).toMatch(/ok:\n +type: string/)
})

test('completion, hover, the outline, going to a $ref, renaming, and switching version and format', async ({
  app,
  folder,
}) => {
  const { page } = app
  await openSpecTab(page, firstCapture(folder))
  await select(page, 'operationId: listPets')
  await page.keyboard.press('End')
  await page.keyboard.type('\ndepre')
  const suggestions = page.locator('.suggest-widget')
  await expect(suggestions).toContainText('deprecated')
  await checkScreen(page, 'spec-completion')
  await page.keyboard.press('Enter')
  await expect(suggestions).toContainText('false')
  await page.keyboard.press('Enter')
  await expectText(page).toContain('listPets\n      deprecated: true\n')
  await editorOf(page).getByText('deprecated').hover()
  await expect(page.getByText('Whether clients should stop using this.')).toBeVisible()

  await select(page, 'schemas/Pet')
  await page.keyboard.press('F12')
  await expect(editorOf(page)).toContainText('legs:')
  await page.keyboard.press('F2')
  await expect(page.getByRole('textbox', { name: 'Name' })).toHaveValue('Pet')
  await page.keyboard.type('Animal\n')
  await expectText(page).toMatch(/^(?![^]*schemas\/Pet)[^]*schemas\/Animal[^]*Animal:/)

  await page.getByRole('radio', { name: 'Outline' }).click()
  await expect(page.getByRole('row', { selected: true })).toContainText('Animal')
  await checkScreen(page, 'spec-outline')
  await page.getByRole('searchbox', { name: 'Filter the outline' }).fill('get health')
  await page.keyboard.press('Enter')
  await expect(editorOf(page)).toContainText('getHealth')

  await replace(page, 'paths:', 'webhooks: {born: {}}\npaths:')
  await page.getByRole('button', { name: 'OpenAPI 3.1' }).click()
  await page.getByRole('menuitemcheckbox', { name: 'OpenAPI 3.0' }).click()
  await expect(page.getByRole('dialog')).toContainText('webhooks')
  await checkScreen(page, 'spec-conversion')
  await page.getByRole('button', { name: 'Switch' }).click()
  await page.getByRole('radio', { name: 'JSON' }).click()
  await expectText(page).toMatch(/"openapi": "3\.0\.3"[^]*"Animal": \{/)

  await select(page, '"title"')
  await page.keyboard.press('End')
  await page.keyboard.type('\n"terms')
  await expect(suggestions).toContainText('termsOfService')
  await page.keyboard.press('Enter')
  await expectText(page).toContain('\n    "termsOfService": \n')
})

test('a hand-written spec is tried out, learns from it, shows HTML as text, and notices its file changing', async ({
  app,
  folder,
}) => {
  const { page } = app
  const api = await startApi()
  const hostile = '</script><img src=x onerror=alert(1)>'
  const file = join(folder, 'users.yaml')
  const written = `openapi: 3.1.0
info:
  title: Users
  version: '1'
  description: ${hostile} ![logo](${api.url}/logo.png) [Terms](${api.url}/terms) [Run](javascript:alert(1))
servers:
  - url: ${api.url}
paths:
  /users/{id}:
    get:
      summary: Find a user
      ${hostile}: 1
      description: ${hostile}
      parameters:
        - { name: id, in: path, required: true, example: 7, schema: { type: integer } }
      responses:
        '200':
          description: Found
          content:
            application/json:
              schema:
                properties:
                  id: { type: integer }
                  far: { $ref: '${api.url}/users/1' }
                  near: { $ref: ./near.yaml }
components:
  schemas:
    ${hostile}: {}
`
  writeFileSync(file, written)
  writeFileSync(join(folder, 'near.yaml'), 'type: string\n')
  try {
    await dropFiles(page, [file])
    const preview = page.getByRole('region', { name: 'Preview' })
    await page.getByRole('radio', { name: 'Outline' }).click()
    await expect(page.getByRole('treegrid', { name: 'Outline' })).toContainText(hostile)
    await page.getByRole('radio', { name: /^Problems/ }).click()
    await page.getByRole('list', { name: 'Problems' }).getByText(hostile).first().click()
    await page.keyboard.press('Control+k')
    await page.keyboard.press('Control+i')
    await expect(page.locator('.monaco-hover:visible')).toContainText(hostile)
    await expect(page.locator('img[src="x"]')).toHaveCount(0)
    await page.getByRole('radio', { name: 'Preview' }).click()

    await app.main.evaluate(({ shell }) => {
      shell.openExternal = async (url) => void (process.env.OPENED_LINK = url)
    })
    await preview.getByRole('link', { name: 'Terms' }).click()
    await expect(page.getByRole('dialog')).toContainText(`${api.url}/terms`)
    await page.keyboard.press('Escape')
    expect(await app.main.evaluate(() => process.env.OPENED_LINK)).toBeUndefined()
    await expect(preview.locator('a[href^="javascript"]')).toHaveCount(0)

    await preview.getByText('Find a user').click()
    await preview.getByRole('button', { name: 'Try it out' }).click()
    await expect(preview.getByText(/img src=x onerror/)).toHaveCount(3)
    await expect(preview.locator('img')).toHaveCount(0)
    await checkScreen(page, 'spec-try')
    await preview.getByRole('button', { name: 'Execute' }).click()
    await expect(preview.locator('.live-responses-table')).toContainText('Lucky')
    await preview.locator('.live-responses-table').evaluate((element) => element.scrollIntoView())
    await expectText(page).toMatch(/nickname:/)
    await checkScreen(page, 'spec-tried')
    expect(api.requests).toEqual(['GET /users/7'])
    await page.getByRole('button', { name: 'Fetch' }).click()
    await expect.poll(() => api.requests).toEqual(['GET /users/7', 'GET /users/1'])
  } finally {
    await api.close()
  }

  writeFileSync(file, written.replace('title: Users', 'title: People'))
  await expect(page.getByText('users.yaml was changed outside Wharf')).toBeVisible()
  await checkScreen(page, 'spec-outside')
  await page.getByRole('button', { name: 'Merge…' }).click()
  await page.getByRole('button', { name: 'Apply' }).click()
  await expect(page.getByRole('dialog')).toBeHidden()
  await page.keyboard.press('Control+s')
  await expect.poll(() => readFileSync(file, 'utf8')).toMatch(/title: People[^]*nickname:/)
})
