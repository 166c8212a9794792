import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { editorOf, expectText, openSpecTab, replace, select, storedText } from './spec-support'
import { checkScreen, DEMO_CAPTURE, dropFiles, expect, test } from './support/app'

// A browser saves by download, under a name of its own.
test.use({ host: 'desktop' })

test('a dropped capture is saved as the spec that the command line writes', async ({ app, folder }) => {
  const { page } = app
  await dropFiles(page, [DEMO_CAPTURE])
  await expect(page.getByRole('heading', { name: 'demo-capture' })).toBeVisible()
  await page.keyboard.press('Control+3')
  const preview = page.getByRole('region', { name: 'Preview' })
  await expect(preview).toContainText('/shipments/{shipmentId}')
  await expect(page.getByRole('button', { name: 'Valid' })).toBeVisible()
  await checkScreen(page, 'spec')

  for (const name of ['api.json', 'api.yaml']) {
    await app.answerFileDialogs(join(folder, name))
    await page.keyboard.press('Control+s')
    await page.getByRole('dialog').getByRole('button', { name: 'Save…' }).click()
    await expect(page.getByText(`Saved ${join(folder, name)}`)).toBeVisible()
    await app.cli('generate', '-i', DEMO_CAPTURE, '-o', join(folder, `cli-${name}`))
    expect(readFileSync(join(folder, name), 'utf8')).toBe(readFileSync(join(folder, `cli-${name}`), 'utf8'))
  }

  await preview.getByText('Get customer').click()
  await expect(preview.locator('.code-block').first()).toContainText('"email"')
  await preview.getByText('Get customer').evaluate((element) => element.scrollIntoView())
  await expect(preview).not.toContainText('Resolver error')
  await page.getByRole('tab', { name: 'Endpoints' }).click()
  await page.getByRole('treegrid', { name: 'Endpoints' }).press('End')
  await page.getByRole('button', { name: 'Show in spec' }).click()
  await expect(editorOf(page)).toContainText(/operationId:.\w+Vessel/)
  await checkScreen(page, 'spec-operation')
})

test('the preview follows the typing, errors show in place, and edits outlive a crash and a restart', async ({
  app,
}) => {
  let { page } = app
  await openSpecTab(page, DEMO_CAPTURE)
  const preview = page.getByRole('region', { name: 'Preview' })
  await replace(page, 'Harbourline API', 'Harbour')
  await expect(preview.getByRole('heading', { name: /^Harbour/ })).toBeVisible()

  await replace(page, 'schemas/Customer"', 'schemas/Nobody"')
  await page.getByRole('button', { name: '1 error' }).click()
  await expect(page.getByRole('list', { name: 'Problems' })).toContainText(/Nobody.*Line \d+/)
  await expect(page.locator('.squiggly-error')).toBeVisible()
  await checkScreen(page, 'spec-problems')

  await page.getByRole('radio', { name: 'Preview' }).click()
  await replace(page, 'version: "1.0.0"', 'version: a: b')
  await expect(page.getByText('Paused until line 4 can be read')).toBeVisible()
  await expect(preview).toContainText('Harbour')
  await checkScreen(page, 'spec-broken')

  const chooseInEditMenu = (id: string) =>
    app.main.evaluate(({ Menu }, item) => Menu.getApplicationMenu()!.getMenuItemById(item)!.click(), id)
  const broken = await storedText(page)
  await chooseInEditMenu('selectAll')
  await expect(page.locator('.spec-editor .selected-text').nth(9)).toBeVisible()
  await page.keyboard.press('Delete')
  await expectText(page).toBe('')
  await chooseInEditMenu('undo')
  await expectText(page).toBe(broken)
  await chooseInEditMenu('redo')
  await expectText(page).toBe('')
  await page.keyboard.press('Control+z')

  await select(page, 'Harbour')
  await app.crashEngine()
  await page.keyboard.insertText('Typed during a crash')
  await expectText(page).toContain('title: Typed during a crash\n  version: a: b\n')

  expect(await app.cli('export').catch(String)).toMatch(/demo-capture:4:\d+: Cannot read this YAML/)

  await page.keyboard.insertText(' and just before quitting')
  page = await app.restart()
  await expect(editorOf(page)).toContainText('Typed during a crash and just before quitting')
})
