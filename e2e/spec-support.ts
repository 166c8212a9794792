import { writeFileSync } from 'node:fs'
import { join } from 'node:path'
import type { Page } from '@playwright/test'
import { dropFiles, expect, type WharfApp } from './support/app'

type Call = [method: string, path: string, response: unknown, status?: number]

export function writeCapture(folder: string, name: string, calls: Call[], origin = 'https://api.zoo.test') {
  const entries = calls.map(([method, path, response, status = 200], index) => ({
    startedDateTime: new Date(1_700_000_000_000 + index).toISOString(),
    request: { method, url: origin + path, headers: [] },
    response: {
      status,
      headers: [{ name: 'Content-Type', value: 'application/json' }],
      content: { mimeType: 'application/json', text: JSON.stringify(response) },
    },
  }))
  writeFileSync(join(folder, name), JSON.stringify({ log: { version: '1.2', entries } }))
  return join(folder, name)
}

export async function openSpecTab(page: Page, capture: string) {
  await dropFiles(page, [capture])
  await page.getByRole('tab', { name: 'Spec' }).click()
  await expect(editorOf(page)).toContainText('openapi')
}

export async function addTraffic(app: WharfApp, capture: string) {
  await app.answerFileDialogs(capture)
  await app.page.getByRole('button', { name: 'Session actions' }).click()
  await app.page.getByRole('menuitem', { name: 'Add files…' }).click()
}

export function editorOf(page: Page) {
  return page.locator('.spec-editor .view-lines').first()
}

/** What the engine has stored, without making it merge anything. */
export async function storedText(page: Page): Promise<string> {
  return page.evaluate(async () => {
    const args = { sessionId: JSON.parse(localStorage.route).state.route.id, revision: -1, text: '' }
    const answer =
      (window as any).wharf?.call('spec:write', args) ??
      (await fetch('call?name=spec:write', { method: 'POST', body: JSON.stringify(args) })).json()
    return (await answer).value?.text
  })
}

export function expectText(page: Page) {
  return expect.poll(() => storedText(page), { timeout: 30_000 })
}

/** Selects the next place with this text, as a user would with Find. */
export async function select(page: Page, text: string) {
  await page.locator('.spec-editor').click({ position: { x: 150, y: 100 } })
  await page.keyboard.press('Control+Home')
  await page.keyboard.press('Control+f')
  await page.locator('.spec-editor').getByRole('textbox', { name: 'Find', exact: true }).fill(text)
  await expect(page.locator('.spec-editor .matchesCount')).toHaveText(/^1 of/)
  // The first Escape may only close a tooltip.
  await expect(async () => {
    if (await page.locator('.find-widget.visible').count()) await page.keyboard.press('Escape')
    await expect(page.locator('.find-widget.visible')).toHaveCount(0, { timeout: 2000 })
  }).toPass()
}

export async function replace(page: Page, text: string, replacement: string) {
  await select(page, text)
  await page.keyboard.insertText(replacement)
  await page.keyboard.press('Escape')
}
