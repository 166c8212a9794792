// Searches in the bodies of 500,000 exchanges, through the calls that the window makes. Needs Linux, for CPU times.
import { cpSync, readFileSync } from 'node:fs'
import { lengthen } from './capture-list.js'
import { median, serve, WHARF, withScratch } from './measure.js'

const ROUNDS = 3
const SEARCHES = [
  ['in one row of 1,000', (round) => `user77${round}.3@`],
  ['in no row', (round) => ['stock', 'error', 'missing'][round]],
  ['in every row', (round) => ['admin', 'editor', 'viewer'][round]],
]

async function openEngine(wharf, home) {
  const server = await serve([...wharf, 'ui', '--no-open', '--port', '0'], {
    ...process.env,
    WHARF_HOME: home,
  })
  const { origin, searchParams } = new URL(server.url)
  async function call(name, args) {
    const address = `${origin}/${searchParams.get('token')}/call?name=${name}`
    const outcome = await (await fetch(address, { method: 'POST', body: JSON.stringify(args) })).json()
    if (!outcome.ok) throw new Error(outcome.error.message)
    return outcome.value
  }
  const cpuSeconds = () => {
    const fields = readFileSync(`/proc/${server.pid}/stat`, 'utf8').split(') ')[1].split(' ')
    return (Number(fields[11]) + Number(fields[12])) / 100
  }
  const { id: sessionId } = (await call('sessions:list')).find(({ name }) => name === 'long')
  async function search(filter, hide) {
    const [start, cpu] = [performance.now(), cpuSeconds()]
    let page
    do page = await call('traffic:page', { sessionId, filter, hide, offset: 0, limit: 100 })
    while (page.searched !== undefined)
    return { wall: (performance.now() - start) / 1000, cpu: cpuSeconds() - cpu, rows: page.matching }
  }
  await search('')
  return { search, stop: server.stop }
}

async function compare(ours, baseline, spell) {
  for (const [name, textOf] of SEARCHES) {
    const rounds = []
    for (let round = 0; round < ROUNDS; round++) {
      const filter = `body:${spell(textOf(round))}`
      const [own, other] = [await ours.search(filter), await baseline?.search(filter)]
      if (other && other.rows !== own.rows)
        throw new Error(`${filter} found ${own.rows} rows, not ${other.rows}`)
      rounds.push({ own, other })
    }
    const of = (pick) => median(rounds.map(pick)).toFixed(2)
    const figures = (kind) =>
      `${of(({ own }) => own[kind])} s` +
      (baseline
        ? ` (${of(({ own, other }) => own[kind] / other[kind])} of ${of(({ other }) => other[kind])} s)`
        : '')
    console.log(`  ${name.padEnd(20)} ${figures('wall')}, CPU ${figures('cpu')}`)
  }
}

/** With `earlier`, the command line of the version that recorded `home`, the two search in turn. */
export function measureSearch(home, earlier) {
  lengthen(home)
  return withScratch(async (copy) => {
    if (earlier) cpSync(home, copy, { recursive: true })
    const baseline = earlier && (await openEngine(earlier, copy))
    const ours = await openEngine(WHARF, home)
    try {
      console.log('As recorded')
      await compare(ours, baseline, (text) => text)
      if (!earlier) return
      const { wall, cpu } = await ours.search('', { kinds: ['asset'], hosts: [] })
      console.log(
        `As this version stores them (labelling took ${wall.toFixed(1)} s, CPU ${cpu.toFixed(1)} s)`,
      )
      // In other letters, since finished searches are cached.
      await compare(ours, baseline, (text) => text.toUpperCase())
    } finally {
      await Promise.all([ours.stop(), baseline?.stop()])
    }
  })
}
