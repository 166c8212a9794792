import { createServer, type RequestListener } from 'node:http'
import { inspect } from 'node:util'
import { describe, expect, it, onTestFinished } from 'vitest'
import type { Settings } from '../../../../shared/storage'
import { listen } from '../../../base/listen'
import { openStorage } from '../../locations'

const SECRET = 'ZQXJKVsecret'
const OAUTH = { client_id: 'id', client_secret: SECRET, refresh_token: SECRET }

/** A storage whose endpoint signs anyone in, and then answers as it is told. */
async function behind(answer: RequestListener, type: string, settings: Settings) {
  const server = createServer((request, response) => {
    request.resume()
    if (request.url !== '/token') return answer(request, response)
    response.end(JSON.stringify({ access_token: SECRET, expires_in: 3600 }))
  })
  const endpoint = `http://127.0.0.1:${await listen(server, 0)}`
  const storage = await openStorage(
    type,
    { ...settings, endpoint },
    { retry: { attempts: 1, firstDelayMs: 1 } },
  )
  onTestFinished(() => storage.close().finally(() => server.close()))
  return storage
}

describe.each([
  ['azure', { container: 'box', sas_token: `sv=1&sig=${SECRET}` }],
  ['azure', { container: 'box', account: 'mine', account_key: SECRET }],
  ['gcs', { bucket: 'box', ...OAUTH }],
  ['drive', OAUTH],
])('%s at an endpoint that is not the service', (type, settings) => {
  it('takes no redirect for success, and follows none', async () => {
    const paths: string[] = []
    const storage = await behind(
      ({ url }, response) => {
        paths.push(url!)
        response.writeHead(308, { location: `/moved${url}` }).end()
      },
      type,
      settings,
    )
    await expect(storage.write('a', 'content')).rejects.toThrow('redirects')
    await expect(storage.remove('a')).rejects.toThrow('redirects')
    expect(paths.join()).not.toContain('/moved')
  })

  it('takes no web page for a stored file', async () => {
    const storage = await behind((_request, response) => response.end('<p>Welcome</p>'), type, settings)
    await expect(storage.write('a', 'content')).rejects.toThrow('check the endpoint')
  })

  it('keeps its secrets out of errors and addresses', async () => {
    const answers: RequestListener[] = [
      ({ socket }) => socket.destroy(),
      ({ url, headers }, response) => response.writeHead(403).end(`<p>${url} ${headers.authorization}</p>`),
      ({ url }, response) => response.writeHead(302, { location: url }).end(),
    ]
    for (const answer of answers) {
      const storage = await behind(answer, type, settings)
      const error = await storage.list().catch((thrown) => thrown)
      expect(error).toBeInstanceOf(Error)
      expect(inspect([error, storage.location, storage.address('a')], { depth: 9 })).not.toContain(SECRET)
    }
  })
})
