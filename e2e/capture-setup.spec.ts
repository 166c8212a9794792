import { writeFileSync } from 'node:fs'
import { request } from 'node:http'
import { once } from 'node:events'
import { join } from 'node:path'
import { connect } from 'node:tls'
import type { Locator } from '@playwright/test'
import jsQR from 'jsqr'
import { startApi } from '../main/capture/testing/api-server'
import { harEntry, harText, saveIn } from '../main/traffic/testing/samples'
import { checkScreen, dropFiles, expect, test } from './support/app'

/** Reads a QR code from the pixels on the screen, as a camera would. */
async function scan(code: Locator) {
  const png = [...(await code.screenshot())]
  const { pixels, width, height } = await code.page().evaluate(async (bytes) => {
    const image = await createImageBitmap(new Blob([new Uint8Array(bytes)]))
    const canvas = new OffscreenCanvas(image.width, image.height).getContext('2d')!
    canvas.drawImage(image, 0, 0)
    const { data } = canvas.getImageData(0, 0, image.width, image.height)
    return { pixels: data.join(), width: image.width, height: image.height }
  }, png)
  return jsQR(Uint8ClampedArray.from(pixels.split(','), Number), width, height)!.data
}

test('a phone is set up from the QR code, and certificate failures are mended while recording', async ({
  app,
  folder,
}) => {
  const { page } = app
  const [own, other] = [await startApi({ tls: 'h2' }), await startApi({ tls: 'h2' })]
  const button = (name: string) => page.getByRole('button', { name, exact: true })
  try {
    await page.getByRole('button', { name: /Record live traffic/ }).click()
    await page.getByRole('radio', { name: 'A browser or program' }).click()
    await page.getByLabel('Proxy port').fill('')
    await button('Start recording').click()
    await page.getByRole('radio', { name: 'Phone' }).click()
    await checkScreen(page, 'phone-closed')
    await button('Let a phone connect…').click()
    await page.getByLabel('Proxy port').fill('')
    await page.getByLabel('Listen on').fill('127.0.0.1')
    await checkScreen(page, 'phone-start')
    await button('Start recording').click()
    await expect(page.getByRole('dialog')).toBeHidden()
    const link = new URL(await scan(page.getByRole('img', { name: 'QR code of the setup page' })))
    await checkScreen(page, 'phone-code')
    const [, password] = /Password<dd>(\w+)/.exec(await (await fetch(link)).text())!
    await expect(page.getByText(password, { exact: true })).toBeVisible()

    const headers = { 'Proxy-Authorization': `Basic ${btoa(`wharf:${password}`)}` }
    const statusOf = async ({ url }: typeof own, options = { headers } as object) => {
      const [response] = await once(
        request(link.origin, { path: `${url}/users/1`, ...options }).end(),
        'response',
      )
      return response.resume().statusCode
    }
    const handshake = async () => {
      const [, socket] = await once(
        request(link.origin, { method: 'CONNECT', path: own.host, headers }).end(),
        'connect',
      )
      const secure = connect({ socket, host: '127.0.0.1', ca: own.ca })
      await once(secure, 'secureConnect').finally(() => secure.destroy())
    }
    expect([await statusOf(own, {}), await statusOf(own)]).toEqual([407, 502])
    writeFileSync(join(folder, 'ca.pem'), own.ca!)
    await app.answerFileDialogs(join(folder, 'ca.pem'))
    await button('Choose its CA file…').click()
    await expect(page.getByText('This session trusts that authority.')).toBeVisible()
    expect([await statusOf(own), await statusOf(other)]).toEqual([200, 502])
    await expect(handshake()).rejects.toThrow('certificate')
    await expect(page.getByText(`A client refused Wharf’s certificate for ${own.host}`)).toBeVisible()
    await checkScreen(page, 'certificate-failures')

    await button('Skip the check…').click()
    await checkScreen(page, 'certificate-skip')
    await button('Skip the check').click()
    await expect(page.getByText('Unverified', { exact: true })).toBeVisible()
    expect(await statusOf(other)).toBe(200)
    await button('Pass the host through').click()
    await expect(page.getByText('passes through untouched')).toBeVisible()
    await handshake()
  } finally {
    await Promise.all([own.close(), other.close()])
  }
})

test.describe('in a browser', () => {
  test.use({ host: 'browser' })

  test('a chosen authority outlives a restart, and nothing stops or is left out without a word', async ({
    app,
    folder,
  }) => {
    let { page } = app
    const api = await startApi({ tls: 'h2' })
    const record = async () => {
      await page.getByRole('button', { name: 'Start recording' }).click()
      const url = await page
        .getByRole('region', { name: 'Capture', exact: true })
        .getByRole('code')
        .innerText()
      expect((await fetch(`${url}/users/1`)).status).toBe(200)
      await expect(page.getByRole('main').getByText('stopped at its limit of 1 exchange')).toBeVisible()
    }
    try {
      await dropFiles(page, [saveIn(folder, 'shop.har', harText([harEntry('/orders')]))])
      await page.getByRole('button', { name: 'Record…' }).click()
      await expect(page.getByRole('radio', { name: /Keep exchanges/ })).toBeChecked()
      await page.getByRole('radio', { name: /Schema only/ }).check()
      await page.getByLabel('API address').fill(api.url)
      await page.getByLabel('Proxy port').fill('')
      await page.getByRole('button', { name: 'More options' }).click()
      await page.getByLabel('Stop after').fill('1')
      await app.answerFileDialogs(saveIn(folder, 'ca.pem', api.ca!))
      await page.getByLabel('Further certificate authority').press('Tab')
      await page.keyboard.press('Enter')
      await expect(page.getByLabel('Further certificate authority')).toHaveValue(/ca\.pem$/)
      await record()
      await checkScreen(page, 'capture-limit')

      page = await app.restart()
      await page.getByRole('button', { name: 'Record…' }).click()
      await record()
      await page.getByRole('button', { name: 'Session actions' }).click()
      await page.getByRole('menuitem', { name: 'Export traffic…' }).click()
      await expect(page.getByRole('dialog')).toContainText('2 exchanges were recorded schema-only')
      await checkScreen(page, 'export-unstored')
    } finally {
      await api.close()
    }
  })
})
