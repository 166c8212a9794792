// The traffic list in the real window: a session of 500,000 rows beside one of 1,000.
import { join } from 'node:path'
import Sqlite from 'libsql'
import { median } from './measure.js'
import { withWindow } from './window.js'

const SEED_ROWS = 1000
const ROWS = Number(process.env.ROWS ?? 500_000)

/** Repeats the exchanges of the session "long", each time a little later and with other durations. */
export function lengthen(home) {
  const database = new Sqlite(join(home, 'wharf.db'))
  const [{ key }] = database.prepare(`SELECT key FROM sessions WHERE name = 'long'`).all()
  const base = key * 2 ** 32
  const changed = (done) => ({
    seq: `seq + ${done}`,
    started_at: `started_at + ${done * 5}`,
    duration_ms: 'abs(random() % 900)',
  })
  const columns = database.prepare(`SELECT name FROM pragma_table_info('exchanges')`).all()
  for (let done = SEED_ROWS; done < ROWS; done += SEED_ROWS) {
    database.exec(`BEGIN;
      INSERT INTO exchanges SELECT ${columns.map(({ name }) => changed(done)[name] ?? name)}
        FROM exchanges WHERE session_key = ${key} AND seq <= ${SEED_ROWS};
      INSERT INTO exchange_contents SELECT id + ${done}, json FROM exchange_contents WHERE id > ${base} AND id <= ${base + SEED_ROWS};
      COMMIT`)
  }
  database.exec(`UPDATE sessions SET exchange_count = ${ROWS}, last_seq = ${ROWS} WHERE key = ${key}`)
  database.close()
}

/** Runs in the page: scrolls three rows in each frame, then jumps to places all over the list. */
async function scrollAbout(grid) {
  const nextFrame = () => new Promise(requestAnimationFrame)
  const frames = []
  for (let before = await nextFrame(); frames.length < 240;) {
    grid.scrollTop += 84
    const now = await nextFrame()
    frames.push(now - before)
    before = now
  }
  const jumps = []
  for (const share of [0.9, 0.1, 0.6, 0.3, 1, 0.45, 0]) {
    const start = performance.now()
    grid.scrollTop = share * grid.scrollHeight
    await nextFrame()
    do await nextFrame()
    while (grid.querySelector('.data-grid-placeholder'))
    jumps.push(performance.now() - start)
  }
  return { frames: frames.toSorted((a, b) => a - b), jumps }
}

async function timed(work) {
  const start = performance.now()
  await work()
  return `${((performance.now() - start) / 1000).toFixed(2)} s`
}

async function measureSession(page, name, rows) {
  const grid = page.getByRole('grid', { name: 'Exchanges' })
  const footerSays = (text) => page.locator('.traffic .pane-footer').getByText(text).waitFor()
  const filter = (text, matching) =>
    timed(async () => {
      await page.getByRole('combobox', { name: 'Filter traffic' }).fill(text)
      await footerSays(new RegExp(`^${matching.toLocaleString('en')} of \\S+ exchanges$`))
    })
  const open = await timed(async () => {
    await page.getByRole('navigation').getByRole('button', { name }).click()
    await footerSays(new RegExp(`^${rows.toLocaleString('en')} exchanges$`))
  })
  const { frames, jumps } = await grid.evaluate(scrollAbout)
  const frameTimes = [0.5, 0.95]
    .map((share) => frames[Math.floor(share * frames.length)].toFixed(0))
    .join(' / ')
  const sort = await timed(async () => {
    await grid.getByRole('button', { name: 'Time', exact: true }).click()
    if (rows > SEED_ROWS) await grid.getByRole('row').nth(20).getByText('0 ms', { exact: true }).waitFor()
    await footerSays(/^\S+ exchanges$/)
  })
  const copies = rows / SEED_ROWS
  const [words, bodies] = [await filter('teams/77', 11 * copies), await filter('body:user777.3@', copies)]
  console.log(
    `${String(rows).padStart(7)} rows: open ${open}, frame ${frameTimes} ms (median / 95th), jump ${median(jumps).toFixed(0)} ms, ` +
      `sort ${sort}, filter ${words}, search in bodies ${bodies}`,
  )
}

export async function measureList(home) {
  lengthen(home)
  await withWindow({ home }, async (page) => {
    page.setDefaultTimeout(180_000)
    await measureSession(page, 'short', SEED_ROWS)
    await measureSession(page, 'long', ROWS)
  })
}
