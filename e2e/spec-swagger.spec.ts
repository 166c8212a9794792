import { writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { expectText } from './spec-support'
import { checkScreen, dropFiles, expect, test } from './support/app'

const SWAGGER = `swagger: '2.0'
info: { title: Links, version: '1' }
paths:
  /links:
    get:
      responses:
        '200':
          description: One link # the newest
          schema:
            type: object
            properties:
              $ref: { type: string, example: elsewhere }
`

test('Swagger 2.0 is previewed, and converted by the version menu', async ({ app: { page }, folder }) => {
  writeFileSync(join(folder, 'links.yaml'), SWAGGER)
  await dropFiles(page, [join(folder, 'links.yaml')])
  const preview = page.getByRole('region', { name: 'Preview' })
  await preview.getByText('/links').first().click()
  await expect(preview).toContainText('"$ref": "elsewhere"')
  await checkScreen(page, 'spec-swagger')

  await page.getByRole('button', { name: 'Swagger 2.0' }).click()
  await page.getByRole('menuitemcheckbox', { name: 'OpenAPI 3.1' }).click()
  await expect(page.getByRole('button', { name: 'OpenAPI 3.1', exact: true })).toBeVisible()
  await expectText(page).toContain('One link # the newest\n          content:')
})

test('the banner converts a split Swagger 2.0 spec whole', async ({ app: { page }, folder }) => {
  writeFileSync(join(folder, 'link.yaml'), 'description: From the part\nschema: { type: file }\n')
  writeFileSync(join(folder, 'links.yaml'), `${SWAGGER}        '201': { $ref: link.yaml }\n`)
  await dropFiles(page, [join(folder, 'links.yaml')])
  await page.getByRole('button', { name: 'Convert to OpenAPI 3.1' }).click()
  await expect(page.getByRole('dialog')).toContainText('moves into this one')
  await checkScreen(page, 'spec-swagger-split')
  await page.getByRole('button', { name: 'Switch', exact: true }).click()
  await expectText(page).toMatch(/From the part[^]*application\/octet-stream/)
})
