// npm run record-servers -- FOLDER [NAME...]
// Starts each server in servers/ on loopback, drives it twice with different names, and writes a corpus.
import { readdirSync } from 'node:fs'
import { join, resolve } from 'node:path'
import { findProgram, freePort, requirePrograms, withServer } from '../real-server.js'
import { browse, scriptClient } from './clients.js'
import { writeCorpus } from './corpus.js'
import { startRecorder } from './recorder.js'
import { labeller } from './route-table.js'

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
  requirePrograms(driver)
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
