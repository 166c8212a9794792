import { mkdirSync, readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { startApi } from '../main/capture/testing/api-server'
import { addTraffic, editorOf, expectText, openSpecTab, replace, select, writeCapture } from './spec-support'
import { checkScreen, dropFiles, expect, test } from './support/app'

test.use({ host: 'desktop' })

test('the files of a split spec are tabs, each edited, watched, merged and saved like the main one', async ({
  app,
  folder,
}) => {
  let { page } = app
  const pet = join(folder, 'schemas/pet.yaml')
  const written = 'type: objekt\nproperties:\n  id: { $ref: "../zoo.yaml#/components/schemas/Id" }\n'
  mkdirSync(join(folder, 'schemas'))
  writeFileSync(pet, written)
  writeFileSync(
    join(folder, 'zoo.yaml'),
    "openapi: 3.1.0\ninfo: { title: Zoo, version: '1' }\npaths: {}\ncomponents:\n  schemas:\n    Id: { type: integer }\n    Pet: { $ref: schemas/pet.yaml }\n",
  )
  await dropFiles(page, [join(folder, 'zoo.yaml')])
  const tab = (name: string) =>
    page.getByRole('tablist', { name: 'Files of the spec' }).getByRole('tab', { name })
  await expect(tab('pet.yaml')).toHaveAccessibleName('pet.yaml 1 error')
  await page.getByRole('radio', { name: /^Problems/ }).click()
  await page.getByRole('list', { name: 'Problems' }).getByRole('button').click()
  await expect(page.locator('.squiggly-error')).toBeVisible()

  await select(page, 'schemas/Id')
  await page.keyboard.press('F12')
  await expect(tab('zoo.yaml')).toHaveAttribute('aria-selected', 'true')
  await page.keyboard.press('Shift+F12')
  await expect(editorOf(page)).toContainText('objekt')
  await select(page, 'objekt')
  await page.keyboard.type('object')
  // Enter starts a new line, since the open suggestion would add nothing.
  await expect(page.locator('.suggest-widget.visible .focused')).toContainText('object')
  await page.keyboard.type('\ndepre')
  await expect(page.locator('.suggest-widget')).toContainText('deprecated')
  await page.keyboard.type('cated: true')

  page = await app.restart()
  await expect(tab('pet.yaml')).toHaveAccessibleName('pet.yaml unsaved')
  writeFileSync(pet, `${written.replace('objekt', 'array')}title: Pet\n`)
  await expect(page.getByText('schemas/pet.yaml was changed outside Wharf')).toBeVisible()
  await tab('pet.yaml').click()
  await checkScreen(page, 'spec-files')
  await page.getByRole('button', { name: 'Merge…' }).click()
  await page.getByRole('button', { name: /^Your edits/ }).click()
  await checkScreen(page, 'spec-files-merge')
  await page.getByRole('button', { name: 'Apply' }).click()
  await expect(editorOf(page)).toContainText('title: Pet')
  await page.getByRole('button', { name: 'Save', exact: true }).click()
  await expect(page.getByText('All files saved')).toBeVisible()
  expect(readFileSync(pet, 'utf8')).toMatch(/^type: object\ndeprecated: true\n[^]*title: Pet\n$/)
})

test('a second session has a preview of its own, marks what traffic adds, and can learn it again', async ({
  app,
  folder,
}) => {
  const { page } = app
  const capture = (name: string, fields: object) =>
    writeCapture(
      folder,
      `${name}.har`,
      [1, 2].map((id) => ['GET', `/${name}/${id}`, { id, ...fields }]),
    )
  const schemas = page.getByRole('region', { name: 'Preview' }).locator('.models')
  await openSpecTab(page, capture('pets', { legs: 4 }))
  await expect(schemas).toContainText('Pet')
  await dropFiles(page, [capture('ships', { masts: 3 })], page.getByRole('main').first())
  await expect(page.getByRole('heading', { name: 'ships' })).toBeVisible()
  await page.getByRole('tab', { name: 'Spec' }).click()
  await expect(schemas).toContainText('Ship')
  await replace(page, '    Ship:', '    Anchor: {}\nShip:')
  await expect(schemas).toContainText('Anchor')

  await addTraffic(app, capture('ships', { masts: 3, flag: true }))
  await page.getByRole('button', { name: /lines from traffic/ }).click()
  await expect(page.locator('.spec-learnt-edge').first()).toBeVisible()
  await checkScreen(page, 'spec-learnt')

  await page.getByRole('button', { name: 'Earlier versions' }).click()
  await page.getByRole('button', { name: 'Restore this version' }).click()
  await expect(page.getByText('Going back also took out')).toBeVisible()
  await expectText(page).not.toContain('flag')
  await checkScreen(page, 'spec-gone-back')
  await page.getByRole('button', { name: 'Learn it again' }).click()
  await expectText(page).toMatch(/Anchor[^]*flag:/)
})

test('Try it out keeps the slashes of a parameter that spans segments, and says plainly why it failed', async ({
  app,
  folder,
}) => {
  const { page } = app
  const api = await startApi()
  const parameter = (name: string, more = {}) => ({
    name,
    in: 'path',
    required: true,
    example: 'a b/c',
    schema: { type: 'string' },
    ...more,
  })
  const parameters = [parameter('one'), parameter('marked', { 'x-multi-segment': true }), parameter('plus')]
  const get = { summary: 'Read', parameters, responses: { 200: { description: 'Found' } } }
  const paths = { '/{one}/{marked}/in/{+plus}': { get } }
  const spec = {
    openapi: '3.1.0',
    info: { title: 'Files', version: '1' },
    servers: [{ url: api.url }],
    paths,
  }
  writeFileSync(join(folder, 'files.json'), JSON.stringify(spec, null, 2))
  const preview = page.getByRole('region', { name: 'Preview' })
  try {
    await dropFiles(page, [join(folder, 'files.json')])
    await preview.getByText('Read', { exact: true }).click()
    await preview.getByRole('button', { name: 'Try it out' }).click()
    await preview.getByRole('button', { name: 'Execute' }).click()
    await expect.poll(() => api.requests).toEqual(['GET /a%20b%2Fc/a%20b/c/in/a%20b/c'])
    await expect(preview.locator('.request-url')).toContainText('/a%20b/c/in/a%20b/c')
  } finally {
    await api.close()
  }
  await preview.getByRole('button', { name: 'Execute' }).click()
  const answer = preview.locator('.live-responses-table')
  await expect(answer).toContainText('refused')
  await expect(answer).not.toContainText('WharfError')
  await answer.scrollIntoViewIfNeeded()
  await checkScreen(page, 'spec-try-failed')
})
