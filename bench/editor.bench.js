// npm run bench -- editor CORPORA_FOLDER [SPEC_FILE]
// Typing in the description of the GitHub corpus, beside typing in that of the small demo capture.
import { existsSync, statSync } from 'node:fs'
import { join, resolve } from 'node:path'
import { PROJECT } from '../e2e/support/runtime.js'
import { median, withScratch } from './measure.js'
import { withWindow } from './window.js'

const DEMO = join(PROJECT, 'resources/demo-capture.har')
const WORDS = 'the quick brown fox jumps over the lazy dog and then does it all once more'.split(' ')
const KEY_MS = 90
/** Long enough for the check and the preview to start, so that the next keys meet them. */
const PAUSES_MS = [0, 400, 800, 1500]

/** Runs in the page: the time from each key to the end of the frame that shows it. */
function watchKeys() {
  window.keyDelays = []
  const onKey = ({ timeStamp }) =>
    requestAnimationFrame(() => setTimeout(() => window.keyDelays.push(performance.now() - timeStamp)))
  window.addEventListener('keydown', onKey, true)
}

/** Runs in the page: the seconds to merge another capture into the edited text. */
async function timeMerge(capture) {
  const ask = async (name, args) => (await window.wharf.call(name, args)).value
  const sessionId = JSON.parse(localStorage.route).state.route.id
  await ask('jobs:wait', { jobId: (await ask('imports:start', { locations: [capture], sessionId })).jobId })
  await ask('endpoints:list', { sessionId })
  const start = performance.now()
  const { waiting } = await ask('spec:get', { sessionId })
  if (waiting) throw new Error(waiting)
  return (performance.now() - start) / 1000
}

async function measureTyping(page, moreTraffic) {
  page.setDefaultTimeout(120_000)
  await page.getByRole('tab', { name: 'Spec' }).waitFor()
  await page.waitForFunction(async () => (await window.wharf.call('jobs:list')).value.length === 0)
  const start = performance.now()
  await page.getByRole('tab', { name: 'Spec' }).click()
  await page.locator('.spec-preview .info').waitFor()
  const openSeconds = (performance.now() - start) / 1000

  await page.locator('.spec-editor').click()
  await page.keyboard.press('ControlOrMeta+Home')
  await page.keyboard.press('ControlOrMeta+f')
  await page.keyboard.insertText('operationId')
  await page.waitForTimeout(1000)
  for (const key of ['Escape', 'Escape', 'End', 'ArrowLeft']) await page.keyboard.press(key)
  await page.waitForTimeout(3000)
  await page.evaluate(watchKeys)
  for (const [index, word] of WORDS.entries()) {
    await page.keyboard.type(`_${word}`, { delay: KEY_MS })
    await page.waitForTimeout(PAUSES_MS[index % PAUSES_MS.length])
  }
  const delays = (await page.evaluate(() => window.keyDelays)).toSorted((a, b) => a - b)
  if (process.env.SCREENSHOTS) await page.screenshot({ path: join(process.env.SCREENSHOTS, 'typing.png') })
  await page.getByRole('tab', { name: 'Traffic' }).click()
  const mergeSeconds = await page.evaluate(timeMerge, moreTraffic)
  return {
    openSeconds,
    mergeSeconds,
    usual: median(delays),
    slow: delays[Math.floor(delays.length * 0.95)],
    worst: delays.at(-1),
  }
}

export async function run(args) {
  const paths = args.map((arg) => resolve(process.env.INIT_CWD ?? '', arg)).filter(existsSync)
  const corpus = paths.map((path) => join(path, 'github')).find(existsSync)
  if (!corpus) return console.error('Name the folder that holds the corpora: npm run bench -- editor FOLDER')
  const more = join(corpus, 'check.ndjson.gz')
  const cases = [
    ['demo capture', DEMO, more],
    ['GitHub corpus', join(corpus, 'learn.har.gz'), more],
    ...paths.filter((path) => statSync(path).isFile()).map((path) => [path, path, more]),
  ]
  await withScratch(async (folder) => {
    let peer
    for (const [index, [name, file, traffic]] of cases.entries()) {
      const { openSeconds, mergeSeconds, usual, slow, worst } = await withWindow(
        { home: join(folder, `home-${index}`), files: [file] },
        (page) => measureTyping(page, traffic),
      )
      peer ??= usual
      console.log(
        `${name}: opens in ${openSeconds.toFixed(1)} s; key to frame ${usual.toFixed(0)} ms (${(usual / peer).toFixed(2)} times the demo), ` +
          `95% within ${slow.toFixed(0)} ms, worst ${worst.toFixed(0)} ms; merging more traffic ${mergeSeconds.toFixed(1)} s`,
      )
    }
  })
}
