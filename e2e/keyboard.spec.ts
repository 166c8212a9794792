import { writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { checkScreen, dropFiles, expect, test } from './support/app'

for (const host of ['desktop', 'browser'] as const) {
  test.describe(host, () => {
    test.use({ host })

    test('the focus follows a change of screen, and reaches the sidebar and the messages', async ({
      app: { page },
      folder,
    }) => {
      const { keyboard } = page
      const exchanges = page.getByRole('grid', { name: 'Exchanges' })
      const messages = page.getByRole('region', { name: 'Messages' })
      await keyboard.press('ControlOrMeta+Shift+p')
      await keyboard.type('demo\n')
      await expect(messages).toContainText('Imported 45 exchanges.')
      await keyboard.press('ControlOrMeta+Shift+m')
      await expect(messages).toBeEmpty({ timeout: 5000 })
      await expect(exchanges).toBeFocused()
      await keyboard.press('j')
      await keyboard.press('Shift+J')
      await expect(exchanges.getByRole('row', { selected: true })).toHaveCount(2)
      await keyboard.press('ControlOrMeta+2')
      await expect(page.getByRole('treegrid', { name: 'Endpoints' })).toBeFocused()
      await keyboard.press('ControlOrMeta+1')
      await expect(exchanges).toBeFocused()

      const session = page.getByRole('navigation').getByRole('button', { name: /Demo capture/ })
      await keyboard.press('ControlOrMeta+Shift+F6')
      await expect(session).toBeFocused()
      await keyboard.press('ArrowRight')
      await expect(exchanges).toBeFocused()

      writeFileSync(join(folder, 'cut.har'), '{"log": {"entries": [')
      await dropFiles(page, [join(folder, 'cut.har')])
      await expect(messages.getByRole('alert')).toContainText('cut.har')
      await checkScreen(page, `message-${host}`)
      await keyboard.press('ControlOrMeta+F6')
      await expect(messages.getByRole('button').first()).toBeFocused()
      await keyboard.press('Escape')
      await expect(messages).toBeEmpty()
      await expect(exchanges).toBeFocused()
    })
  })
}
