import { writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { checkScreen, DEMO_CAPTURE, dropFiles, expect, test } from './support/app'
import { tabTo } from './support/keyboard'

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

test('filters teach themselves, can be saved, and the list sorts and exports', async ({ app, folder }) => {
  const { page } = app
  await dropFiles(page, [DEMO_CAPTURE])
  const list = page.getByRole('grid', { name: 'Exchanges' })
  const box = page.getByRole('combobox', { name: 'Filter traffic' })
  await expect(list).toContainText('New endpoint')
  await expect(list.getByRole('columnheader', { name: /Waterfall/ })).toBeVisible()
  await checkScreen(page, 'traffic-list')

  await page.keyboard.press('ControlOrMeta+F')
  await page.keyboard.type('sta')
  await page.keyboard.press('ArrowDown')
  await page.keyboard.press('Enter')
  await page.keyboard.type('4')
  await expect(page.getByRole('option', { name: /status:404/ })).toBeVisible()
  await checkScreen(page, 'traffic-suggestions')
  await page.getByRole('option', { name: /status:4xx/ }).click()
  await expect(page.getByRole('button', { name: '4xx', exact: true })).toHaveAttribute('aria-pressed', 'true')
  await expect(list.getByRole('row', { name: / 200 / })).toHaveCount(0)
  await page.keyboard.type('size:big ')
  await expect(page.getByRole('alert')).toContainText('Write a size like')
  await checkScreen(page, 'traffic-filter')
  await box.fill('')

  await page.getByRole('button', { name: 'Saved filters' }).click()
  await page.getByRole('menuitem', { name: 'Save this filter…' }).click()
  await page.getByLabel('Name').fill('Refusals')
  await page.keyboard.press('Enter')
  await page.getByRole('button', { name: 'Remove status:4xx' }).click()
  await box.fill('body:"no such words" ')
  await expect(page.getByRole('heading', { name: 'No exchange matches' })).toBeVisible()
  await page.getByRole('button', { name: 'Saved filters' }).click()
  await page.getByRole('menuitemcheckbox', { name: 'Refusals' }).click()
  await expect(list).toContainText('404')
  await box.press('Escape')

  for (const order of ['ascending', 'descending']) {
    await list.getByRole('button', { name: 'Status' }).click()
    await expect(list.getByRole('columnheader', { name: 'Status' })).toHaveAttribute('aria-sort', order)
  }
  await expect(list.getByRole('row').nth(1)).toContainText(/4\d\d/)
  await list.press('Home')
  await list.press('Shift+ArrowDown')
  await expect(page.getByText('2 selected')).toBeVisible()
  const exported = join(folder, 'two.har')
  await app.answerFileDialogs(exported)
  await list.press('x')
  await page
    .getByRole('dialog')
    .getByRole('button', { name: /Export/ })
    .click()
  await expect(page.getByText(/Exported 2 exchanges/)).toBeVisible()

  await list.press('Home')
  await page.getByRole('region', { name: 'Operation' }).getByTitle('Show in Endpoints').click()
  await expect(page.getByRole('tab', { name: 'Endpoints' })).toHaveAttribute('aria-selected', 'true')
})

test('by keyboard alone, traffic full of markup is filtered, read, compared and deleted, and stays text', async ({
  app,
  folder,
}) => {
  const { page } = app
  const { keyboard } = page
  const markup = '<img src=x class=planted onerror=document.title=1>'
  const svg = `<svg xmlns="http://www.w3.org/2000/svg" width="9" height="9"><script>top.document.title=1</script></svg>`
  const content = (mimeType: string, text: string) => ({
    status: 200,
    headers: [{ name: markup, value: markup }],
    content: { mimeType, text },
  })
  const entries = [
    content('text/html', markup),
    content('application/json', JSON.stringify({ [markup]: markup })),
    content('image/svg+xml', svg),
    { status: 0, _error: markup },
  ].map((response, index) =>
    entry('GET', `https://a.example/${index}/${markup}?q=${markup}`, 0, {}, { response }),
  )
  const file = join(folder, process.platform === 'win32' ? 'markup.har' : `${markup}.har`)
  writeFileSync(file, JSON.stringify({ log: { entries: [...entries, markup] } }))
  const list = page.getByRole('grid', { name: 'Exchanges' })
  const box = page.getByRole('combobox', { name: 'Filter traffic' })
  const detail = page.getByRole('region', { name: 'Exchange', exact: true })
  const dialog = page.getByRole('dialog')
  const expectOnlyText = async () => {
    await expect(page.locator('.planted')).toHaveCount(0)
    expect(await page.title()).not.toBe('1')
  }

  await app.answerFileDialogs(file)
  await tabTo(page.getByRole('button', { name: 'Open a file…' }))
  await keyboard.press('Enter')
  await expect(list).toBeFocused()
  await tabTo(page.getByRole('button', { name: 'Report' }), 'Shift+Tab')
  await keyboard.press('Enter')
  await expect(dialog).toContainText('entry 5: it is not a JSON object')
  await expectOnlyText()
  await keyboard.press('Escape')
  await expect(page.getByRole('button', { name: 'Report' })).toBeFocused()

  await keyboard.press('ControlOrMeta+F')
  await keyboard.type('-is:failed')
  await keyboard.press('Enter')
  await expect(page.getByText('3 of 4 exchanges')).toBeVisible()
  await expect(list).toBeFocused()
  for (const shown of [markup, `"${markup}": "${markup}"`, '9 × 9']) {
    await keyboard.press('ArrowDown')
    await expect(detail.getByRole('region', { name: 'Response body' })).toContainText(shown)
    await expectOnlyText()
  }
  await keyboard.press('1')
  await expect(detail.getByRole('region', { name: 'Response headers' })).toContainText(markup)
  await expectOnlyText()
  await keyboard.press('Enter')
  await tabTo(detail.getByRole('tab', { name: 'Headers' }), 'Shift+Tab')
  await keyboard.press('Escape')
  await expect(list).toBeFocused()

  for (const key of ['ControlOrMeta+ArrowUp', 'ControlOrMeta+ArrowUp', 'Space']) await keyboard.press(key)
  await expect(list.getByRole('row', { selected: true })).toHaveText([/\/0\//, /\/2\//])
  await checkScreen(page, 'traffic-markup')
  await keyboard.press('d')
  await expect(dialog.locator('.line-insert').first()).toBeAttached()
  await expectOnlyText()
  await tabTo(dialog.getByRole('button', { name: 'Close' }))
  await keyboard.press('Enter')
  await expect(list).toBeFocused()

  await tabTo(page.getByRole('button', { name: 'Remove -is:failed' }), 'Shift+Tab')
  await keyboard.press('Enter')
  await expect(box).toBeFocused()
  await expect(list.getByRole('row').last()).toContainText(markup)
  await expectOnlyText()

  await tabTo(page.getByRole('button', { name: 'Traffic actions' }))
  await keyboard.press('Enter')
  await tabTo(page.getByRole('menuitem', { name: 'Delete all exchanges…' }), 'ArrowDown')
  await keyboard.press('Enter')
  await tabTo(page.getByRole('button', { name: 'Delete', exact: true }))
  await keyboard.press('Enter')
  await expect(page.getByRole('heading', { name: 'No traffic yet' })).toBeVisible()
  await expect(detail).toBeHidden()
  await checkScreen(page, 'traffic-empty')
})
