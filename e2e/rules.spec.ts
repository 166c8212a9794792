import { readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { startApi } from '../main/capture/testing/api-server'
import { checkScreen, expect, test } from './support/app'

test('a live request is paused and edited, and a row is made into a rule', async ({ app, folder }) => {
  const { page } = app
  const api = await startApi()
  const dialog = page.getByRole('dialog')
  const button = (name: string) => dialog.getByRole('button', { name, exact: true })
  const paused = page.getByRole('region', { name: 'Paused exchanges' })
  const rules = page.getByRole('list', { name: 'Rules' }).getByRole('listitem')
  const list = page.getByRole('grid', { name: 'Exchanges', exact: true })
  const pane = page.getByRole('region', { name: 'Exchange', exact: true })
  try {
    await page.getByRole('button', { name: /Record live traffic/ }).click()
    await page.getByLabel('API address').fill(api.url)
    await dialog.getByLabel('Proxy port').fill('')
    await button('Start recording').click()
    const url = await page.getByRole('region', { name: 'Capture', exact: true }).getByRole('code').innerText()
    const post = (signal?: AbortSignal) =>
      fetch(`${url}/echo`, {
        method: 'POST',
        headers: { 'content-type': 'application/json' },
        body: '{"name":"Ada"}',
        signal,
      })

    await page.getByRole('tab', { name: 'Rules' }).click()
    await expect(page.getByRole('heading', { name: 'No rules' })).toBeVisible()
    await page.getByRole('button', { name: 'Add a rule' }).click()
    await dialog.getByLabel('Match').fill('method:POST time:>1s')
    await button('Add a step').click()
    await page.getByRole('menuitem', { name: 'Pause for editing' }).click()
    await expect(dialog).toContainText('“time:>1s” cannot work in a rule')
    await checkScreen(page, 'rules-mistake')
    await dialog.getByLabel('Match').fill('method:POST path:/echo')
    await dialog.getByLabel('Name').fill('Hold orders')
    await button('Add the rule').click()
    await expect(rules).toContainText('Pause the request')

    const asking = post()
    await paused.getByRole('button', { name: 'Edit…' }).click()
    await expect(dialog.getByLabel('Body')).toHaveValue('{"name":"Ada"}')
    await dialog.getByLabel('Body').fill('{"name":"Grace Hopper"}')
    await dialog.getByLabel('Headers').fill('content-type: application/json\nX-Edited: yes')
    await checkScreen(page, 'rules-paused-editor')
    expect(api.requests).toEqual([])
    await button('Continue').click()
    const seen = await (await asking).json()
    expect([seen.text, seen.rawHeaders.includes('X-Edited')]).toEqual(['{"name":"Grace Hopper"}', true])
    await expect(paused).toBeHidden()

    const answering = post()
    await expect(paused).toContainText('1 exchange is paused')
    const leaving = new AbortController()
    post(leaving.signal).catch(() => {})
    await expect(paused).toContainText('2 exchanges are paused')
    await page.getByRole('tab', { name: 'Traffic' }).click()
    await expect(list.getByRole('row', { name: /echo/ })).toHaveCount(3)
    await checkScreen(page, 'rules-paused')
    await paused.getByRole('button', { name: 'Edit…' }).last().click()
    await expect(dialog).toBeVisible()
    leaving.abort()
    await expect(dialog).toContainText('The client hung up')
    await button('Close').click()
    await paused.getByRole('button', { name: 'Edit…' }).click()
    await button('Answer…').click()
    await dialog.getByLabel('Status').fill('402')
    await button('Send the answer').click()
    expect([(await answering).status, api.requests]).toEqual([402, ['POST /echo']])

    await list
      .getByRole('row', { name: /^POST 200 / })
      .filter({ hasText: 'Hold orders' })
      .click()
    await expect(pane).toContainText('Changed the request. It teaches the spec nothing.')
    await pane.getByRole('radio', { name: 'Original' }).click()
    await pane.getByRole('tab', { name: /^Request/ }).click()
    await expect(pane).toContainText('"Ada"')
    await checkScreen(page, 'rules-original')

    await fetch(`${url}/users/7`)
    await list.getByText('/users/7').click({ button: 'right' })
    await page.getByRole('menuitem', { name: /Make a rule/ }).click()
    await expect(dialog.getByLabel('Match')).toHaveValue(`method:GET host:${api.host} path:/users/7`)
    await expect(dialog.getByLabel('Body of the answer')).toHaveValue(/Lucky/)
    await dialog.getByLabel('Body of the answer').fill('{"id":7,"name":"Nobody"}')
    await checkScreen(page, 'rules-from-row')
    await button('Add the rule').click()
    await page.getByRole('button', { name: 'Show rules' }).click()
    const user = async () => (await (await fetch(`${url}/users/7`)).json()).name
    expect(await user()).toBe('Nobody')
    await expect(rules.last()).toContainText('1 hit')
    await rules.last().getByRole('switch').click()
    await expect(rules.last().getByRole('switch')).not.toBeChecked()
    expect(await user()).toBe('User 7')
    await rules.last().getByRole('button', { name: 'Move up' }).click()
    await expect(rules.last()).toContainText('Hold orders')

    const file = join(folder, 'rules.yaml')
    await app.answerFileDialogs(file)
    await page.getByRole('button', { name: 'Export…' }).click()
    await expect(page.getByText(/^Saved .*rules\.yaml/)).toBeVisible()
    const more = `${readFileSync(file, 'utf8')}  - { match: 'type:json', responseHeaders: { ETag: null }, throttle: RATE }\n`
    writeFileSync(file, more)
    await page.getByRole('button', { name: 'Import…' }).click()
    await expect(page.getByRole('alert')).toContainText('Write a throttle like')
    await checkScreen(page, 'rules-list')
    writeFileSync(file, more.replace('RATE', '50kB/s'))
    await page.getByRole('button', { name: 'Import…' }).click()
    await expect(rules).toHaveCount(3)

    await rules.nth(1).getByRole('button', { name: 'Delete' }).click()
    await expect(rules).toHaveCount(2)
    await page.getByRole('button', { name: 'Undo' }).click()
    await expect(rules.nth(1)).toContainText('Hold orders')

    writeFileSync(file, "rules: [{ match: 'path:/users/8', pause: response }]")
    await page.getByRole('button', { name: 'Import…' }).click()
    await expect(rules).toHaveCount(4)
    const waiting = fetch(`${url}/users/8`)
    await paused.getByRole('button', { name: 'Edit…' }).click()
    await expect(dialog.getByLabel('Body')).toHaveValue(/User 8/)
    await dialog.getByLabel('Status').fill('203')
    await dialog.getByLabel('Body').fill('edited')
    await checkScreen(page, 'rules-paused-response')
    await button('Continue').click()
    expect([(await waiting).status, await (await waiting).text()]).toEqual([203, 'edited'])
  } finally {
    await api.close()
  }
})
