// npm run record-servers -- FOLDER [NAME...]
// Starts each server in servers/ on loopback, drives it twice with different names, and writes a corpus.
import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { existsSync, readdirSync } from 'node:fs'
import { createServer } from 'node:net'
import { delimiter, join, resolve } from 'node:path'
import { setTimeout as sleep } from 'node:timers/promises'
import { withScratch } from '../measure.js'
import { browse, scriptClient } from './clients.js'
import { writeCorpus } from './corpus.js'
import { startRecorder } from './recorder.js'
import { labeller } from './route-table.js'

const START_SECONDS = 180

const available = readdirSync(join(import.meta.dirname, 'servers')).map((file) => file.replace('.js', ''))
const [target, ...asked] = process.argv.slice(2)
if (!target || available.includes(target) || asked.some((name) => !available.includes(name))) {
  console.error(`Usage: npm run record-servers -- FOLDER [NAME...]\nNames: ${available.join(', ')}`)
  process.exit(2)
}
for (const name of asked.length > 0 ? asked : available) {
  try {
    await record(name, await import(`./servers/${name}.js`))
  } catch (error) {
    console.error(`${name} was not recorded: ${error.message}`)
    process.exitCode = 1
  }
}

async function record(name, driver) {
  for (const [program, install] of Object.entries(driver.programs))
    if (!findProgram(program)) throw new Error(`${program} is not on the PATH. Install it with: ${install}`)
  const port = await freePort()
  const recorder = await startRecorder(port)
  const corpus = { secrets: new Set() }
  try {
    for (const [phase, names] of Object.entries(driver.names)) {
      await withServer(driver, port, () =>
        driver.drive(names, {
          call: scriptClient(recorder.origin),
          browse: (work) => browse(findProgram('chromium'), recorder.origin, work),
          secret: (value) => (corpus.secrets.add(value), value),
        }),
      )
      corpus[phase] = recorder.take().map(labeller(driver.routes))
    }
  } finally {
    recorder.close()
  }
  writeCorpus(resolve(process.env.INIT_CWD ?? '', target, name), corpus)
  report(name, corpus.learn)
}

/** A new version of a server may call routes that its driver does not list, and they would count as errors. */
function report(name, learn) {
  const labelled = learn.filter(({ operation }) => operation)
  console.log(
    `${name}: ${labelled.length} exchanges of the API, and ${learn.length - labelled.length} others`,
  )
  const working = new Set(
    labelled.filter(({ response }) => response.status < 400).map((one) => one.operation),
  )
  const doubts = learn.flatMap(({ isListed, operation, request, response: { status } }) => {
    if (operation) return working.has(operation) ? [] : `never succeeded: ${operation} (${status})`
    return isListed || status === 404 ? [] : `no route: ${request.method} ${new URL(request.url).pathname}`
  })
  for (const doubt of new Set(doubts)) console.log(`  ${doubt}`)
}

/** Runs `work` while a new, empty server answers on the port. */
function withServer(driver, port, work) {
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
      await driver.start({ port, folder, run, freePort })
      const deadline = Date.now() + START_SECONDS * 1000
      while (!(await answers(`http://127.0.0.1:${port}${driver.readyPath}`))) {
        if (Date.now() > deadline || children.at(-1).child.exitCode !== null)
          throw new Error(`it did not start. Its last output:\n${output}`)
        await sleep(300)
      }
      await work()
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

function findProgram(program) {
  return process.env.PATH.split(delimiter)
    .map((folder) => resolve(folder, program))
    .find((path) => existsSync(path))
}

async function freePort() {
  const server = createServer()
  await once(server.listen(0, '127.0.0.1'), 'listening')
  const { port } = server.address()
  await once(server.close(), 'close')
  return port
}
