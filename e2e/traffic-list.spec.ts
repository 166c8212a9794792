import { readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { startApi } from '../main/capture/testing/api-server'
import { checkScreen, dropFiles, expect, test } from './support/app'

function entry(url: string, mimeType: string, text: string, more: { sent?: object; status?: number } = {}) {
  const postData = more.sent && { mimeType: 'application/json', text: JSON.stringify(more.sent) }
  return {
    startedDateTime: '2026-01-05T10:00:00Z',
    time: 40,
    request: { method: postData ? 'POST' : 'GET', url, headers: [], postData },
    response: { status: more.status ?? 200, content: { mimeType, text } },
  }
}

function harFile(folder: string, entries: object[]) {
  writeFileSync(join(folder, 'harbour.har'), JSON.stringify({ log: { entries } }))
  return join(folder, 'harbour.har')
}

test('a browser’s recording opens on its API calls, actions reach only rows on show, and the list is remembered', async ({
  app,
  folder,
}) => {
  const json = (path: string, text: string, sent?: object) =>
    entry(`https://port.example${path}`, 'application/json', text, { sent })
  const file = harFile(folder, [
    entry('https://port.example/app.js', 'text/javascript', 'moor()'),
    entry('https://port.example/site.css', 'text/css', 'a {}'),
    json('/api/ships', '{"name":"Caf\\u00e9","crew":4}'),
    json('/api/berths', '{"free":1}'),
    json(`/api/berths/${'north-quay/'.repeat(20)}manifest`, '{"free":2}'),
    json('/graphql', '{"data":{}}', { query: 'query Tides { tides }' }),
  ])
  await dropFiles(app.page, [file])
  const list = () => app.page.getByRole('grid', { name: 'Exchanges' })
  const box = () => app.page.getByRole('combobox', { name: 'Filter traffic' })
  const selected = () => list().getByRole('row', { selected: true })
  const footerSays = (text: string) => expect(app.page.locator('.traffic .pane-footer')).toContainText(text)
  const { page } = app

  await footerSays('4 of 6 exchanges')
  await expect(list().getByRole('row').last()).toContainText('Tides')
  const overhang = await list()
    .locator('bdi', { hasText: 'manifest' })
    .evaluate(
      (text) => text.getBoundingClientRect().right - text.parentElement!.getBoundingClientRect().right,
    )
  expect(overhang).toBeLessThan(1)
  await checkScreen(page, 'traffic-api-calls')
  await box().pressSequentially('body:"name": "café"')
  await footerSays('1 of 6 exchanges')
  await box().fill('body:moor')
  await expect(page.getByRole('heading', { name: 'No API call matches' })).toBeVisible()
  await checkScreen(page, 'traffic-only-hidden')
  await box().fill('')
  await page.getByRole('button', { name: 'Show 2 hidden', exact: true }).click()
  await expect(list().getByRole('row')).toHaveCount(7)

  await list().getByText('/api/ships').click()
  await box().fill('berths')
  await box().press('Enter')
  await expect(list().getByRole('row')).toHaveCount(3)
  for (const at of [1, 2])
    await list()
      .getByRole('row')
      .nth(at)
      .click({ modifiers: ['ControlOrMeta'] })
  await app.answerFileDialogs(join(folder, 'two.har'))
  await list().press('x')
  await page
    .getByRole('dialog')
    .getByRole('button', { name: /Export/ })
    .click()
  await expect(page.getByText(/Exported 2 exchanges/)).toBeVisible()
  expect(readFileSync(join(folder, 'two.har'), 'utf8')).not.toContain('/api/ships')

  await box().fill('port.example/api')
  await box().press('Enter')
  await footerSays('3 of 6 exchanges · 2 selected')
  await list().press(process.platform === 'darwin' ? 'Backspace' : 'Delete')
  await footerSays('1 of 4 exchanges')
  await expect(selected()).toHaveText([/ships/])
  await checkScreen(page, 'traffic-deleted')
  await list().press('ControlOrMeta+z')
  await footerSays('3 of 6 exchanges · 2 selected')

  await list().getByRole('button', { name: 'Path' }).click()
  await expect(list().getByRole('row').last()).toContainText('/api/ships')
  await app.restart()
  await expect(box()).toHaveValue('port.example/api')
  await expect(list().getByRole('columnheader', { name: 'Path' })).toHaveAttribute('aria-sort', 'ascending')
  await expect(selected()).toHaveText([/berths/, /manifest/])
})

test('a resent stream and a resent WebSocket show what comes, until they are stopped', async ({
  app,
  folder,
}) => {
  const { page } = app
  let stream
  const api = await startApi({
    routes: {
      '/events': (_request, response) =>
        (stream = response).writeHead(200, { 'Content-Type': 'text/event-stream' }).write('data: first\n\n'),
    },
  })
  const _webSocketMessages = [{ type: 'send', time: 1767607200, opcode: 1, data: 'ahoy' }]
  await dropFiles(page, [
    harFile(folder, [
      entry(`${api.url}/events`, 'text/event-stream', 'data: old\n\n'),
      { ...entry(`ws://${api.host}/socket`, '', '', { status: 101 }), _webSocketMessages },
    ]),
  ])
  const list = page.getByRole('grid', { name: 'Exchanges' })
  const detail = page.getByRole('region', { name: 'Exchange', exact: true })
  const send = () => page.getByRole('button', { name: 'Send', exact: true }).click()
  async function stop(rows: number, text: string) {
    await page.getByRole('button', { name: 'Stop', exact: true }).click()
    await expect(list.getByRole('img', { name: 'Under way' })).toHaveCount(0)
    await expect(list.getByRole('row').nth(rows)).toHaveAttribute('aria-selected', 'true')
    await expect(detail).toContainText(text)
  }

  await list.getByText('/events').click()
  await list.press('r')
  await send()
  await expect(detail).toContainText('first')
  stream.write('data: second\n\n')
  await expect(detail).toContainText('second')
  await checkScreen(page, 'traffic-receiving')
  await stop(3, 'second')

  await list.getByText('/socket').click()
  await list.press('r')
  await expect(page.getByRole('dialog').getByLabel('Messages')).toHaveValue('ahoy')
  await checkScreen(page, 'traffic-resend-socket')
  await send()
  await expect(detail).toContainText('echo: ahoy')
  await stop(4, 'echo: ahoy')
  expect(api.requests).toEqual(['GET /events'])
  await api.close()
})
