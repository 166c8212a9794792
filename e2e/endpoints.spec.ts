import { writeFileSync } from 'node:fs'
import { join } from 'node:path'
import type { Page } from '@playwright/test'
import Database from 'libsql'
import { checkScreen, DEMO_CAPTURE, dropFiles, expect, test } from './support/app'
import { tabTo } from './support/keyboard'

function writeHar(
  folder: string,
  answers: [url: string, body: unknown, mimeType?: string, status?: number, messages?: object[]][],
) {
  const entries = answers.map(([url, body, mimeType = 'application/json', status = 200, messages]) => ({
    request: { method: 'GET', url, headers: [] },
    response: { status, headers: [], content: { mimeType, text: JSON.stringify(body) } },
    _webSocketMessages: messages?.map((data, index) => ({
      type: index ? 'receive' : 'send',
      data: JSON.stringify(data),
    })),
  }))
  const file = join(folder, 'traffic.har')
  writeFileSync(file, JSON.stringify({ log: { entries } }))
  return file
}

async function openEndpoints(page: Page, file: string) {
  await dropFiles(page, [file])
  await page.getByRole('tab', { name: 'Endpoints' }).click()
  return page.getByRole('treegrid', { name: 'Endpoints', exact: true })
}

test('an endpoint shows why its path is what it is, its exchanges and its place in the spec, all by keyboard', async ({
  app: { page },
}) => {
  const list = await openEndpoints(page, DEMO_CAPTURE)
  await expect(list).toContainText('/ports/{port')
  await checkScreen(page, 'endpoints-list')

  await page.keyboard.press('ControlOrMeta+F')
  await page.keyboard.type('get ports/{')
  await page.keyboard.press('ArrowDown')
  await expect(list).toBeFocused()
  for (const key of ['ArrowDown', 'ArrowRight', 'ArrowLeft']) await page.keyboard.press(key)
  await expect(list.getByRole('row', { selected: true, expanded: false })).toContainText('ports')
  for (const key of ['ArrowRight', 'ArrowRight']) await page.keyboard.press(key)
  await expect(page.getByRole('group', { name: /^Why \{port/ })).toContainText('It comes back in the field')
  await expect(page.getByRole('region', { name: 'In the spec' })).toContainText('operationId: getPort')
  await checkScreen(page, 'endpoints-detail')

  const exchanges = page.getByRole('grid', { name: 'Exchanges of the endpoint' })
  await tabTo(exchanges)
  await page.keyboard.press('ArrowDown')
  await expect(page.getByRole('region', { name: 'Response body' })).toContainText('Long Beach')
  await checkScreen(page, 'endpoints-exchange')
  await tabTo(page.getByRole('button', { name: 'Back to the endpoint' }), 'Shift+Tab')
  await page.keyboard.press('Enter')
  await expect(exchanges).toBeFocused()

  await tabTo(page.getByRole('button', { name: 'Make only rotterdam a literal' }), 'Shift+Tab')
  await page.keyboard.press('Enter')
  await expect(page.getByRole('button', { name: 'Make only rotterdam a literal' })).toBeHidden()
  await expect(page.getByRole('button', { name: /^Make \{port.*a literal$/ })).toBeFocused()
})

test('corrections take one click, outlive a restart and can be undone', async ({ app, folder }) => {
  let { page } = app
  let list = await openEndpoints(
    page,
    writeHar(folder, [
      ['https://api.example.com/docs/index', { views: { monday: 1, friday: 4 } }],
      ['https://api.example.com/errors/404', {}],
      ['https://api.example.com/errors/500', {}],
      ...Array.from({ length: 12 }, (_, n): [string, unknown] => [`https://api.example.com/codes/${n}`, {}]),
      ['https://other.example.com/ping', {}],
      ['https://api.example.com/app.js', '', 'text/javascript'],
    ]),
  )
  await list.getByText('/docs/index').click()
  await page.getByRole('button', { name: 'Make index a parameter' }).press('Enter')
  await expect(page.getByRole('group', { name: 'Why {docName} is a parameter' })).toContainText(
    'You made it a parameter.',
  )
  await expect(page.getByRole('button', { name: 'Make {docName} a literal' })).toBeFocused()

  await page.getByRole('button', { name: /^Maps/ }).click()
  await page.getByRole('radiogroup', { name: 'Reading of “views” in 200' }).getByText('Map').click()
  await expect(page.getByRole('region', { name: 'In the spec' })).toContainText('additionalProperties')
  await checkScreen(page, 'endpoints-corrected')
  await page.getByRole('button', { name: 'Make {docName} a literal' }).dblclick()
  await expect(page.getByRole('region', { name: 'In the spec' })).toContainText(
    /docs\/index:[^]*additionalProperties/,
  )
  await page.getByRole('button', { name: 'Make index a parameter' }).click()
  await expect(list).toContainText('/docs/{docName}')

  await list.getByText('/errors/{errorId}').click()
  await page.getByRole('button', { name: 'Make only 404 a literal' }).click()
  await expect(list).toContainText('/errors/404')
  await page.getByRole('status').filter({ hasText: '“404”' }).getByRole('button', { name: 'Undo' }).click()
  await expect(list).not.toContainText('/errors/404')

  await list.getByText('/codes/{codeId}').click()
  await page.getByRole('textbox', { name: 'A value of {codeId}' }).fill('7')
  await page.keyboard.press('Enter')
  await expect(list).toContainText('/codes/7')

  await expect(page.getByText('5 endpoints · 1 exchange left out')).toBeVisible()
  await page.getByRole('button', { name: 'Sources' }).click()
  await checkScreen(page, 'endpoints-sources')
  await page.getByRole('menuitemcheckbox', { name: 'other.example.com (1)' }).click()
  await expect(list).not.toContainText('/ping')

  page = await app.restart()
  await page.getByRole('tab', { name: 'Endpoints' }).click()
  list = page.getByRole('treegrid', { name: 'Endpoints', exact: true })
  await expect(list).toContainText('/docs/{docName}')
  await page.getByRole('button', { name: 'Undo a correction' }).click()
  await page.getByRole('menuitem', { name: 'Left out other.example.com' }).click()
  await expect(list).toContainText('/ping')
})

test('trackers and paths that were never found are counted under Sources, and can be brought back', async ({
  app: { page },
  folder,
}) => {
  const file = writeHar(folder, [
    ['https://example.com/orders', []],
    ['https://example.com/site.css', '', 'text/css'],
    ['https://example.com/ordres', 'Not found', 'text/plain', 404],
    ['https://cdn.cookielaw.org/consent/banner', {}],
  ])
  const list = await openEndpoints(page, file)
  await expect(page.getByText('1 endpoint · 3 exchanges left out')).toBeVisible()
  await page.getByRole('button', { name: 'Sources' }).click()
  await expect(page.getByRole('menuitemcheckbox', { name: 'Trackers (1)' })).not.toBeChecked()
  await checkScreen(page, 'endpoints-sources')
  await page.getByRole('menuitemcheckbox', { name: 'Paths never found (1)' }).click()
  await expect(list).toContainText('/ordres')
})

test('traffic that is all noise says so, the noise can be shown, and a failure can be retried', async ({
  app: { page, home },
  folder,
}) => {
  const list = await openEndpoints(page, writeHar(folder, [['https://example.com/site.css', '', 'text/css']]))
  await expect(page.getByText('all of the traffic is noise: 1 asset.')).toBeVisible()
  await checkScreen(page, 'endpoints-empty')
  await page.getByRole('button', { name: 'Sources' }).click()
  const database = new Database(join(home, 'wharf.db'), { timeout: 10_000 })
  database.exec(`INSERT INTO summaries SELECT id, 'capture damaged', 1, '{' FROM sessions`)
  await page.getByRole('menuitemcheckbox', { name: 'Assets (1)' }).click()
  await expect(page.getByRole('alert')).toContainText('The stored summary of this traffic is damaged.')
  await checkScreen(page, 'endpoints-failed')
  database.exec('DELETE FROM summaries')
  database.close()
  await page.getByRole('button', { name: 'Try again' }).click()
  await expect(list).toContainText('/site.css')
})

test('a parameter that spans segments is shown as one, and is set by a tick or a template', async ({
  app: { page },
  folder,
}) => {
  const files = ['README.md', 'src/main.go', 'docs/guide/setup.md']
  const list = await openEndpoints(
    page,
    writeHar(folder, [
      ...files.map((path): [string, unknown] => [`https://api.example.com/files/${path}`, { path, size: 1 }]),
      ['https://api.example.com/keys/1', {}],
      ['https://api.example.com/keys/1/2', {}],
    ]),
  )
  const inSpec = page.getByRole('region', { name: 'In the spec' })
  await list.getByText('/files/{path}').click()
  await expect(page.getByRole('group', { name: 'Why {+path} is a parameter' })).toContainText(
    'slashes and all',
  )
  await expect(page.getByRole('checkbox', { name: 'Spans segments' })).toBeChecked()
  await expect(inSpec).toContainText('x-multi-segment: true')
  await checkScreen(page, 'endpoints-span')

  await list.getByText('/keys/{keyId}/{id}').click()
  await page.getByRole('group', { name: 'Why {keyId} is a parameter' }).getByRole('checkbox').click()
  await expect(page.getByText('2 endpoints')).toBeVisible()
  await expect(page.getByRole('group', { name: 'Why {+keyId} is a parameter' })).toBeVisible()

  await page.getByRole('button', { name: 'Edit the template' }).click()
  await page.getByRole('textbox', { name: 'Template' }).fill('keys/{+name')
  await page.keyboard.press('Enter')
  await expect(page.getByRole('dialog')).toContainText('The template must be a path such as')
  await checkScreen(page, 'endpoints-template')
  await page.getByRole('textbox', { name: 'Template' }).fill('/keys/{+name}')
  await page.keyboard.press('Enter')
  await expect(list).toContainText('/keys/{name}')
})

test('the overview leads to what is uncertain, and the spec follows a renaming and what is left out', async ({
  app,
  folder,
}) => {
  const { page } = app
  const messages = [
    { type: 'watch', pet: 1 },
    { type: 'fed', grams: 40 },
  ]
  const list = await openEndpoints(
    page,
    writeHar(folder, [
      ['https://api.example.com/pets/1', { id: 1 }],
      ['https://api.example.com/pets/2', { id: 2 }],
      ['https://api.example.com/pets/search', []],
      ['https://api.example.com/docs/oak', {}],
      ['https://api.example.com/admin', {}, 'application/json', 403],
      ['wss://live.example.com/feed', undefined, '', 101, messages],
    ]),
  )
  await expect(page.getByText('5 operations on 2 hosts, from 6 exchanges')).toBeVisible()
  await checkScreen(page, 'endpoints-overview')
  await page
    .getByRole('group', { name: 'Literal or parameter?' })
    .getByRole('button', { name: /oak/ })
    .click()
  await expect(page.getByRole('button', { name: 'Make oak a parameter' })).toBeFocused()

  await list.getByRole('row', { name: /^WS/ }).click()
  const received = page.getByRole('group', { name: 'Received from the server' })
  await received.getByText('fed', { exact: true }).click()
  await expect(received.getByText('grams:')).toBeVisible()
  await checkScreen(page, 'endpoints-websocket')

  await list.getByText('/pets/{petId}').click()
  await page.getByRole('button', { name: 'Rename {petId}' }).click()
  await page.getByRole('textbox', { name: 'Name' }).fill('a tag')
  await page.keyboard.press('Enter')
  await expect(page.getByRole('dialog')).toContainText('The name may hold only')
  await page.getByRole('textbox', { name: 'Name' }).fill('tag')
  await page.keyboard.press('Enter')
  await list.getByText('/pets/{tag}').click()
  await page.keyboard.press('Delete')
  await expect(list).not.toContainText('/pets/{tag}')
  await page.keyboard.press('Escape')
  const exported = await app.cli('generate', '--session', 'traffic')
  expect(exported).toMatch(/x-websocket-messages:[^]*\/pets\/search:/)
  expect(exported).not.toContain('/pets/{')
  await page.getByRole('button', { name: 'Bring back GET /pets/{tag}' }).click()
  await expect(list).toContainText('/pets/{tag}')

  await page.getByRole('group', { name: 'Never succeeded' }).getByRole('button', { name: /admin/ }).click()
  await expect(
    page.getByRole('grid', { name: 'Exchanges' }).getByRole('row', { selected: true }),
  ).toContainText('/admin')
})

test('an endpoint says where its values come from, and leads there', async ({ app: { page } }) => {
  const list = await openEndpoints(page, DEMO_CAPTURE)
  await list.getByRole('row', { name: /DELETE.*\/shipments\// }).click()
  const source = page.getByRole('group', { name: 'shipmentId in the path comes from' })
  await source.getByRole('button', { name: /^POST \/shipments/ }).click()
  await expect(page.getByRole('group', { name: 'quoteId in the body comes from' })).toContainText('/quotes')
  const uses = page.getByRole('group', { name: 'id in the response is used by' })
  await expect(uses.getByRole('button', { name: /^DELETE.*as shipmentId$/ })).toBeVisible()
  await expect(list).toBeFocused()
  await checkScreen(page, 'endpoints-links')
})
