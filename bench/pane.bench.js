// npm run bench -- pane
// Opens, searches and scrolls a JSON body of 20 MB in the real window, beside one of 20 kB.
import { writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { median, withScratch } from './measure.js'
import { withWindow } from './window.js'

const SIZES = { small: 20e3, large: 20e6 }
const RUNS = 3

function entryOf(name, bytes) {
  const items = []
  for (let id = 0, size = 0; size < bytes; id++) {
    const owner = { login: `pilot${id % 977}`, verified: id % 3 === 0 }
    const item = {
      id,
      title: `Cargo ${id} for the northern quay`,
      weight: id / 8,
      tags: ['bulk', 'dry'],
      owner,
    }
    size += items[items.push(JSON.stringify(item)) - 1].length + 1
  }
  const text = `{"name":"${name}","items":[${items}],"last":"needle"}`
  return {
    request: {
      method: 'GET',
      url: `https://api.example/${name === 'small' ? 'berths' : 'cargo/all'}?size=${name}`,
      headers: [],
    },
    response: { status: 200, content: { mimeType: 'application/json', text } },
  }
}

/** Runs in the page: the milliseconds until each action shows its result, and the CPU time of the window's thread. */
async function timeReading(name) {
  const nextFrame = () => new Promise((resolve) => requestAnimationFrame(() => setTimeout(resolve)))
  const textOf = (selector) => document.querySelector(selector)?.textContent ?? ''
  const time = async (act, isDone) => {
    const [cpu, start] = [await window.cpuTime(), performance.now()]
    act()
    do await nextFrame()
    while (!isDone())
    return { waited: performance.now() - start, cpu: (await window.cpuTime()) - cpu }
  }
  const type = (text) => {
    document.querySelector('.exchange .find-box > input').select()
    document.execCommand(text ? 'insertText' : 'delete', false, text)
  }
  const row = [...document.querySelectorAll('[role=row]')].find((each) =>
    each.textContent.includes(`=${name}`),
  )
  const open = await time(
    () => row.click(),
    () => textOf('.code-view').includes(`"${name}"`),
  )
  const view = document.querySelector('.code-view')
  // The time for a field's schema includes the check of the whole body.
  const point = () =>
    view.querySelectorAll('.code-row')[1].dispatchEvent(new PointerEvent('pointerdown', { bubbles: true }))
  const schema = await time(point, () => textOf('.schema-line').includes('string'))
  const frames = []
  for (let frame = 0; frame < 40; frame++)
    frames.push(
      await time(
        () => view.scrollBy(0, 120),
        () => true,
      ),
    )
  const find = await time(
    () => type('"last":"needle"'),
    () => textOf('.code-view mark') !== '',
  )
  await time(
    () => type(''),
    () => textOf('.code-view mark') === '',
  )
  const fold = await time(
    () => document.querySelector('[aria-label="Fold all"]').click(),
    () => textOf('.code-folded') !== '',
  )
  frames.sort((a, b) => a.cpu - b.cpu)
  return { open, find, fold, frame: frames[20], schema }
}

export async function run() {
  await withScratch(async (home) => {
    const file = join(home, 'bodies.har')
    const entries = Object.entries(SIZES).map(([name, bytes]) => entryOf(name, bytes))
    writeFileSync(file, JSON.stringify({ log: { entries } }))
    const runs = { small: [], large: [] }
    await withWindow({ home, files: [file] }, async (page) => {
      await page.getByText('New endpoint').nth(1).waitFor({ timeout: 120_000 })
      const devTools = await page.context().newCDPSession(page)
      await devTools.send('Performance.enable', { timeDomain: 'threadTicks' })
      await page.exposeFunction('cpuTime', async () => {
        const { metrics } = await devTools.send('Performance.getMetrics')
        return 1000 * metrics.find(({ name }) => name === 'ThreadTime').value
      })
      for (let round = 0; round < RUNS; round++)
        for (const name of Object.keys(SIZES)) runs[name].push(await page.evaluate(timeReading, name))
    })
    for (const measure of Object.keys(runs.small[0])) {
      const compared = (clock) => {
        const [small, large] = [runs.small, runs.large].map((list) =>
          median(list.map((each) => each[measure][clock])),
        )
        return `${large.toFixed(0)} ms against ${small.toFixed(0)} (${(large / small).toFixed(1)} times)`
      }
      console.log(`${measure}, 20 MB against 20 kB: waited ${compared('waited')}; CPU ${compared('cpu')}`)
    }
  })
}
