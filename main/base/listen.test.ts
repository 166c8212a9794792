import { createServer } from 'node:net'
import { expect, onTestFinished, test } from 'vitest'
import { listen } from './listen'

test.each([undefined, ''])('with the host %j, a server listens on loopback alone', async (host) => {
  const server = createServer()
  onTestFinished(() => void server.close())
  await listen(server, 0, host)
  expect(server.address()).toMatchObject({ address: '127.0.0.1' })
})
