import { expect, type Locator } from '@playwright/test'

const MOST_PRESSES = 60

/** Presses Tab, or another key, until `target` has the focus. It fails if the key never leads there. */
export async function tabTo(target: Locator, key = 'Tab') {
  await target.waitFor()
  for (let presses = 0; presses < MOST_PRESSES; presses++) {
    if (await target.evaluate((element) => element === document.activeElement)) return
    await target.page().keyboard.press(key)
  }
  await expect(target).toBeFocused({ timeout: 1 })
}
