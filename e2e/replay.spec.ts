import { join } from 'node:path'
import type { Page } from '@playwright/test'
import { checkScreen, dropFiles, expect, test } from './support/app'
import { launchBrowser } from './support/browser'
import { startChores } from './support/chores-app'
import { writePets } from './support/review-files'

async function useChores(tab: Page, url: string) {
  await tab.goto(url)
  await expect(tab.locator('h1, li, p')).toHaveText([
    'crew=blue',
    'Scrub the deck',
    'Fair wind',
    'High water',
  ])
  await tab.getByRole('button').click()
  await expect(tab.locator('li')).toHaveText(['Scrub the deck', 'Mend the nets'])
}

test('an application that was recorded in Chromium and stopped runs from its replay', async ({ app }) => {
  const { page } = app
  const [browser, chores] = [await launchBrowser(), await startChores()]
  try {
    const har = join(app.env.HOME, 'chores.har')
    const recording = await browser.newContext({ recordHar: { path: har } })
    await useChores(await recording.newPage(), chores.url)
    await recording.close()
    chores.stop()

    await dropFiles(page, [har])
    await page.getByRole('tab', { name: 'Server' }).click()
    await expect(page.getByRole('button', { name: 'Replay the traffic' })).toBeVisible()
    await checkScreen(page, 'replay-stopped')
    await page.getByRole('button', { name: 'Replay', exact: true }).click()
    await expect(page.getByText('Waiting for requests')).toBeVisible()
    await checkScreen(page, 'replay-empty')
    const url = (await page.getByText(/^http:\/\/127\.0\.0\.1:\d+$/).textContent())!

    const tab = await browser.newPage()
    const origins = new Set<string>()
    tab.on('request', (request) => origins.add(new URL(request.url()).origin))
    await useChores(tab, url)
    await tab.reload()
    await expect(tab.locator('li, #tide')).toHaveText(['Scrub the deck', 'Mend the nets', 'High water'])
    expect([...origins]).toEqual([url])
    await tab.close()

    await page.getByLabel('Validate requests').check()
    const invalid = { method: 'POST', body: '{"title":7}' }
    await expect.poll(async () => (await fetch(`${url}/chores`, invalid)).status).toBe(400)
    await page.getByLabel('Fallback').fill('ftp://127.0.0.1')
    await page.keyboard.press('Enter')
    await expect(page.getByRole('alert')).toContainText('must start with http://')
    await page.getByLabel('Fallback').fill(chores.url)
    await page.keyboard.press('Enter')
    await expect.poll(async () => (await fetch(`${url}/new`)).status).toBe(502)
    const log = page.getByRole('grid', { name: 'Requests to the mock' })
    await expect(log).toContainText(/Refused.*The request breaks POST \/chores.*The fallback failed/)
    await page.getByRole('tabpanel', { name: 'Server' }).getByRole('searchbox').fill('chores')
    await log.getByText('after POST /chores').first().click()
    await expect(page.getByRole('button', { name: 'Show the recorded exchange' })).toBeVisible()
    await checkScreen(page, 'replay-log')

    await page.getByRole('button', { name: 'Start over' }).click()
    await expect(page.getByText('Waiting for requests')).toBeVisible()
    expect(await (await fetch(`${url}/chores`)).json()).toHaveLength(1)
    await page.getByRole('button', { name: 'Stop Replay' }).click()
    await expect(page.getByRole('button', { name: 'Replay the traffic' })).toBeVisible()

    await dropFiles(page, [writePets(app.env.HOME).spec], page.getByRole('navigation').first())
    await expect(page.getByRole('heading', { name: 'pets', exact: true })).toBeVisible()
    await page.getByRole('button', { name: 'Replay', exact: true }).click()
    await expect(page.getByText('A schema-only capture keeps shapes and no bodies')).toBeVisible()
    await checkScreen(page, 'replay-no-bodies')
  } finally {
    chores.stop()
    await browser.close()
  }
})
