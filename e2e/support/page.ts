import { createRequire } from 'node:module'
import { join } from 'node:path'
import { expect, type Locator, type Page } from '@playwright/test'
import { PROJECT } from './runtime.js'

export const DEMO_CAPTURE = join(PROJECT, 'resources/demo-capture.har')

/**
 * A real drop, as from a file manager: on `target`, or in the middle of the window. It is let go on arrival,
 * with no `dragover` between, as when a screen is redrawn under the pointer.
 */
export async function dropFiles(page: Page, files: string[], target: Locator = page.getByRole('main')) {
  const { x, y, width, height } = (await target.boundingBox())!
  const devTools = await page.context().newCDPSession(page)
  const drag = { x: x + width / 2, y: y + height / 2, data: { items: [], files, dragOperationsMask: 1 } }
  await devTools.send('Input.dispatchDragEvent', { type: 'dragEnter', ...drag, x: 1, y: 1 })
  await devTools.send('Input.dispatchDragEvent', { type: 'drop', ...drag })
  await devTools.detach()
}

/** Fails on anything that axe rates serious in our own components. */
export async function expectAccessible(page: Page) {
  await page.evaluate(createRequire(import.meta.url)('axe-core').source)
  const faults = await page.evaluate(async () => {
    // Colours are judged at rest, not half way through a fade.
    const fades = document.getAnimations().filter(({ effect }) => effect?.getTiming().iterations === 1)
    await Promise.allSettled(fades.map(({ finished }) => finished))
    const { violations } = await (window as any).axe.run(
      { exclude: ['.monaco-editor', '.monaco-diff-editor', '.swagger-ui'] },
      { resultTypes: ['violations'], preload: false },
    )
    return violations
      .filter(({ impact }) => impact === 'serious' || impact === 'critical')
      .flatMap(({ id, nodes }) =>
        nodes.slice(0, 3).map((node) => `${id}: ${node.html.slice(0, 200)} ${node.failureSummary}`),
      )
  })
  expect(faults).toEqual([])
}

/**
 * Marks a screen worth looking at, and checks that it is accessible. With SCREENSHOTS set to a folder,
 * it also saves the screen there, in light and dark.
 */
export async function checkScreen(page: Page, name: string) {
  const folder = process.env.SCREENSHOTS
  for (const colorScheme of folder ? (['dark', 'light'] as const) : []) {
    await page.emulateMedia({ colorScheme })
    await expect(page.locator('html')).toHaveAttribute('data-theme', colorScheme)
    await page.screenshot({ path: join(folder!, `${name}-${colorScheme}.png`), animations: 'disabled' })
    if (colorScheme === 'dark') await expectAccessible(page)
  }
  await expectAccessible(page)
}
