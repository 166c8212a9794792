// npm run bench -- import [MEGABYTES] [small|huge]
// Drops a large HAR file on the real window. The peer is `wharf convert har`, which reads the same
// file but stores nothing. With `small`, entries are a twentieth of the usual size; with `huge`,
// about 43 MB each. Needs `npm run build`.
import { closeSync, openSync, readFileSync, statSync, writeSync } from 'node:fs'
import { join } from 'node:path'
import { measure, WHARF, withScratch } from './measure.js'
import { withWindow } from './window.js'

const RESOURCES = ['orders', 'customers', 'invoices', 'shipments', 'products']
const ITEMS_PER_BODY = { small: 0, usual: 40, huge: 190_000 }

export async function run(args) {
  const megabytes = Number(args.find((arg) => /^\d+$/.test(arg)) ?? 1000)
  await withScratch(async (folder) => {
    const file = join(folder, 'large.har')
    const entries = writeHar(
      file,
      megabytes * 1e6,
      ITEMS_PER_BODY[args.find((arg) => arg in ITEMS_PER_BODY) ?? 'usual'],
    )
    const peer = await measure([...WHARF, 'convert', 'har', '-i', file])
    const own = await importInWindow(file, folder)
    console.table({
      'HAR file': `${megabytes} MB, ${entries} entries`,
      'First rows': `${own.firstRows.toFixed(2)} s`,
      'Whole import': `${own.seconds.toFixed(1)} s, ${(own.seconds / peer.seconds).toFixed(2)} times convert har`,
      'Engine, peak memory': `${Math.round(own.megabytes)} MB`,
      'Slowest answer for a page of rows': `${Math.round(own.slowestCall)} ms`,
      'Longest pause in the window': `${Math.round(own.longestPause)} ms`,
      'Database on disk': `${Math.round(own.stored / 1e6)} MB`,
      'convert har': `${peer.seconds.toFixed(1)} s, ${Math.round(peer.megabytes)} MB`,
    })
  })
}

function writeHar(file, bytes, itemsPerBody) {
  const descriptor = openSync(file, 'w')
  let written = writeSync(descriptor, '{"log":{"version":"1.2","entries":[')
  let count = 0
  while (written < bytes) {
    const entries = Array.from({ length: itemsPerBody > 1000 ? 1 : 100 }, () =>
      JSON.stringify(entry(count++, itemsPerBody)),
    )
    written += writeSync(descriptor, (count > entries.length ? ',' : '') + entries.join(','))
  }
  writeSync(descriptor, ']}}')
  closeSync(descriptor)
  return count
}

function entry(index, itemsPerBody) {
  const time = new Date(1.7e12 + index * 1000).toISOString()
  const items = Array.from({ length: itemsPerBody }, (_, item) => ({
    id: index * 100 + item,
    name: `Item ${item} of ${index}${itemsPerBody > 1000 ? ' ✓' : ''}`,
    url: `https://api.example.com/v1/items/${index * 100 + item}`,
    price: { amount: (index % 977) + 0.25, currency: 'EUR' },
    tags: ['fragile', 'heavy'],
    updatedAt: time,
  }))
  const text = JSON.stringify({ id: index, items })
  const url = `https://api.example.com/v1/${RESOURCES[index % RESOURCES.length]}/${index}?expand=items`
  return {
    startedDateTime: time,
    time: index % 300,
    request: { method: 'GET', url, headers: [{ name: 'Authorization', value: 'Bearer example' }] },
    response: {
      status: 200,
      headers: [{ name: 'Content-Type', value: 'application/json' }],
      content: { size: text.length, mimeType: 'application/json', text },
    },
  }
}

function importInWindow(file, folder) {
  const home = join(folder, 'home')
  return withWindow({ home }, async (page, main) => {
    await page.getByRole('button', { name: 'Try the demo capture' }).waitFor()
    const start = performance.now()
    await drop(page, file)
    await page.getByRole('grid', { name: 'Exchanges' }).getByText('/v1/orders/').first().waitFor()
    const firstRows = (performance.now() - start) / 1000
    const responsiveness = await page.evaluate(watchUntilImported)
    const seconds = (performance.now() - start) / 1000
    return {
      firstRows,
      seconds,
      ...responsiveness,
      megabytes: await enginePeak(main),
      stored: statSync(join(home, 'wharf.db')).size,
    }
  })
}

async function drop(page, file) {
  const devTools = await page.context().newCDPSession(page)
  const drag = { x: 500, y: 300, data: { items: [], files: [file], dragOperationsMask: 1 } }
  for (const type of ['dragEnter', 'dragOver', 'drop'])
    await devTools.send('Input.dispatchDragEvent', { type, ...drag })
}

/** Runs in the page. It keeps the description up to date too, as an open Endpoints tab would. */
async function watchUntilImported() {
  const call = async (name, args) => (await window.wharf.call(name, args)).value
  const [{ id: sessionId }] = await call('sessions:list')
  const worst = { slowestCall: 0, longestPause: 0 }
  let inferring
  while ((await call('jobs:list')).length > 0) {
    inferring ??= call('endpoints:list', { sessionId }).then(() => (inferring = undefined))
    const asked = performance.now()
    await call('traffic:page', { sessionId, filter: '', offset: 0, limit: 100 })
    const answered = performance.now()
    await new Promise((resolve) => setTimeout(resolve, 50))
    worst.slowestCall = Math.max(worst.slowestCall, answered - asked)
    worst.longestPause = Math.max(worst.longestPause, performance.now() - answered - 50)
  }
  return worst
}

/** In megabytes, as Linux counts it: all threads, from the start of the process. */
async function enginePeak(main) {
  const processes = await main.evaluate(({ app }) => app.getAppMetrics())
  const { pid } = processes.find(({ name }) => name === 'Wharf engine')
  return (Number(/VmHWM:\s*(\d+)/.exec(readFileSync(`/proc/${pid}/status`, 'utf8'))[1]) * 1024) / 1e6
}
