import { checkScreen, DEMO_CAPTURE, dropFiles, expect, test } from './support/app'

test('a dropped capture becomes a session that can be renamed, outlives a restart, and can be deleted', async ({
  app,
}) => {
  let { page } = app
  await expect(page.getByRole('button', { name: 'Try the demo capture' })).toBeVisible()
  await checkScreen(page, 'welcome')

  await dropFiles(page, [DEMO_CAPTURE])
  await expect(page.getByRole('heading', { name: 'demo-capture' })).toBeVisible()
  await page
    .getByRole('grid', { name: 'Exchanges' })
    .getByText('/v1/ports/long-beach', { exact: true })
    .click()
  await expect(page.getByRole('region', { name: 'Response body' })).toContainText('"name": "Long Beach"')
  await checkScreen(page, 'session')

  await page
    .getByRole('navigation')
    .getByRole('button', { name: /demo-capture/ })
    .press('F2')
  await page.keyboard.type('Freight <b>API</b>')
  await checkScreen(page, 'rename')
  await page.keyboard.press('Enter')
  await expect(page.getByRole('heading', { name: 'Freight <b>API</b>' })).toBeVisible()

  page = await app.restart()
  await expect(page.getByRole('heading', { name: 'Freight <b>API</b>' })).toBeVisible()
  await expect(page.getByRole('grid', { name: 'Exchanges' })).toContainText('/v1/tokens')

  // The widest sidebar leaves the header the least room that it ever has.
  await page.getByRole('separator').first().press('End')
  await expect.poll(() => page.getByRole('main').evaluate((main) => main.clientWidth)).toBeLessThan(650)
  await expect(page.getByRole('button', { name: 'Session actions' })).toBeInViewport({ ratio: 1 })
  await page.getByRole('button', { name: 'Session actions' }).click()
  await checkScreen(page, 'session-menu')
  await page.getByRole('menuitem', { name: 'Delete…' }).click()
  await expect(page.getByRole('button', { name: 'Cancel' })).toBeFocused()
  await page.getByRole('button', { name: 'Delete', exact: true }).click()
  await expect(page.getByRole('button', { name: 'Try the demo capture' })).toBeVisible()
  await expect(page.getByRole('navigation')).not.toContainText('Freight')

  await app.cli('sessions', 'import', DEMO_CAPTURE, '--name', 'From a terminal')
  await page.evaluate(() => window.dispatchEvent(new Event('focus')))
  await expect(page.getByRole('navigation')).toContainText('From a terminal')
})
