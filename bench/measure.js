import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { mkdtempSync, readFileSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'

/** The built command line, to spread in front of its arguments. */
export const WHARF = [process.execPath, join(import.meta.dirname, '../dist/node/cli.cjs')]

/** Gives `work` a new folder and removes it afterwards. */
export async function withScratch(work) {
  const folder = mkdtempSync(join(tmpdir(), 'wharf-bench-'))
  try {
    return await work(folder)
  } finally {
    rmSync(folder, { recursive: true, force: true })
  }
}

/** Wall-clock seconds and peak resident megabytes of a command. Needs GNU time. */
export function measure(command, { env, cwd } = {}) {
  return withScratch(async (folder) => {
    const report = join(folder, 'time')
    const start = performance.now()
    const child = spawn('time', ['-f', '%M', '-o', report, ...command], {
      cwd,
      env: { ...process.env, ...env },
      stdio: ['ignore', 'ignore', 'pipe'],
    })
    let errors = ''
    child.stderr.on('data', (text) => (errors += text))
    const [code] = await once(child, 'close')
    const seconds = (performance.now() - start) / 1000
    if (code !== 0) throw new Error(`${command.join(' ')} exited with ${code}:\n${errors}`)
    return { seconds, megabytes: (Number(readFileSync(report, 'utf8')) * 1024) / 1e6 }
  })
}

/** Starts a command that prints its address first. */
export async function serve([command, ...args], env) {
  const child = spawn(command, args, { env, stdio: ['ignore', 'pipe', 'ignore'] })
  const [line] = await once(child.stdout, 'data')
  const stop = (signal = 'SIGINT') => {
    child.kill(signal)
    return once(child, 'close')
  }
  return { url: /http:\S+/.exec(line)[0], pid: child.pid, stop }
}

export function median(values) {
  return values.toSorted((a, b) => a - b)[Math.floor(values.length / 2)]
}
