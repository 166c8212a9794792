import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { readFileSync } from 'node:fs'
import { createServer } from 'node:http'
import type { AddressInfo } from 'node:net'
import { join } from 'node:path'
import { DEMO_CAPTURE, dropFiles, expect, test } from './support/app'
import { launchBrowser } from './support/browser'
import { PROJECT } from './support/runtime.js'

test('without a display, the launcher says so and serves the same interface to a browser', async ({
  folder,
}) => {
  test.skip(process.platform !== 'linux', 'Only Linux can be without a display.')
  const browser = await launchBrowser()
  const launcher = spawn(process.execPath, [join(PROJECT, 'dist/node/launch.cjs'), '--port', '0'], {
    env: { ...process.env, DISPLAY: '', WAYLAND_DISPLAY: '', WHARF_HOME: folder },
  })
  try {
    const [[address], [explanation]] = await Promise.all([
      once(launcher.stdout, 'data'),
      once(launcher.stderr, 'data'),
    ])
    expect(String(explanation)).toMatch(
      /^There is no display, so Wharf serves its interface to a browser instead\.\n/,
    )

    const page = await browser.newPage()
    const origins = new Set<string>()
    page.on(
      'request',
      (request) => request.url().startsWith('http') && origins.add(new URL(request.url()).origin),
    )
    await page.goto(String(address))
    await dropFiles(page, [DEMO_CAPTURE])
    await expect(page.getByRole('grid', { name: 'Exchanges' })).toContainText('/v1/tokens')

    await page.getByRole('tab', { name: 'Spec' }).click()
    await expect(page.locator('.swagger-ui').first()).toContainText('/shipments/{shipmentId}')
    const downloading = page.waitForEvent('download')
    await page.keyboard.press('ControlOrMeta+s')
    await page.getByRole('dialog').getByRole('button', { name: 'Save…' }).click()
    expect(readFileSync(await (await downloading).path(), 'utf8')).toContain('/shipments/{shipmentId}')
    expect([...origins]).toEqual([new URL(String(address)).origin])

    launcher.kill('SIGINT')
    await expect(page.getByRole('alert').first()).toContainText('Wharf cannot be reached')
  } finally {
    launcher.kill()
    await browser.close()
  }
})

test.describe('in a browser', () => {
  test.use({ host: 'browser' })

  test('waiting for work holds none of the few connections that a browser allows', async ({
    app: { page },
  }) => {
    const silent = createServer().listen(0, '127.0.0.1')
    await once(silent, 'listening')
    await page.getByRole('button', { name: 'Try the demo capture' }).click()
    await expect(page.getByText('Imported 45 exchanges.')).toBeVisible()
    const waits: string[] = []
    page.on('request', (request) => request.url().includes('jobs%3Await') && waits.push(request.url()))

    await page.getByRole('grid', { name: 'Exchanges' }).getByText('/v1/tokens').click()
    await page.keyboard.press('r')
    await page
      .getByRole('textbox', { name: 'URL' })
      .fill(`http://127.0.0.1:${(silent.address() as AddressInfo).port}/`)
    const arrived = once(silent, 'request')
    await page.keyboard.press('Enter')
    const [, response] = await arrived
    await expect(page.locator('.job-status')).toBeVisible()
    expect(waits).toEqual([])

    response.end('at last')
    await expect(page.getByRole('region', { name: 'Response body' })).toContainText('at last')
    expect(waits).toHaveLength(1)
    silent.close().closeAllConnections()
  })
})
