import { writeFileSync } from 'node:fs'
import { createServer } from 'node:http'
import { createServer as createSecureServer } from 'node:https'
import { connect } from 'node:net'
import { join } from 'node:path'
import { expect, it, onTestFinished } from 'vitest'
import { listen } from '../base/listen'
import { createAuthorityIdentity, createHostIdentity } from '../capture/proxy/certificates'
import { wharf } from '../testing/cli'
import { tempFolder } from '../testing/temp'

it('reaches S3 through HTTPS_PROXY, and never takes its refusal for a missing file', async () => {
  const authority = await createAuthorityIdentity()
  const store = createSecureServer(await createHostIdentity(authority, 'store.test'), (request, response) =>
    response.writeHead(200, { etag: '"1"', 'content-length': 9 }).end(request.url!.slice(0, 9)),
  )
  const storePort = await listen(store, 0)
  const asked: string[] = []
  const proxy = createServer().on('connect', ({ url, headers }, client) => {
    asked.push(url!)
    client.on('error', () => {})
    if (headers['proxy-authorization'] !== `Basic ${btoa('me:p@ss')}`)
      return void client.end('HTTP/1.1 404 Not Found\r\n\r\n')
    client.write('HTTP/1.1 200 OK\r\n\r\n')
    client.pipe(connect(storePort, '127.0.0.1').on('error', () => {})).pipe(client)
  })
  const proxyPort = await listen(proxy, 0)
  onTestFinished(() => [store, proxy].forEach((server) => server.close()))
  const trusted = join(tempFolder(), 'authority.pem')
  writeFileSync(trusted, authority.cert)
  const run = (user: string, ...args: string[]) =>
    wharf(args, {
      env: {
        https_proxy: `http://${user}@127.0.0.1:${proxyPort}`,
        no_proxy: 'other.test',
        NODE_EXTRA_CA_CERTS: trusted,
        AWS_ENDPOINT_URL_S3: 'https://store.test',
        AWS_ACCESS_KEY_ID: 'key',
        AWS_SECRET_ACCESS_KEY: 'secret',
        HOME: tempFolder(),
      },
    })

  expect(await run('me:p%40ss', 'cat', 's3://bucket/a')).toMatchObject({ code: 0, stdout: '/bucket/a' })
  expect(await run('me:wrong', 'rm', '-f', 's3://bucket/a')).toMatchObject({
    code: 1,
    stderr: `wharf: s3://bucket/a: the proxy 127.0.0.1:${proxyPort} answered 404 when asked for store.test:443\n`,
  })
  expect([...new Set(asked)]).toEqual(['store.test:443'])
})
