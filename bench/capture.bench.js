// npm run bench -- capture [rate] [rules] [memory] [crash] [list] [search]
// The rate of `wharf start` beside a bare pipe-through proxy, without rules and with 20, its memory
// over a million requests, what kill -9 loses, and the traffic list at 500,000 rows.
// BASELINE=FOLDER names a built checkout of an earlier version, to search beside.
// Needs wrk, and 5 GB of room in the temporary folder.
import { execFile } from 'node:child_process'
import { writeFile } from 'node:fs/promises'
import { join } from 'node:path'
import { promisify } from 'node:util'
import { measureLoss } from './capture-crash.js'
import { measureList } from './capture-list.js'
import { measureSearch } from './capture-search.js'
import { median, serve, WHARF, withScratch } from './measure.js'

const SERVERS = [process.execPath, join(import.meta.dirname, 'capture-servers.js')]
const BASELINE = process.env.BASELINE && [process.execPath, join(process.env.BASELINE, 'dist/node/cli.cjs')]
const ROUNDS = 3
const ROUND_SECONDS = 8
const KILLS = 5
const MILLION = 1_000_000

const runToEnd = async ([command, ...args], env) => (await promisify(execFile)(command, args, { env })).stdout

async function load(url, seconds) {
  const report = await runToEnd(['wrk', '-t1', '-c16', `-d${seconds}s`, `${url}/teams/42/users`])
  if (/Non-2xx|Socket errors/.test(report)) throw new Error(`Requests failed:\n${report}`)
  return {
    rate: Number(/Requests\/sec:\s*([\d.]+)/.exec(report)[1]),
    requests: Number(/(\d+) requests in/.exec(report)[1]),
  }
}

/** `work` gives the number of requests that it made. */
function withWharf(api, flags, work) {
  return withScratch(async (home) => {
    const env = { ...process.env, WHARF_HOME: home }
    const proxy = await serve([...WHARF, 'start', api.url, '--port', '0', ...flags], env)
    let stoppedAt
    const result = await work(proxy).finally(() => {
      stoppedAt = performance.now()
      return proxy.stop()
    })
    const stopSeconds = (performance.now() - stoppedAt) / 1000
    const [{ samples, dropped }] = JSON.parse(await runToEnd([...WHARF, 'sessions', 'list', '--json'], env))
    // Up to 16 more are recorded than wrk counts: those under way when it hangs up.
    return {
      ...result,
      note: `${result.requests} answered, ${samples} recorded, ${dropped} dropped, stopped in ${stopSeconds.toFixed(1)} s`,
    }
  })
}

async function warmLoad({ url }) {
  const warmUp = await load(url, 2)
  const { rate, requests } = await load(url, ROUND_SECONDS)
  return { rate, requests: warmUp.requests + requests }
}

/** `modes` holds the flags of each. */
async function measureRate(api, modes = { '--keep-bodies': ['--keep-bodies'], 'schema-only': [] }) {
  const ratios = Object.fromEntries(Object.keys(modes).map((mode) => [mode, []]))
  for (let round = 1; round <= ROUNDS; round++) {
    const pipe = await serve([...SERVERS, 'pipe', new URL(api.url).port])
    const bare = await warmLoad(pipe).finally(pipe.stop)
    console.log(`bare proxy     ${bare.rate.toFixed(0)}/s`)
    for (const [mode, list] of Object.entries(ratios)) {
      const { rate, note } = await withWharf(api, modes[mode], warmLoad)
      list.push(rate / bare.rate)
      console.log(`${mode.padEnd(14)} ${rate.toFixed(0)}/s, ${list.at(-1).toFixed(2)} of bare; ${note}`)
    }
  }
  for (const [mode, list] of Object.entries(ratios))
    console.log(`Median for ${mode}: ${median(list).toFixed(2)}`)
}

/** None matches, but each gets as far as it can: some must wait for the response's head to be ruled out. */
function measureRules(api) {
  const kinds = [
    (at) => ({ match: `method:GET path:/teams/*/flags/${at}`, respond: { body: '{}' } }),
    (at) => ({ match: `host:127.0.0.1 header:x-tenant=${at}`, requestHeaders: { 'X-Debug': '1' } }),
    (at) => ({ match: `method:POST body:order${at}`, delay: '1s' }),
    (at) => ({ match: `path:/users status:${500 + at}`, responseBody: '{}' }),
    (at) => ({ match: `type:json header:x-cache=${at}`, throttle: '1kB/s' }),
  ]
  const rules = Array.from({ length: 20 }, (_, at) => kinds[at % kinds.length](at))
  return withScratch(async (folder) => {
    const flags = ['--rules', join(folder, 'rules.json')]
    await writeFile(flags[1], JSON.stringify({ rules }))
    await measureRate(api, {
      '20 rules, --keep-bodies': [...flags, '--keep-bodies'],
      '20 rules, schema-only': flags,
    })
  })
}

async function measureMemory(api) {
  const { note } = await withWharf(api, ['--keep-bodies'], async ({ url, pid }) => {
    let requests = 0
    while (requests < MILLION) {
      requests += (await load(url, 15)).requests
      const kilobytes = Number(await runToEnd(['ps', '-o', 'rss=', '-p', String(pid)]))
      console.log(
        `${String(requests).padStart(8)} requests: ${((kilobytes * 1024) / 1e6).toFixed(0)} MB resident`,
      )
    }
    return { requests }
  })
  console.log(note)
}

/** How long before the kill the first lost exchange was answered, at the worst of several kills. */
async function measureCrash(api) {
  for (const flags of [['--keep-bodies'], []]) {
    for (const [pace, clients, pauseMs] of [
      ['light traffic', 1, 10],
      ['flat out', 16, 0],
    ]) {
      const losses = []
      for (let round = 0; round < KILLS; round++) {
        await withScratch(async (home) => {
          const env = { ...process.env, WHARF_HOME: home }
          const proxy = await serve([...WHARF, 'start', api.url, '--port', '0', ...flags], env)
          const samples = async () =>
            JSON.parse(await runToEnd([...WHARF, 'sessions', 'list', '--json'], env))[0].samples
          losses.push(await measureLoss(proxy, { clients, pauseMs }, samples))
        })
      }
      console.log(
        `${flags[0] ?? 'schema-only'}, ${pace}: at most the last ${Math.max(...losses).toFixed(0)} ms were lost`,
      )
    }
  }
}

/** A real capture of a thousand exchanges is the seed of the long list. */
function withSeed(api, wharf, measure) {
  return withScratch(async (home) => {
    const env = { ...process.env, WHARF_HOME: home }
    for (const name of ['short', 'long']) {
      const proxy = await serve(
        [...wharf, 'start', api.url, '--port', '0', '--keep-bodies', '--name', name],
        env,
      )
      for (let team = 1; team <= 1000; team++)
        await (await fetch(`${proxy.url}/teams/${team}/users`)).arrayBuffer()
      await proxy.stop()
    }
    await measure(home)
  })
}

export async function run(args) {
  const parts = {
    rate: measureRate,
    rules: measureRules,
    memory: measureMemory,
    crash: measureCrash,
    list: (api) => withSeed(api, WHARF, measureList),
    search: (api) => withSeed(api, BASELINE ?? WHARF, (home) => measureSearch(home, BASELINE)),
  }
  const named = args.filter((arg) => Object.hasOwn(parts, arg))
  const api = await serve([...SERVERS, 'api'])
  try {
    for (const name of named.length > 0 ? named : Object.keys(parts)) await parts[name](api)
  } finally {
    await api.stop()
  }
}
