import fc from 'fast-check'
import { expect, test } from 'vitest'
import { WharfError } from '../../shared/errors'
import type { Change, Strategy, SyncMode } from '../../shared/sync'
import type { Backend } from '../storage/backend'
import { LocalBackend } from '../storage/backends/local/local-backend'
import { MemoryBackend } from '../storage/backends/memory/memory-backend'
import { tempFolder } from '../testing/temp'
import type { RunOptions } from './options'
import { runSync } from './run'
import { filesIn, intercepted, keptIn, type Interceptor } from './testing/trees'
import { User } from './testing/user'

/** Few, and some inside others, so that edits meet and files face folders. */
const PATHS = ['a', 'b', 'c.txt', 'a/x', 'a/y', 'd/e', 'd/e/f', 'd/g']
const SEED = Number(process.env.MODEL_SEED ?? 20_261_220)
const RUNS = Number(process.env.MODEL_RUNS ?? 30)

const edit = fc.record({
  kind: fc.constantFrom('write', 'write', 'write', 'delete', 'rename'),
  side: fc.nat(1),
  path: fc.constantFrom(...PATHS),
  to: fc.constantFrom(...PATHS),
  time: fc.nat(2),
})
/** At one storage call: that call fails, or it and all later ones do, or a user edits just then. */
const trouble = fc.record({
  atCall: fc.nat(70),
  kind: fc.constantFrom('fault', 'fault', 'crash', 'edit'),
  edit,
})
const round = fc.record({
  edits: fc.array(edit, { maxLength: 7 }),
  troubles: fc.array(trouble, { maxLength: 3 }),
  switchedOff: fc.subarray(PATHS, { maxLength: 2 }),
  exclude: fc.subarray(['a', 'x', 'd/e', '*.txt'], { maxLength: 1 }),
  copyBack: fc.constantFrom(false, false, false, true),
})

type Value<Arbitrary> = Arbitrary extends fc.Arbitrary<infer Inner> ? Inner : never

function causing(troubles: Value<typeof trouble>[], user: User): Interceptor {
  let calls = 0
  return async () => {
    const call = calls++
    for (const { atCall, kind, edit: late } of troubles) {
      if (kind === 'edit' && call === atCall) await user.perform(late)
      if (kind === 'fault' ? call === atCall : kind === 'crash' && call >= atCall)
        throw new WharfError('denied', 'injected')
    }
  }
}

async function play(
  rounds: Value<typeof round>[],
  user: User,
  run: (intercept: Interceptor, more: Partial<RunOptions>) => Promise<unknown>,
) {
  for (const { edits, troubles, switchedOff, exclude, copyBack } of rounds) {
    for (const each of edits) await user.perform(each)
    const more = {
      copyBack,
      filters: { exclude },
      approve: ({ path }: Change) => !switchedOff.includes(path),
    }
    await run(causing(troubles, user), more).catch((thrown) => expect(thrown.message).toContain('injected'))
  }
}

const folder = () => new LocalBackend(tempFolder())
const bucket = () => new MemoryBackend()

test.each<[string, Strategy, () => Backend, () => Backend]>([
  ['two folders', 'keep-both', folder, folder],
  ['a folder and a bucket', 'newer', folder, bucket],
  ['a bucket and a folder', 'source', bucket, folder],
  ['two buckets', 'keep-both', bucket, bucket],
])('%s under %s converge, and lose nothing', { timeout: RUNS * 4000 }, async (_, conflict, ...makers) => {
  const home = tempFolder()
  const property = fc.asyncProperty(fc.array(round, { minLength: 2, maxLength: 5 }), async (rounds) => {
    const backends = makers.map((make) => make())
    const sides = backends.map((backend) => intercepted(backend))
    const user = new User(sides)
    const run = (intercept?: Interceptor, more: Partial<RunOptions> = {}) =>
      runSync(intercepted(backends[0], intercept), intercepted(backends[1], intercept), {
        mode: 'two-way',
        home,
        conflict,
        force: true,
        transfers: 1,
        ...more,
      })

    await play(rounds, user, run)
    expect(await run()).toMatchObject({ ok: true, failures: [], warnings: [] })

    const files = await filesIn(sides[0])
    expect(await filesIn(sides[1])).toEqual(files)
    // Where no strategy picks a loser, nothing that is wanted may even be in the trash alone.
    const kept = conflict === 'keep-both' ? [] : [...(await keptIn(sides[0])), ...(await keptIn(sides[1]))]
    const findable = [...Object.values(files), ...kept].join()
    expect([...user.wanted].filter((content) => !findable.includes(content))).toEqual([])
    expect((await run()).changes).toEqual([])
  })
  await fc.assert(property, { seed: SEED, numRuns: RUNS })
})

test.each<[SyncMode, () => Backend, () => Backend]>([
  ['move', bucket, folder],
  ['mirror', folder, bucket],
])('a %s loses nothing that cannot be restored', { timeout: RUNS * 4000 }, async (mode, ...makers) => {
  const home = tempFolder()
  const property = fc.asyncProperty(fc.array(round, { minLength: 2, maxLength: 4 }), async (rounds) => {
    const backends = makers.map((make) => make())
    const [source, destination] = backends.map((backend) => intercepted(backend))
    const user = new User([source, destination])
    const run = (intercept?: Interceptor, more: Partial<RunOptions> = {}) =>
      runSync(intercepted(backends[0], intercept), intercepted(backends[1], intercept), {
        mode,
        home,
        force: true,
        transfers: 1,
        ...more,
      })
    // An empty bucket would be a missing source.
    await play(rounds, user, (intercept, more) => source.write('filler', '').then(() => run(intercept, more)))
    const files = [await filesIn(source), await filesIn(destination)].flatMap(Object.values)
    const findable = [...files, ...(await keptIn(destination))].join()
    expect([...user.wanted].filter((content) => !findable.includes(content))).toEqual([])
  })
  await fc.assert(property, { seed: SEED, numRuns: RUNS })
})
