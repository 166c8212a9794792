import { existsSync, readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { addTraffic, writeCapture } from './spec-support'
import { checkScreen, dropFiles, expect, test } from './support/app'

const SPEC = `openapi: 3.1.0
info: { title: Zoo, version: '1' }
paths:
  /docs/index:
    get:
      responses:
        '200':
          description: OK
          content: { application/json: { schema: { type: string } } }
`

test("a linked spec's decisions go to wharf.yaml, and a mistake there is named", async ({ app, folder }) => {
  const { page } = app
  const project = join(folder, 'wharf.yaml')
  const settings = () => expect.poll(() => (existsSync(project) ? readFileSync(project, 'utf8') : ''))
  const show = (name: string) => page.getByRole('tab', { name }).click()
  writeFileSync(join(folder, 'zoo.yaml'), SPEC)
  await dropFiles(page, [join(folder, 'zoo.yaml')])
  await expect(page.getByRole('tab', { name: 'Spec' })).toBeVisible()
  await addTraffic(app, writeCapture(folder, 'zoo.har', [['GET', '/docs/index', { views: 1 }]]))
  await expect(page.getByText('Imported 1 exchange')).toBeVisible()

  await show('Endpoints')
  await page.getByRole('treegrid', { name: 'Endpoints', exact: true }).getByText('/docs/index').click()
  await page.getByRole('button', { name: 'Make index a parameter' }).click()
  await settings().toMatch(/spec: zoo.yaml\ncorrections:/)

  await show('Drift')
  await page.getByRole('grid', { name: 'Findings' }).locator('.data-grid-row').first().click()
  await page.keyboard.press('d')
  await settings().toContain('findings:')

  writeFileSync(project, 'secret: [x]\n')
  // As when the user comes back from an editor.
  await page.evaluate(() => window.dispatchEvent(new Event('focus')))
  for (const name of ['Endpoints', 'Drift']) {
    await show(name)
    await expect(page.getByText('“secret” is not a setting').filter({ visible: true })).toBeVisible()
  }
  await checkScreen(page, 'project-mistake')
})
