import { request as httpRequest } from 'node:http'
import { text as readText } from 'node:stream/consumers'
import { chromium } from '@playwright/test'

/**
 * Gives `call('PUT /path', body, headers)`, which sends only the headers that a script would. An object goes
 * as JSON, and a header set to null is left out. Its result has the status, the headers and the parsed body.
 */
export function scriptClient(origin) {
  async function call(line, body, extraHeaders) {
    const [method, path] = line.split(' ')
    const isJson = typeof body === 'object' && !Buffer.isBuffer(body)
    const payload = isJson ? JSON.stringify(body) : body
    const headers = Object.entries({
      'User-Agent': 'bench/1.0',
      Accept: '*/*',
      'Content-Type': isJson ? 'application/json' : payload && 'text/plain',
      'Content-Length': payload && Buffer.byteLength(payload),
      ...call.headers,
      ...extraHeaders,
    }).filter(([, value]) => value)
    const response = await new Promise((resolve, reject) =>
      httpRequest(origin + path, { method, headers: Object.fromEntries(headers) }, resolve)
        .on('error', reject)
        .end(payload),
    )
    const text = await readText(response)
    const parsed = text && /json/.test(response.headers['content-type']) ? JSON.parse(text) : text
    return { status: response.statusCode, headers: response.headers, body: parsed }
  }
  return call
}

/** Gives `work` a page of Chromium that can reach `origin` and nothing else. */
export async function browse(executablePath, origin, work) {
  const browser = await chromium.launch({
    executablePath,
    args: ['--disable-gpu', '--disable-quic', '--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1'],
  })
  try {
    const page = await browser.newPage({ baseURL: origin, locale: 'en-US' })
    page.setDefaultTimeout(90_000)
    await page.context().route(
      (url) => url.origin !== origin,
      (route) => route.abort(),
    )
    /** Opens a screen, and stays as long as a reader would. */
    const visit = async (path, milliseconds = 2000) => {
      await page.goto(path)
      await page.waitForTimeout(milliseconds)
    }
    await work(visit, page)
  } finally {
    await browser.close()
  }
}

export function basicAuth(user, password) {
  return `Basic ${btoa(`${user}:${password}`)}`
}
