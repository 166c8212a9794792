// npm run bench -- secrets CORPORA_FOLDER [--explain]
// For each corpus: whether any of its credentials is in an output, and whether masked traffic describes the same API.
import { spawnSync } from 'node:child_process'
import { existsSync, readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs'
import { join, resolve } from 'node:path'
import { gunzipSync } from 'node:zlib'
import { listCorpora } from './accuracy/corpus.js'
import { WHARF, withScratch } from './measure.js'

/** Of the values in JSON bodies. More would mean that ordinary ones are masked. */
const MAX_MASKED_SHARE = 0.05

export async function run(args) {
  const given = args.find((arg) => !arg.startsWith('--'))
  const folder = resolve(process.env.INIT_CWD ?? '', given ?? '.')
  const rows = {}
  for (const name of listCorpora(folder)) {
    const { leaks, differences, masked, values } = await withScratch((scratch) =>
      check(join(folder, name), scratch),
    )
    const share = masked.length / values
    rows[name] = {
      leaks: leaks.length,
      differences: differences.length,
      values,
      masked: `${(share * 100).toFixed(2)}%`,
    }
    if (leaks.length + differences.length > 0 || share > MAX_MASKED_SHARE) process.exitCode = 1
    for (const line of [...leaks, ...differences]) console.log(`${name}: ${line}`)
    if (!args.includes('--explain')) continue
    const counts = {}
    for (const field of masked) counts[field] = (counts[field] ?? 0) + 1
    console.log(`${name} masked:`, JSON.stringify(counts))
  }
  if (Object.keys(rows).length > 0) return console.table(rows)
  console.error('Name the folder that holds the corpora: npm run bench -- secrets FOLDER')
  process.exitCode = 2
}

function check(corpus, scratch) {
  const inputs = ['-i', join(corpus, 'learn.har.gz'), '-i', join(corpus, 'check.ndjson.gz')]
  const wharf = (...args) => {
    const env = { ...process.env, WHARF_HOME: scratch }
    const { stdout, stderr, status } = spawnSync(WHARF[0], [WHARF[1], ...args], {
      cwd: scratch,
      env,
      encoding: 'utf8',
      maxBuffer: 2 ** 30,
    })
    if (status !== 0 && args[0] !== 'drift') throw new Error(stderr)
    return stdout + stderr
  }
  const read = (path) => {
    const file = join(scratch, path)
    return statSync(file).isFile()
      ? readFileSync(file, 'utf8')
      : readdirSync(file)
          .map((name) => read(join(path, name)))
          .join('\n')
  }
  const written = (path, ...args) => wharf(...args, '-o', path) + read(path)
  const outputs = {
    generate: written('raw.json', 'generate', ...inputs, '--examples', 'real'),
    '--mask': written('masked.ndjson', 'merge', ...inputs, '--mask', '--extensions', 'all'),
    site: written('site', 'site', ...inputs, '--max-requests', '1000'),
  }
  // A description that no text fits, so that every value is evidence.
  writeFileSync(join(scratch, 'wrong.json'), read('raw.json').replaceAll('"string"', '"boolean"'))
  outputs.drift = wharf('drift', 'wrong.json', ...inputs, '--json')
  if (!outputs.drift.includes('"evidence"')) throw new Error(outputs.drift)
  const listed = join(corpus, 'secrets.json.gz')
  const secrets = existsSync(listed) ? JSON.parse(gunzipSync(readFileSync(listed))) : []
  const leaks = Object.entries(outputs).flatMap(([name, text]) =>
    secrets
      .filter((secret) => formsOf(secret).some((form) => text.includes(form)))
      .map((secret) => `${name} holds ${secret}`),
  )

  written('plain.ndjson', 'merge', ...inputs, '--extensions', 'all')
  written('secretless.ndjson', 'merge', ...inputs, '--examples', 'real', '--extensions', 'all')
  const [plain, masked] = ['plain', 'masked'].map((name) => {
    wharf('generate', '-i', `${name}.ndjson`, '--examples', 'none', '-o', `${name}.json`)
    return leavesOf(JSON.parse(read(`${name}.json`)))
  })
  // Made-up people are left out of this count: in some APIs, every fifth value names a user.
  const [values, secretless] = ['plain', 'secretless'].map((name) => {
    const records = read(`${name}.ndjson`)
      .trim()
      .split('\n')
      .map((line) => JSON.parse(line))
    return leavesOf(records.map(({ request, response }) => [request.body, response.body]))
  })
  return {
    leaks,
    differences: [...new Set([...changed(plain, masked), ...changed(masked, plain)])]
      // A mask has no format, and is in no enum.
      .filter((place) => !/ (?:format|enum \d+)$/.test(place))
      .map((place) => `${place}: ${plain.get(place)}, masked ${masked.get(place)}`),
    masked: changed(values, secretless).map((place) =>
      place.replace(/ \d+/g, '').split(' ').slice(1).slice(-2).join('.'),
    ),
    values: values.size,
  }
}

function formsOf(secret) {
  const base64 = [0, 1, 2].map((lead) =>
    Buffer.from(' '.repeat(lead) + secret)
      .toString('base64')
      .slice(lead && lead + 1, -4),
  )
  return [
    secret,
    encodeURIComponent(secret),
    JSON.stringify(secret).slice(1, -1),
    ...base64.filter((form) => form.length >= 8),
  ]
}

function leavesOf(value, place = '', leaves = new Map()) {
  if (typeof value !== 'object' || value === null)
    return value === undefined ? leaves : leaves.set(place, value)
  for (const [key, inner] of Object.entries(value)) leavesOf(inner, `${place} ${key}`.trim(), leaves)
  return leaves
}

function changed(before, after) {
  return [...before.keys()].filter((place) => before.get(place) !== after.get(place))
}
