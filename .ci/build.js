// `node .ci/build.js [--force] [PART...]` builds the parts of dist/ that are older than their sources.
import { spawnSync } from 'node:child_process'
import {
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  realpathSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
} from 'node:fs'
import { join } from 'node:path'
import { setTimeout as delay } from 'node:timers/promises'
import { parseArgs } from 'node:util'

const PROJECT = join(import.meta.dirname, '..')
const DIST = join(PROJECT, 'dist')
const VITE = 'node_modules/vite/bin/vite.js'
const TSC = 'node_modules/typescript-7/bin/tsc'

const SETTINGS = ['package.json', 'package-lock.json', 'tsconfig.json', 'vite.config.ts', '.ci/licences.ts']
const TEST_FILE = /\.test\.ts$|(^|[\\/])(testing|fixtures)[\\/]/

const PARTS = {
  node: { sources: ['main', 'shared'], command: [VITE, 'build', '--mode', 'node'] },
  renderer: { sources: ['renderer', 'shared', 'resources'], command: [VITE, 'build'] },
  types: { sources: ['main', 'shared'], command: [TSC, '-p', 'main/tsconfig.types.json'] },
}

/** When a source of `part` last changed. Folders count, since only they show that a file was removed. */
export function lastChange(part) {
  const paths = PARTS[part].sources.flatMap((folder) => [
    folder,
    ...readdirSync(join(PROJECT, folder), { recursive: true }).map((name) => join(folder, name)),
  ])
  const times = [...SETTINGS, ...paths.filter((path) => !TEST_FILE.test(path))].map(
    (path) => statSync(join(PROJECT, path), { throwIfNoEntry: false })?.mtimeMs ?? 0,
  )
  return Math.max(...times)
}

/** Builds `part` unless its last build began after `changedAt`. Callers in other processes wait for it. */
export async function ensureBuilt(part, { changedAt = lastChange(part), force = false } = {}) {
  const [target, staging, stamp] = ['', '.staging', '.built'].map((suffix) => join(DIST, part + suffix))
  const isFresh = () =>
    !force && existsSync(target) && existsSync(stamp) && Number(readFileSync(stamp, 'utf8')) >= changedAt
  if (isFresh()) return
  const unlock = await lock(`${target}.lock`)
  try {
    if (isFresh()) return
    const startedAt = Math.max(Date.now(), changedAt)
    rmSync(staging, { recursive: true, force: true })
    const { status } = spawnSync(process.execPath, [...PARTS[part].command, '--outDir', staging], {
      cwd: PROJECT,
      // Vitest sets `test`, which would bundle the development builds of libraries.
      env: { ...process.env, NODE_ENV: 'production' },
      stdio: ['ignore', 'inherit', 'inherit'],
    })
    if (status !== 0) throw new Error(`dist/${part} could not be built.`)
    // The bundles are CommonJS, so their declarations must be read as CommonJS too.
    if (part === 'types') writeFileSync(join(staging, 'package.json'), '{ "type": "commonjs" }\n')
    rmSync(stamp, { force: true })
    if (part === 'node' && !force && existsSync(target)) moveOver(staging, target)
    else {
      rmSync(target, { recursive: true, force: true })
      renameSync(staging, target)
    }
    writeFileSync(stamp, String(startedAt))
  } finally {
    unlock()
  }
}

/** Running engines load chunks late, so old chunks stay, and new ones arrive before the entries that name them. */
function moveOver(staging, target) {
  const isNew = (name) => Number(!existsSync(join(target, name)))
  for (const name of readdirSync(staging).toSorted((a, b) => isNew(b) - isNew(a)))
    renameSync(join(staging, name), join(target, name))
  rmSync(staging, { recursive: true })
}

async function lock(path) {
  mkdirSync(DIST, { recursive: true })
  for (;;) {
    try {
      writeFileSync(path, String(process.pid), { flag: 'wx' })
      return () => rmSync(path, { force: true })
    } catch (error) {
      if (error.code !== 'EEXIST') throw error
    }
    if (isAbandoned(path)) rmSync(path, { force: true })
    else await delay(100)
  }
}

function isAbandoned(path) {
  try {
    const pid = Number(readFileSync(path, 'utf8'))
    return pid ? !process.kill(pid, 0) : Date.now() - statSync(path).mtimeMs > 5000
  } catch (error) {
    return error.code === 'ESRCH'
  }
}

if (realpathSync(process.argv[1]) === import.meta.filename) {
  const { values, positionals } = parseArgs({
    options: { force: { type: 'boolean' } },
    allowPositionals: true,
  })
  try {
    for (const part of positionals.length > 0 ? positionals : Object.keys(PARTS))
      await ensureBuilt(part, values)
  } catch (error) {
    console.error(error.message)
    process.exitCode = 1
  }
}
