// npm run bench -- sync [--files=20000] [--rounds=5] [--only=copy,sync,check,bisync]
// Wharf beside rclone on small local files. Needs rclone and GNU time.
import { execFileSync } from 'node:child_process'
import { randomBytes, randomUUID } from 'node:crypto'
import { existsSync, mkdirSync, renameSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { measure, median, WHARF, withScratch } from './measure.js'

const FILE_BYTES = 4096
const FILES_PER_FOLDER = 100

export async function run(args) {
  const option = (name, fallback) =>
    args.find((arg) => arg.startsWith(`--${name}=`))?.split('=')[1] ?? fallback
  const files = Number(option('files', 20_000))
  const rounds = Number(option('rounds', 5))
  const only = option('only', 'copy,sync,check,bisync').split(',')
  await withScratch(async (folder) => {
    const [source, ours, theirs] = ['source', 'wharf', 'rclone'].map((name) => join(folder, name))
    const env = { WHARF_HOME: join(folder, 'home'), RCLONE_CONFIG: join(folder, 'rclone.conf') }
    writeFileSync(env.RCLONE_CONFIG, '')
    makeTree(source, files)
    console.log(`${files} files of ${FILE_BYTES} bytes, median of ${rounds}`)
    const time = (...command) => measure(command, { env })
    const firstCopy = (program, target) => {
      // Moved aside, since ext4 is slow to make files just after many were deleted.
      if (existsSync(target)) renameSync(target, `${target}-${randomUUID()}`)
      execFileSync('sync')
      readIntoCache(source)
      return time('sh', '-c', '"$@" && sync', 'sh', ...program, 'copy', source, target)
    }

    async function compare(name, title, target, wharf, rclone) {
      if (!only.includes(name)) return
      const results = { wharf: [], rclone: [] }
      for (let round = 0; round < rounds; round++) {
        results.rclone.push(await rclone())
        results.wharf.push(await wharf())
      }
      const [ourTime, theirTime] = [results.wharf, results.rclone].map((all) =>
        median(all.map(({ seconds }) => seconds)),
      )
      const ratio = `${(ourTime / theirTime).toFixed(2)}x (target ${target})`
      console.log(`${title}: ${ratio}; Wharf ${describe(results.wharf)}, rclone ${describe(results.rclone)}`)
    }

    await compare(
      'copy',
      'First copy',
      1,
      () => firstCopy(WHARF, ours),
      () => firstCopy(['rclone'], theirs),
    )
    if (!only.includes('copy')) await firstCopy(WHARF, ours)
    const idleRclone = () => time('rclone', 'sync', source, ours)
    // Its first run on Wharf's copy is not idle, and takes ten times as long as the later ones.
    await idleRclone()
    await compare(
      'sync',
      'Idle sync',
      1.2,
      () => time(...WHARF, 'sync', '--delete', source, ours),
      idleRclone,
    )
    const starts = {
      cached: () => readIntoCache(source, ours),
      uncached: () => time('rclone', 'check', source, ours),
    }
    const from =
      (start, ...command) =>
      async () => {
        await start()
        return time(...command)
      }
    for (const [state, start] of Object.entries(starts)) {
      await compare(
        'check',
        `Check by checksum, ${state}`,
        0.5,
        from(start, ...WHARF, 'check', '--checksum', source, ours),
        from(start, 'rclone', 'check', source, ours),
      )
    }
    const bisync = () => time(...WHARF, 'bisync', source, ours)
    const firstBisync = from(starts.cached, ...WHARF, 'bisync', source, ours)
    if (only.includes('bisync'))
      console.log(`First bisync of equal folders, cached: ${describe([await firstBisync()])}`)
    await compare('bisync', 'Idle bisync', 2.5, bisync, idleRclone)
  })
}

function makeTree(root, files) {
  for (let index = 0; index < files; index++) {
    const folder = join(root, `folder-${Math.floor(index / FILES_PER_FOLDER)}`)
    if (index % FILES_PER_FOLDER === 0) mkdirSync(folder, { recursive: true })
    writeFileSync(join(folder, `file-${index}.bin`), randomBytes(FILE_BYTES))
  }
}

/** rclone drops the files that it has read from the system's cache, which would slow whatever runs next. */
function readIntoCache(...folders) {
  execFileSync('find', [...folders, '-type', 'f', '-exec', 'cat', '{}', '+'], { stdio: 'ignore' })
}

function describe(results) {
  const [seconds, megabytes] = ['seconds', 'megabytes'].map((key) => median(results.map((each) => each[key])))
  return `${seconds.toFixed(2)} s and ${Math.round(megabytes)} MB`
}
