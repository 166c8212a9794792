import { mkdtempSync, realpathSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { test as base, expect } from '@playwright/test'
import { BrowserApp } from './browser-app'
import { CLI, WharfApp } from './wharf-app'

export { checkScreen, DEMO_CAPTURE, dropFiles } from './page'
export { CLI, expect, WharfApp }

export const test = base.extend<{ host: 'desktop' | 'browser'; folder: string; app: WharfApp }>({
  host: [process.env.E2E_HOST === 'browser' ? 'browser' : 'desktop', { option: true }],
  // oxlint-disable-next-line no-empty-pattern -- Playwright reads a fixture's needs from this pattern.
  async folder({}, provide) {
    const folder = realpathSync(mkdtempSync(join(tmpdir(), 'wharf-e2e-')))
    await provide(folder)
    rmSync(folder, { recursive: true, force: true, maxRetries: 3 })
  },
  async app({ folder, host }, provide) {
    const app = host === 'browser' ? new BrowserApp(folder) : new WharfApp(folder)
    await app.start()
    await provide(app)
    if (!app.page.isClosed()) {
      if (test.info().status !== test.info().expectedStatus)
        await app.page.screenshot({ path: test.info().outputPath('failure.png') })
      await app.quit()
    }
    expect(app.faults).toEqual([])
  },
})
