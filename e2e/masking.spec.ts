import { readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { checkScreen, dropFiles, expect, test } from './support/app'

const STAMP = 'q8Zt3LmX0vRb7KcW2nYd5HsJ'
const MEMBER = { id: 1, name: 'Ingrid Holm', email: 'ingrid@holm.se', phone: '415-867-5309', stamp: STAMP }

test.use({ host: 'desktop' })

test('says what is masked before an export and a save, and masks more for good', async ({ app, folder }) => {
  const { page } = app
  const record = {
    request: {
      method: 'GET',
      host: 'api.example.com',
      path: '/members/1',
      headers: { authorization: 'Bearer tok-4f9a81c2d7e6' },
    },
    response: { status: 200, contentType: 'application/json', body: MEMBER },
  }
  writeFileSync(join(folder, 'club.ndjson'), JSON.stringify(record))
  await dropFiles(page, [join(folder, 'club.ndjson')])
  await expect(page.getByRole('grid', { name: 'Exchanges' })).toContainText('/members/1')

  await page.getByRole('button', { name: 'Session actions' }).click()
  await page.getByRole('menuitem', { name: 'Export traffic…' }).click()
  const dialog = page.getByRole('dialog')
  await expect(dialog.getByRole('region', { name: 'Secrets masked' })).toContainText('header: authorization')
  await expect(dialog.getByRole('region', { name: 'Personal data replaced' })).toContainText('3 values')
  await checkScreen(page, 'masking-export')
  await dialog.getByRole('button', { name: 'Mask stamp' }).click()
  await expect(dialog.getByRole('region', { name: 'Secrets masked' })).toContainText('response body: stamp')
  await app.answerFileDialogs(join(folder, 'out.har'))
  await dialog.getByRole('button', { name: 'Export…' }).click()
  await expect(page.getByText(/^Exported 1 exchange/)).toBeVisible()
  expect(readFileSync(join(folder, 'out.har'), 'utf8')).not.toMatch(new RegExp(`ingrid|867|${STAMP}`, 'i'))

  await app.answerFileDialogs(join(folder, 'api.yaml'))
  await page.keyboard.press('Control+s')
  await expect(dialog.getByRole('region', { name: 'Personal data replaced' })).toContainText('example: email')
  await checkScreen(page, 'masking-save')
  await dialog.getByLabel('Examples').selectOption('real')
  await expect(dialog.getByText('stay as they were recorded')).toBeVisible()
  await dialog.getByRole('button', { name: 'Save…' }).click()
  await expect(page.getByText(`Saved ${join(folder, 'api.yaml')}`)).toBeVisible()
  expect(readFileSync(join(folder, 'api.yaml'), 'utf8')).toContain('Ingrid Holm')
  expect(readFileSync(join(folder, 'wharf.yaml'), 'utf8')).toMatch(/secrets:\s+- stamp/)
})
