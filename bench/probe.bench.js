// npm run bench -- probe [--keep FOLDER]
// Records a client of a real Gitea, probes that Gitea, and holds the result against what another one enforces.
// With --keep, the recording, the descriptions and the probe's report stay in FOLDER, and the truth there is used again.
import { execFile } from 'node:child_process'
import { existsSync, mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { join, resolve } from 'node:path'
import { Document } from './accuracy/document.js'
import { serve, WHARF, withScratch } from './measure.js'
import { Driver } from './probe/driver.js'
import { scoreRequired, tryWithoutEach } from './probe/enforced.js'
import { gitea, withGitea } from './probe/gitea.js'
import { operations } from './probe/operations.js'
import { compareSnapshots, takeSnapshot } from './probe/snapshot.js'
import { tryTypedClient } from './probe/typed-client.js'
import { requirePrograms } from './real-server.js'

export function run(args) {
  requirePrograms(gitea)
  const kept =
    args.includes('--keep') && resolve(process.env.INIT_CWD ?? '', args[args.indexOf('--keep') + 1])
  return withScratch((scratch) => measure(kept || scratch, scratch))
}

async function measure(folder, scratch) {
  const [traffic, truth, seen, proved] = ['traffic', 'enforced.json', 'seen.json', 'proved.json'].map(
    (name) => join(folder, name),
  )
  const env = { ...process.env, WHARF_HOME: scratch }
  mkdirSync(folder, { recursive: true })
  for (const path of [traffic, proved]) rmSync(path, { recursive: true, force: true })
  if (!existsSync(truth)) writeFileSync(truth, JSON.stringify(await withGitea(tryWithoutEach), null, 2))
  const inputs = readJson(truth)

  const calls = await withGitea(async (server) => {
    const sent = await record(server, traffic, env)
    console.log(`${Object.keys(operations).length} operations, ${sent.length} calls, ${inputs.length} inputs`)
    await wharf(['generate', '-i', traffic, '-o', seen], env)
    printRequired('Before probing', scoreRequired(new Document(readJson(seen)), inputs, sent))

    const before = await takeSnapshot(server)
    const start = performance.now()
    const target = ['--target', server.origin, '--header', `Authorization: ${server.authorization}`]
    const report = await wharf(['probe', '-i', traffic, ...target, '--allow-writes', '-o', proved], env)
    console.log(`The probe took ${((performance.now() - start) / 1000).toFixed(0)} s`)
    writeFileSync(join(folder, 'probe.txt'), report)
    if (!existsSync(proved)) throw new Error(`The probe wrote no description:\n${report}`)
    const { changed, added } = compareSnapshots(before, await takeSnapshot(server))
    printList(`Of ${before.size} things that were there, ${changed.length} changed or went`, changed)
    printList(`${added.length} new things were left`, added)
    return sent
  })

  const document = new Document(readJson(proved))
  const score = scoreRequired(document, inputs, calls)
  printRequired('After probing', score)
  for (const { name } of score.wrong) console.log(`  claimed, but not enforced: ${name}`)
  for (const { name, status } of score.missed)
    console.log(`  enforced with ${status}, but not claimed: ${name}`)
  const { complaints, failure } = await tryTypedClient(proved, document, calls, scratch)
  console.log(complaints ? `The typed client does not compile:\n${complaints}` : 'The typed client compiles')
  console.log(failure ? `It fails:\n${failure}` : `It runs all ${calls.length} calls`)
}

/** Drives the server through Wharf's proxy. */
async function record(server, traffic, env) {
  const proxy = await serve(
    [...WHARF, 'start', server.origin, '--port', '0', '--output', traffic, '--no-config'],
    env,
  )
  return new Driver({ ...server, origin: proxy.url }).drive().finally(() => proxy.stop())
}

/** All that the command prints. Findings make it exit with 1, so that is no failure. */
function wharf(args, env) {
  return new Promise((done) =>
    execFile(
      WHARF[0],
      [...WHARF.slice(1), ...args, '--no-config'],
      { env, maxBuffer: 1e8 },
      (_error, stdout, stderr) => done(stderr + stdout),
    ),
  )
}

function printRequired(title, { claims, enforced, wrong, missed }) {
  const share = (part, whole) => `${part} of ${whole} (${(part / whole).toFixed(2)})`
  console.log(`${title}: required claims that are enforced ${share(claims - wrong.length, claims)}`)
  console.log(`${title}: enforced inputs that are claimed ${share(enforced - missed.length, enforced)}`)
}

function printList(title, lines) {
  console.log([title, ...lines].join('\n  '))
}

function readJson(file) {
  return JSON.parse(readFileSync(file, 'utf8'))
}
