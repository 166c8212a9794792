import { editorOf, expectText, writeCapture } from './spec-support'
import { checkScreen, dropFiles, expect, test } from './support/app'
import { tabTo } from './support/keyboard'

test.use({ host: 'browser' })

test('in a browser and by keyboard alone, a spec is edited, and text that Wharf could not be given outlives the page', async ({
  app,
  folder,
}) => {
  const { page } = app
  const { keyboard } = page
  const text = page.getByRole('textbox', { name: /OpenAPI description/ })
  await dropFiles(page, [
    writeCapture(
      folder,
      'zoo.har',
      [1, 2].map((id) => ['GET', `/pets/${id}`, { id }]),
    ),
  ])
  await expect(page.getByRole('grid', { name: 'Exchanges' })).toContainText('/pets/2')
  await keyboard.press('Control+3')
  await expect(text).toBeFocused()
  await keyboard.insertText('# Mine\n')

  await keyboard.press('Control+m')
  await tabTo(page.getByRole('radio', { name: 'Preview' }))
  await keyboard.press('ArrowRight')
  await tabTo(page.getByRole('searchbox', { name: 'Filter the outline' }))
  await keyboard.type('pets\n')
  await expect(text).toBeFocused()
  await keyboard.press('ArrowUp')
  await keyboard.press('F2')
  await expect(page.getByRole('textbox', { name: 'Name' })).toBeFocused()
  await keyboard.type('number\n')
  await expectText(page).toMatch(/^# Mine\n[^]*\/pets\/\{number\}/)
  await expect(text).toBeFocused()

  const versions = page.getByRole('button', { name: 'Earlier versions' })
  await tabTo(versions, 'Shift+Tab')
  await keyboard.press('Enter')
  await expect(page.getByRole('grid', { name: 'Earlier versions' })).toBeFocused()
  await tabTo(page.getByRole('button', { name: 'Restore this version' }))
  await keyboard.press('Enter')
  await expectText(page).toMatch(/^# Mine\n[^]*\{petId\}/)
  await expect(versions).toBeFocused()

  await tabTo(page.getByRole('button', { name: 'More spec actions' }))
  await keyboard.press('Tab')
  await expect(text).toBeFocused()
  await page.route(/spec%3Awrite|spec:write/, (route) => route.abort())
  await keyboard.press('Control+Home')
  await keyboard.insertText('# Typed while cut off\n')
  await expect(page.getByText('are not stored yet')).toBeVisible()
  await checkScreen(page, 'spec-not-stored')
  page.once('dialog', (warning) => warning.accept())
  await page.reload()
  await expect(editorOf(page)).toContainText('# Typed while cut off')
  expect(await page.evaluate(() => Object.keys(localStorage).join())).not.toContain('draft')
})
