// The peak memory of `wharf mock --replay` on a large recording, from its start until it has served a spread of it.
// Usage: replay [MEGABYTES [small|usual|large]]
import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { closeSync, openSync, readFileSync, writeSync } from 'node:fs'
import { join } from 'node:path'
import { median, WHARF, withScratch } from './measure.js'

const TARGET_MB = 300
const REQUESTS = 2000
/** Items in each answer, which decide how many exchanges make up the size. */
const SHAPES = { 'small answers': 4, 'usual answers': 60, 'large answers': 12_000 }

function bodyOf(id, items) {
  const lineOf = (_, line) => ({
    line,
    sku: `part-${id}-${line}`,
    note: 'Brass fittings for the north pier, packed in straw',
    price: line + 0.5,
  })
  return JSON.stringify({ id, lines: Array.from({ length: items }, lineOf) })
}

function writeRecording(file, bytes, items) {
  const descriptor = openSync(file, 'w')
  let written = writeSync(descriptor, '{"log":{"version":"1.2","entries":[')
  let count = 0
  while (written < bytes) {
    const id = ++count
    const entry = {
      startedDateTime: new Date(1.7e12 + id).toISOString(),
      request: {
        method: id % 10 ? 'GET' : 'PUT',
        url: `https://shop.example/orders/${id}?_=${1.7e12 + id}`,
        headers: [{ name: 'Accept', value: 'application/json' }],
      },
      response: {
        status: 200,
        headers: [{ name: 'Content-Type', value: 'application/json' }],
        content: { mimeType: 'application/json', text: bodyOf(id, items) },
      },
    }
    written += writeSync(descriptor, (id > 1 ? ',' : '') + JSON.stringify(entry))
  }
  writeSync(descriptor, ']}}')
  closeSync(descriptor)
  return count
}

async function serve(folder, bytes, items) {
  const file = join(folder, 'recording.har')
  const count = writeRecording(file, bytes, items)
  const startedAt = performance.now()
  const [node, ...args] = [...WHARF, 'mock', '--replay', file, '--port', '0', '--quiet', '--no-config']
  const child = spawn(node, args, {
    env: { ...process.env, WHARF_HOME: folder },
    stdio: ['ignore', 'pipe', 'inherit'],
  })
  try {
    const url = String((await Promise.race([once(child.stdout, 'data'), once(child, 'close')]))[0]).trim()
    const seconds = (performance.now() - startedAt) / 1000
    const times = []
    const requests = Math.min(REQUESTS, count)
    for (let index = 0; index < requests; index++) {
      // One in a hundred was never recorded.
      const isNew = index % 100 === 0
      const id = isNew ? 10 * (count + index) + 1 : Math.ceil((index * count) / requests)
      const before = performance.now()
      const text = await (
        await fetch(`${url}/orders/${id}?_=${Date.now()}`, { method: id % 10 ? 'GET' : 'PUT' })
      ).text()
      times.push(performance.now() - before)
      if (isNew ? JSON.parse(text).id !== id : text !== bodyOf(id, items))
        throw new Error(`Order ${id} got a wrong answer.`)
    }
    // Linux keeps a process's peak.
    const peak = Number(/VmHWM:\s*(\d+)/.exec(readFileSync(`/proc/${child.pid}/status`, 'utf8'))[1])
    return {
      exchanges: count,
      'seconds to start': Math.round(seconds),
      'median ms': Number(median(times).toFixed(1)),
      [`peak MB (target: ${TARGET_MB})`]: Math.round((peak * 1024) / 1e6),
    }
  } finally {
    child.kill()
  }
}

export async function run([megabytes = 1000, only] = []) {
  const rows = {}
  for (const [name, items] of Object.entries(SHAPES))
    if (name.startsWith(only ?? ''))
      rows[name] = await withScratch((folder) => serve(folder, megabytes * 1e6, items))
  console.table(rows)
}
