// Starts a real server on loopback, in a folder of its own. A driver exports `programs`, `readyPath` and `start`.
import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { existsSync } from 'node:fs'
import { createServer } from 'node:net'
import { delimiter, resolve } from 'node:path'
import { setTimeout as sleep } from 'node:timers/promises'
import { withScratch } from './measure.js'

const START_SECONDS = 180

export function requirePrograms(driver) {
  for (const [program, install] of Object.entries(driver.programs))
    if (!findProgram(program)) throw new Error(`${program} is not on the PATH. Install it with: ${install}`)
}

/** Runs `work` while a new, empty server answers on the port, and gives it what the driver's `start` returned. */
export function withServer(driver, port, work) {
  return withScratch(async (folder) => {
    const children = []
    let output = ''
    /** A server sees none of the user's environment, and so none of their settings or credentials. */
    const run = (program, args, env) => {
      const child = spawn(findProgram(program), args, {
        cwd: folder,
        env: { PATH: process.env.PATH, HOME: folder, LANG: 'C.UTF-8', ...env },
        stdio: ['ignore', 'pipe', 'pipe'],
        detached: true,
      })
      for (const stream of [child.stdout, child.stderr])
        stream.on('data', (text) => (output = (output + text).slice(-2000)))
      const closed = once(child, 'close')
      children.push({ child, closed })
      return closed
    }
    // A server may be a script with children of its own, so its whole process group is ended.
    const stop = () => {
      for (const { child } of children)
        if (child.exitCode === null && !child.signalCode) process.kill(-child.pid, 'SIGKILL')
    }
    const interrupt = () => (stop(), process.exit(130))
    process.on('SIGINT', interrupt).on('SIGTERM', interrupt)
    try {
      const started = await driver.start({ port, folder, run, freePort })
      const deadline = Date.now() + START_SECONDS * 1000
      while (!(await answers(`http://127.0.0.1:${port}${driver.readyPath}`))) {
        if (Date.now() > deadline || children.at(-1).child.exitCode !== null)
          throw new Error(`it did not start. Its last output:\n${output}`)
        await sleep(300)
      }
      return await work(started)
    } finally {
      process.off('SIGINT', interrupt).off('SIGTERM', interrupt)
      stop()
      await Promise.all(children.map(({ closed }) => closed))
    }
  })
}

function answers(url) {
  return fetch(url).then(
    ({ ok }) => ok,
    () => false,
  )
}

export function findProgram(program) {
  return process.env.PATH.split(delimiter)
    .map((folder) => resolve(folder, program))
    .find((path) => existsSync(path))
}

export async function freePort() {
  const server = createServer()
  await once(server.listen(0, '127.0.0.1'), 'listening')
  const { port } = server.address()
  await once(server.close(), 'close')
  return port
}
