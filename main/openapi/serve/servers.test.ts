import { get } from 'node:http'
import { describe, expect, onTestFinished, test } from 'vitest'
import { startMock } from '../mock/server'
import { documentOf, ok, string } from '../testing/documents'
import { serveDocs } from './server'

const MARKUP = '</title><script>alert(1)</script>'
const document = documentOf(
  { '/': { get: { responses: ok(string) } } },
  {
    info: { title: MARKUP, version: '1', description: `${MARKUP} ![a](https://a.test/a.png)` },
    servers: [{ url: 'https://api.test' }, { url: "https://b.test; script-src 'unsafe-inline'" }],
  },
)

/** Unlike `fetch`, it sends the path and the host as they are given. */
const statusOf = (url: string, options: object) =>
  new Promise((resolve) => get(url, options, (response) => resolve(response.resume().statusCode)))

describe.each([
  ['the mock', startMock],
  ['the documentation', serveDocs],
])('%s', (_name, start) => {
  test.each(['127.0.0.1', ''])('on the host "%s" answers only under a name of this machine', async (host) => {
    const { url, close } = await start(document, { host })
    onTestFinished(close)
    const names = ['localhost:1', '[::1]:1', 'other.test', 'localhost.other.test', '127.0.0.1.other.test']
    const statuses = await Promise.all(names.map((name) => statusOf(url, { headers: { host: name } })))
    expect(statuses).toEqual([200, 200, 403, 403, 403])
  })

  test('reads no file, whatever the path', async () => {
    const { url, close } = await start(document)
    onTestFinished(close)
    for (const path of [
      '/../package.json',
      '/%2e%2e/package.json',
      '/..%5cpackage.json',
      '//package.json',
      '/%',
    ])
      expect(await statusOf(url, { path })).toBe(404)
  })
})

test('markup in a description reaches neither the page nor its policy', async () => {
  const { url, close } = await serveDocs(document)
  onTestFinished(close)
  const page = await fetch(url)
  expect(await page.text()).not.toContain('<script>alert')
  expect(page.headers.get('content-security-policy')).toMatch(
    /script-src 'self';.*connect-src 'self' https:\/\/api.test;/,
  )
  const shown: any = await (await fetch(`${url}/shown.json`)).json()
  expect(shown.info.description).not.toMatch(/<[/a-z]|!\[/)
})

test('"Try it out" may reach a server with any mix of its variables', async () => {
  const oneOf = (...values: string[]) => ({ default: values[0], enum: values })
  const variables = { region: oneOf('eu', 'us'), stage: oneOf('live', 'beta'), tenant: { default: 'demo' } }
  const servers = [
    { url: 'https://api.{region}.{stage}.test/v1', variables },
    { url: 'https://{tenant}.{region}.test', variables },
  ]
  const { url, close } = await serveDocs(documentOf({}, { servers }))
  onTestFinished(close)
  const policy = (await fetch(url)).headers.get('content-security-policy')!
  expect(/connect-src 'self' (.*?);/.exec(policy)![1].replaceAll('https://', '').split(' ')).toEqual([
    'api.eu.live.test',
    'api.eu.beta.test',
    'api.us.live.test',
    'api.us.beta.test',
    'demo.eu.test',
    'demo.us.test',
    '*.eu.test',
    '*.us.test',
  ])
})
