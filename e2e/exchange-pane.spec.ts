import { readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { startApi } from '../main/capture/testing/api-server'
import { checkScreen, DEMO_CAPTURE, dropFiles, expect, test } from './support/app'
import { tabTo } from './support/keyboard'

const ICON = readFileSync(join(DEMO_CAPTURE, '../icon.png')).toString('base64')
const UPLOAD = [
  '--b\r\nContent-Disposition: form-data; name="title"\r\n\r\nBill of lading',
  '--b\r\nContent-Disposition: form-data; name="file"; filename="bill.csv"\r\nContent-Type: text/csv\r\n\r\na,b',
  '--b--\r\n',
].join('\r\n')

function entry(
  method: string,
  url: string,
  status: number,
  content: object,
  more: object = {},
  postData?: object,
) {
  const headers = [{ name: 'Authorization', value: 'Bearer REDACTED' }]
  return {
    startedDateTime: '2026-01-05T10:00:00Z',
    time: 40,
    request: { method, url, headers, postData },
    response: { status, content },
    ...more,
  }
}

test('each kind of body has its viewer, and an exchange can be copied, resent and compared', async ({
  app,
  folder,
}) => {
  const { page } = app
  const api = await startApi()
  const json = { mimeType: 'application/json', text: '{"ok":true}' }
  const frames = [
    { type: 'send', time: 1767607200, opcode: 1, data: '{"subscribe":"berths"}' },
    { type: 'receive', time: 1767607201, opcode: 2, data: 'AAEC' },
  ]
  const entries = [
    entry('GET', `${api.url}/icon.png`, 200, { mimeType: 'image/png', encoding: 'base64', text: ICON }),
    entry(
      'POST',
      `${api.url}/upload`,
      201,
      json,
      {},
      { mimeType: 'multipart/form-data; boundary=b', text: UPLOAD },
    ),
    entry('GET', `${api.url}/events`, 200, {
      mimeType: 'text/event-stream',
      text: 'event: moored\ndata: {"berth":4}\n\n: ping\n\n',
    }),
    entry('GET', `${api.url}/socket`, 101, {}, { _webSocketMessages: frames }),
    entry(
      'PUT',
      `${api.url}/echo?a=1`,
      200,
      json,
      {},
      { mimeType: 'application/json', text: `{"note":"it's <b>"}` },
    ),
  ]
  writeFileSync(join(folder, 'kinds.har'), JSON.stringify({ log: { entries } }))
  await dropFiles(page, [join(folder, 'kinds.har')])
  const list = page.getByRole('grid', { name: 'Exchanges' })
  const detail = page.getByRole('region', { name: 'Exchange', exact: true })

  await list.getByText('/icon.png').click()
  await expect(detail).toContainText(/\d+ × \d+/)
  await checkScreen(page, 'traffic-image')
  await detail.getByRole('button', { name: 'View as: Image' }).click()
  await page.getByRole('menuitemcheckbox', { name: 'Hex' }).click()
  await expect(detail).toContainText('89 50 4e 47')
  await checkScreen(page, 'traffic-hex')
  await list.press('j')
  await list.press('2')
  await expect(detail).toContainText('File “bill.csv”, text/csv, 3 B')
  await list.press('3')
  await list.press('j')
  await expect(detail).toContainText('event: moored')
  await expect(detail).toContainText('"berth": 4')
  await checkScreen(page, 'traffic-events')
  await list.press('j')
  await expect(detail).toContainText('Binary, 3 B')
  await checkScreen(page, 'traffic-frames')

  await list.press('j')
  await list.press('c')
  await expect(page.getByText(/^Copied\. Credentials were masked/)).toBeVisible()
  expect(await app.clipboardText()).toContain(`--data-raw '{"note":"it'\\''s <b>"}'`)
  await list.press('r')
  await expect(page.getByRole('dialog')).toContainText('Put the real ones in place of REDACTED')
  await checkScreen(page, 'traffic-resend')
  await tabTo(page.getByRole('dialog').getByLabel('Body'))
  await page.keyboard.press('ControlOrMeta+a')
  await page.keyboard.type('{"note":"edited"}')
  await tabTo(page.getByRole('button', { name: 'Send', exact: true }))
  await page.keyboard.press('Enter')
  await expect(detail.getByRole('region', { name: 'Response body' })).toContainText('edited')
  expect(api.requests).toEqual(['PUT /echo?a=1'])
  await expect(list).toBeFocused()

  await list.press('Shift+ArrowUp')
  await list.getByRole('row', { selected: true }).first().click({ button: 'right' })
  await checkScreen(page, 'traffic-menu')
  await page.getByRole('menuitem', { name: /Compare the two/ }).click()
  await expect(page.getByRole('dialog').locator('.line-insert').first()).toBeAttached()
  await checkScreen(page, 'traffic-compare')
  const windowHeight = await page.evaluate(() => innerHeight)
  expect((await page.getByRole('dialog').boundingBox())!.height).toBeGreaterThan(0.9 * windowHeight)
  await api.close()
})

const SPEC = `openapi: 3.1.0
info: { title: Harbour, version: '1' }
paths:
  /ports/{port}/ships:
    get:
      summary: List the ships in a port
      parameters:
        - { name: port, in: path, required: true, schema: { type: string } }
        - { name: limit, in: query, description: Ships on one page., schema: { type: integer, maximum: 50 } }
      responses:
        '200':
          description: OK
          content:
            application/json:
              schema:
                type: object
                properties:
                  token: { type: string }
                  ships: { type: array, items: { $ref: '#/components/schemas/Ship' } }
components:
  schemas:
    Ship:
      type: object
      required: [id, name]
      properties:
        id: { type: integer }
        name: { type: string }
        state: { enum: [moored, sailing], description: Where the ship is. }
`

test('a long body is folded, searched and copied from by keyboard, and shows where it breaks the spec', async ({
  app,
  folder,
}) => {
  const { page } = app
  const { keyboard } = page
  const token = [
    { alg: 'HS256' },
    { sub: 'pilot', exp: Date.parse('2026-01-05T08:00:00Z') / 1000 },
    'signature',
  ]
    .map((part) => Buffer.from(JSON.stringify(part)).toString('base64url'))
    .join('.')
  const ships = Array.from({ length: 5000 }, (_, id) => `{"id":${id},"name":"Ship ${id}","state":"moored"}`)
  ships[3000] = '{"id":9223372036854775807,"name":"Caf\\u00e9 Noir","state":"sunk"}'
  ships[4000] = '{"id":4000,"flag":"caf\\u00e9"}'
  const json = (text: string) => ({ mimeType: 'application/json', text })
  const query = {
    query: 'query Berths($port:ID!){port(id:$port){berths{name}}}',
    variables: { port: 'café' },
  }
  // The space at its end makes the first body long enough to be laid out on another thread.
  const entries = [
    entry(
      'GET',
      'https://api.example/ports/oslo/ships?limit=500',
      200,
      json(`{"token":"${token}","ships":[${ships}]}${' '.repeat(1e6)}`),
    ),
    entry('POST', 'https://api.example/graphql', 200, json('{"data":null}'), {}, json(JSON.stringify(query))),
    entry('GET', 'https://api.example/tides', 200, {
      mimeType: 'application/xml',
      text: '<tides><tide at="06:00">High &amp; rising</tide><tide at="12:10">Low</tide></tides>',
    }),
  ]
  entries[0].request.headers = [{ name: 'Cookie', value: `theme=dark; session=${token}` }]
  const [specFile, traffic] = [join(folder, 'harbour.yaml'), join(folder, 'harbour.har')]
  writeFileSync(specFile, SPEC)
  writeFileSync(traffic, JSON.stringify({ log: { entries } }))
  await page.evaluate(
    async ([location, file]) => {
      const ask = async (name: string, args: object) => (await (window as any).wharf.call(name, args)).value
      const { id: sessionId } = await ask('spec:open', { location, link: true })
      await ask('jobs:wait', { jobId: (await ask('imports:start', { locations: [file], sessionId })).jobId })
    },
    [specFile, traffic],
  )
  await page.locator('.sidebar-item', { hasText: 'harbour' }).first().click()
  await page.getByRole('tab', { name: 'Traffic' }).click()
  const list = page.getByRole('grid', { name: 'Exchanges' })
  const detail = page.getByRole('region', { name: 'Exchange', exact: true })
  const [body, path] = [detail.getByRole('tree'), detail.getByRole('textbox', { name: 'Path' })]
  const current = body.locator('mark[data-current=true]').first()
  const expectCopied = (text: string) => expect.poll(() => app.clipboardText()).toBe(text)

  await list.getByText('/ships').click()
  await expect(detail.getByRole('tab', { name: 'Checks' })).toHaveText('Checks4')
  await body.getByText('eyJ').first().hover()
  await expect(page.getByRole('tooltip')).toContainText(/expired 2 hours before it was sent.*"sub": "pilot"/s)
  await checkScreen(page, 'pane-jwt')
  await list.hover()

  await list.press('Enter')
  await expect(body).toBeFocused()
  await keyboard.press('Shift+ArrowLeft')
  await expect(body).toContainText('"ships": [5,000 items]')
  await keyboard.press('ControlOrMeta+F')
  await keyboard.type('CAFÉ')
  await expect(detail.locator('output')).toHaveText('1 of 2')
  await expect(current).toBeInViewport()
  await expect(path).toHaveValue('$.ships[3000].name')
  await expect(body).toContainText('The value is not "moored" or "sailing".')
  await body.getByText('"sunk"').hover()
  await expect(page.getByRole('tooltip')).toContainText('Where the ship is.')
  await checkScreen(page, 'pane-departure')
  await list.hover()
  await keyboard.press('Enter')
  await expect(path).toHaveValue('$.ships[4000].flag')
  await expect(body).toContainText('“name” is required, but missing.')
  await expect(page.getByRole('tooltip')).toBeHidden()
  await keyboard.press('Escape')
  await expect(body).toBeFocused()

  await keyboard.press('g')
  await keyboard.type('ships[3000].id')
  await keyboard.press('Enter')
  await expect(detail.getByRole('status', { name: 'What the spec says' })).toHaveText('integerrequired')
  await keyboard.press('ControlOrMeta+C')
  await expectCopied('9223372036854775807')
  await keyboard.press('ArrowLeft')
  await keyboard.press('p')
  await expectCopied('$.ships[3000]')

  await keyboard.press('4')
  await checkScreen(page, 'pane-checks')
  await detail.getByRole('button', { name: /Query limit/ }).click()
  await expect(detail.getByRole('region', { name: 'Query' })).toContainText('The value is not at most 50.')
  await detail.getByRole('region', { name: 'Query' }).getByText('limit').focus()
  await expect(page.getByRole('tooltip')).toContainText('Ships on one page.')
  await checkScreen(page, 'pane-parameters')
  await keyboard.press('1')
  const cookies = detail.getByRole('region', { name: 'Request cookies' })
  await cookies.getByText('JWT, expired').click()
  await expect(cookies.getByText('"sub"')).toBeVisible()
  await checkScreen(page, 'pane-headers')

  await list.getByText('/tides').click()
  await expect(detail.getByRole('tab', { name: 'Headers' })).toHaveAttribute('aria-selected', 'true')
  await keyboard.press('3')
  await body.getByText('rising').click()
  await expect(path).toHaveValue('/tides/tide[1]')
  await detail.getByRole('button', { name: 'Copy the value' }).click()
  await expectCopied('High & rising')
  await body.press('ControlOrMeta+A')
  await body.press('ControlOrMeta+C')
  await expectCopied(
    '<tides>\n  <tide at="06:00">High &amp; rising</tide>\n  <tide at="12:10">Low</tide>\n</tides>',
  )
  await body.getByText('Low', { exact: true }).dblclick()
  await keyboard.press('ControlOrMeta+C')
  await expectCopied('Low')

  await page.getByRole('combobox', { name: 'Filter traffic' }).fill('body:café ')
  await expect(list.getByText('/tides')).toBeHidden()
  await list.getByText('/ships').click()
  await expect(current).toHaveText('Café')
  await expect(current).toBeInViewport()
  await keyboard.press('j')
  await expect(body.getByRole('treeitem').nth(1)).toHaveText('port(id: $port) {')
  await expect(current).toHaveText('café')
  await checkScreen(page, 'pane-graphql')
})
