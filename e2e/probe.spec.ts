import { writeFileSync } from 'node:fs'
import { createServer } from 'node:http'
import type { AddressInfo } from 'node:net'
import { join } from 'node:path'
import { json } from 'node:stream/consumers'
import { checkScreen, dropFiles, expect, test } from './support/app'

/** It needs a pet's `age`, but not its `name`, and breaks on a null `name`. While `held`, it answers no create. */
async function startShop() {
  const shop = { pets: new Set<number>(), requests: 0, held: undefined as Promise<void> | undefined }
  const server = createServer(async (request, response) => {
    const answer = (status: number, body?: object) =>
      void response.writeHead(status, { 'Content-Type': 'application/json' }).end(JSON.stringify(body))
    const id = 100 + shop.requests++
    if (request.method === 'DELETE')
      return answer(shop.pets.delete(Number(request.url!.split('/').at(-1))) ? 204 : 404)
    const pet: any = await json(request).catch(() => ({}))
    await shop.held
    if (pet.name === null) return answer(500, { message: 'Oops' })
    if (!pet.age) return answer(422, { message: 'No age' })
    shop.pets.add(id)
    answer(201, { id, ...pet })
  })
  await new Promise<void>((resolve) => server.listen(0, '127.0.0.1', resolve).unref())
  return Object.assign(shop, { url: `http://127.0.0.1:${(server.address() as AddressInfo).port}` })
}

test('the server is asked after the plan is shown, and its answers replace guesses', async ({
  app: { page },
  folder,
}) => {
  const shop = await startShop()
  const content = (body: object) => ({ mimeType: 'application/json', text: JSON.stringify(body) })
  const entries = [
    { name: 'Rex', age: 3, colour: 'brown' },
    { name: 'Tom', age: 5 },
  ].flatMap((pet, index) => [
    {
      request: { method: 'POST', url: `${shop.url}/pets`, headers: [], postData: content(pet) },
      response: { status: 201, headers: [], content: content({ id: index + 1, ...pet }) },
    },
    {
      request: { method: 'DELETE', url: `${shop.url}/pets/${index + 1}`, headers: [] },
      response: { status: 204, headers: [], content: {} },
    },
  ])
  writeFileSync(join(folder, 'shop.har'), JSON.stringify({ log: { entries } }))
  await dropFiles(page, [join(folder, 'shop.har')])
  await page.getByRole('tab', { name: 'Endpoints' }).click()
  await page.getByRole('treegrid', { name: 'Endpoints', exact: true }).getByText('POST').click()
  const inputs = page.getByRole('region', { name: 'Inputs' })
  await expect(inputs).toContainText(/namerequired guessed.*colouroptional seen/)

  await inputs.getByRole('button', { name: 'Check with the server' }).click()
  const dialog = page.getByRole('dialog')
  await dialog.getByLabel('Server', { exact: true }).fill(shop.url)
  await dialog.getByLabel('Allow writes').check()
  await expect(dialog).toContainText('Use a server that can be thrown away')
  await checkScreen(page, 'probe-form')
  await dialog.getByRole('button', { name: 'Show the plan' }).click()
  await expect(dialog).toContainText('without age')
  await checkScreen(page, 'probe-plan')
  expect(shop.requests).toBe(0)

  await dialog.getByRole('button', { name: /^Send/ }).click()
  await expect(dialog).toContainText('age: required')
  await expect(dialog.getByRole('region', { name: 'Likely bugs of the server' })).toContainText(
    'with null for name',
  )
  await checkScreen(page, 'probe-result')
  await dialog.getByRole('button', { name: 'Close' }).click()
  await expect(inputs).toContainText(/nameoptional proved.*agerequired proved/)
  await checkScreen(page, 'probe-claims')

  // A cancel waits for the create that is under way, and then removes it.
  let release!: () => void
  shop.held = new Promise((resolve) => (release = resolve))
  const before = shop.requests
  await page.getByRole('button', { name: 'Session actions' }).click()
  await page.getByRole('menuitem', { name: 'Check with the server…' }).click()
  await dialog.getByLabel('Allow writes').check()
  await dialog.getByRole('button', { name: 'Show the plan' }).click()
  await dialog.getByRole('button', { name: /^Send/ }).click()
  await expect.poll(() => shop.requests).toBe(before + 1)
  await dialog.getByRole('button', { name: 'Cancel' }).click()
  await expect(dialog).toContainText('Stopping')
  await checkScreen(page, 'probe-stopping')
  release()
  await expect(dialog).toContainText(/Cancelled\..*Removed the \d+ resource/)
  expect(shop.pets.size).toBe(0)
})
