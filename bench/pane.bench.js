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
    request: { method: 'GET', url: `https://api.example/${name}`, headers: [] },
    response: { status: 200, content: { mimeType: 'application/json', text } },
  }
}

/** Runs in the page: milliseconds from each action to the frame that shows its result. */
async function timeReading(name) {
  const nextFrame = () => new Promise((resolve) => requestAnimationFrame(() => setTimeout(resolve)))
  const textOf = (selector) => document.querySelector(selector)?.textContent ?? ''
  const time = async (act, isDone) => {
    const start = performance.now()
    act()
    do await nextFrame()
    while (!isDone())
    return performance.now() - start
  }
  const type = (text) => {
    document.querySelector('.exchange .find-box > input').select()
    document.execCommand(text ? 'insertText' : 'delete', false, text)
  }
  const row = [...document.querySelectorAll('[role=row]')].find((each) =>
    each.textContent.includes(`/${name}`),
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
  for (let frame = 0; frame < 90; frame++)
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
  frames.sort((a, b) => a - b)
  return { open, find, fold, frame: frames[45], slowFrame: frames[85], schema }
}

export async function run() {
  await withScratch(async (home) => {
    const file = join(home, 'bodies.har')
    const entries = Object.entries(SIZES).map(([name, bytes]) => entryOf(name, bytes))
    writeFileSync(file, JSON.stringify({ log: { entries } }))
    const runs = { small: [], large: [] }
    await withWindow({ home, files: [file] }, async (page) => {
      await page.getByRole('row', { name: /large.*New endpoint/ }).waitFor({ timeout: 120_000 })
      for (let round = 0; round < RUNS; round++)
        for (const name of Object.keys(SIZES)) runs[name].push(await page.evaluate(timeReading, name))
    })
    for (const measure of Object.keys(runs.small[0])) {
      const [small, large] = [runs.small, runs.large].map((list) => median(list.map((each) => each[measure])))
      console.log(
        `${measure}: ${large.toFixed(0)} ms at 20 MB, ${small.toFixed(0)} ms at 20 kB (${(large / small).toFixed(1)} times)`,
      )
    }
  })
}
