import type { Worker } from 'node:worker_threads'
import { expect, onTestFinished, test } from 'vitest'
import { call, harFile } from '../inference/testing/traffic'
import { testEngine } from '../testing/engine'

async function engineWithTraffic() {
  const threads: Worker[] = []
  const remember = (worker: Worker) => threads.push(worker)
  process.on('worker', remember)
  onTestFinished(() => void process.off('worker', remember))
  const engine = testEngine()
  const { sessionId } = await engine.runJob('imports:start', {
    locations: [harFile([call('GET /pets/1', { id: 1 }), call('GET /pets/2', { id: 2 })])],
  })
  const killThreads = () => Promise.all(threads.map((thread) => thread.terminate()))
  return { engine, sessionId, threads, killThreads }
}

test.each([
  ['traffic:page', { filter: '', offset: 0, limit: 10 }],
  ['endpoints:list', {}],
  ['spec:check', {}],
] as const)('%s gives the same answer after its thread has died', async (name, args) => {
  const { engine, sessionId, killThreads } = await engineWithTraffic()
  const before = await engine.call(name, { sessionId, ...args })
  await killThreads()
  expect(await engine.call(name, { sessionId, ...args })).toEqual(before)
})

test('a change to a session starts no thread in place of a dead one', async () => {
  const { engine, sessionId, threads, killThreads } = await engineWithTraffic()
  await engine.call('traffic:values', { sessionId })
  await killThreads()
  const started = threads.length
  await engine.call('sessions:rename', { sessionId, name: 'Pets' })
  // Node announces a new thread on the next tick.
  await new Promise(setImmediate)
  expect(threads).toHaveLength(started)
})

test('a closed engine replaces no thread, which would keep the process alive', async () => {
  const { engine, sessionId, threads, killThreads } = await engineWithTraffic()
  await engine.call('traffic:values', { sessionId })
  await killThreads()
  await engine.close()
  const started = threads.length
  await expect(engine.call('traffic:values', { sessionId })).rejects.toMatchObject({ kind: 'cancelled' })
  expect(threads).toHaveLength(started)
})
