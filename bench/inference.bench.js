// npm run bench -- CORPORA_FOLDER [--accuracy] [--explain] [--speed] [--gigabyte] [--live]
// Without flags, it measures accuracy, and speed at 100 MB.
// The folder holds one folder for each corpus, such as `npm run record-servers` writes.
import { readFileSync, rmSync } from 'node:fs'
import { join, resolve } from 'node:path'
import { listCorpora, readLabels } from './accuracy/corpus.js'
import { score } from './accuracy/score.js'
import { printLiveDelay } from './live-spec.js'
import { measure, median, WHARF, withScratch } from './measure.js'
import { readCorpus, writeRepeatedHar } from './repeated-har.js'

const TABLES = [
  ['endpointPrecision', 'endpointRecall', 'endpointF1', 'routed', 'parameterNames', 'numberedNames'],
  ['accepts', 'rejects', 'rejectsNull', 'rejectsMissing', 'specBytes'],
  ['requestsAccepted', 'requestsRejected', 'requiredPrecision', 'requiredRecall', 'enumPrecision'],
]
const ROUNDS = 5
const BARE_PARSE = [process.execPath, '-e', "JSON.parse(require('fs').readFileSync(process.argv[1], 'utf8'))"]

export async function run(args) {
  const given = args.find((arg) => !arg.startsWith('--'))
  const folder = given && resolve(process.env.INIT_CWD ?? '', given)
  const corpora = folder ? listCorpora(folder) : []
  if (corpora.length === 0) {
    console.error('Name the folder that holds the corpora: npm run bench -- FOLDER')
    process.exitCode = 2
    return
  }
  const asked = args.filter((arg) => arg.startsWith('--'))
  const parts = new Set(asked.length > 0 ? asked : ['--accuracy', '--speed'])
  const entries = () => readCorpus(join(folder, corpora.includes('github') ? 'github' : corpora[0]))
  if (parts.has('--accuracy') || parts.has('--explain'))
    await withScratch((scratch) => printAccuracy(folder, corpora, scratch, parts.has('--explain')))
  if (parts.has('--speed') || parts.has('--gigabyte'))
    await withScratch((scratch) => printSpeed(entries(), scratch, parts.has('--gigabyte')))
  if (parts.has('--live')) await withScratch((scratch) => printLiveDelay(entries(), scratch))
}

function generate(input, scratch) {
  return measure([...WHARF, 'generate', '-i', input, '-o', join(scratch, 'spec.json')], {
    env: { WHARF_HOME: scratch },
  })
}

async function printAccuracy(folder, corpora, scratch, withErrors) {
  const rows = {}
  for (const name of corpora) {
    await generate(join(folder, name, 'learn.har.gz'), scratch)
    const document = JSON.parse(readFileSync(join(scratch, 'spec.json'), 'utf8'))
    const { figures, errors } = score(document, readLabels(join(folder, name)))
    rows[name] = figures
    if (withErrors) for (const error of errors) console.log(`${name} ${error}`)
  }
  for (const columns of TABLES) console.table(rows, columns)
}

async function printSpeed(entries, scratch, withGigabyte) {
  const file = join(scratch, 'traffic.har')
  writeRepeatedHar(file, entries, { bytes: 100e6 })
  const [bare, ours] = [[], []]
  // Taking turns spreads any other load on the machine over both.
  for (let round = 0; round < ROUNDS; round++) {
    bare.push(await measure([...BARE_PARSE, file]))
    ours.push(await generate(file, scratch))
  }
  const [bareSeconds, seconds] = [bare, ours].map((runs) => median(runs.map((one) => one.seconds)))
  const peak = Math.max(...ours.map(({ megabytes }) => megabytes))
  console.log(`100 MB: reading and JSON.parse ${bareSeconds.toFixed(2)} s; median of ${ROUNDS}`)
  console.log(
    `100 MB: generate ${seconds.toFixed(2)} s, ${(seconds / bareSeconds).toFixed(2)} times that; peak ${peak.toFixed(0)} MB`,
  )
  if (!withGigabyte) return console.log('Add --gigabyte to measure 1 GB too.')
  rmSync(file)
  writeRepeatedHar(file, entries, { bytes: 1e9 })
  const large = await generate(file, scratch)
  console.log(
    `1 GB: generate ${large.seconds.toFixed(2)} s, ${(large.seconds / seconds).toFixed(1)} times 100 MB; peak ${large.megabytes.toFixed(0)} MB`,
  )
}
