// Kills a capture in the middle of traffic, and works out how much of its end is missing.
import { once } from 'node:events'
import { Agent, get } from 'node:http'
import { setTimeout as sleep } from 'node:timers/promises'

const TRAFFIC_MS = 3000

/** In milliseconds. Exchanges are stored in the order they end, so the count says which was the first lost. */
export async function measureLoss(proxy, { clients, pauseMs }, countSamples) {
  const agent = new Agent({ keepAlive: true })
  const answeredAt = []
  async function client() {
    for (;;) {
      const request = get(`${proxy.url}/teams/42/users`, { agent }).on('error', () => {})
      const [response] = await once(request, 'response')
      await once(response.resume(), 'end')
      answeredAt.push(performance.now())
      if (pauseMs > 0) await sleep(pauseMs)
    }
  }
  // Each client ends with the failure that the kill causes.
  const traffic = Promise.allSettled(Array.from({ length: clients }, client))
  await sleep(TRAFFIC_MS + Math.random() * 1000)
  const killedAt = performance.now()
  await Promise.all([proxy.stop('SIGKILL'), traffic])
  agent.destroy()
  return Math.max(0, killedAt - (answeredAt[await countSamples()] ?? killedAt))
}
