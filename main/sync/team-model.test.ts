// Three machines on one store, interleaved at every call to it, with wrong clocks, cut connections and edits in
// mid-run. MODEL_RUNS and MODEL_SEED run it longer.
import { createHash } from 'node:crypto'
import fc from 'fast-check'
import { expect, onTestFinished, test } from 'vitest'
import type { Strategy } from '../../shared/sync'
import { MemoryBackend } from '../storage/backends/memory/memory-backend'
import { Storage } from '../storage/storage'
import { pathOfKey, Subtrees } from './paths'
import { baselineDatabase, CarelessBucket, currentSkew, Machine, Scheduler, type Call } from './testing/team'
import { filesIn, keptIn, type Files } from './testing/trees'
import { User } from './testing/user'

const SEED = Number(process.env.MODEL_SEED ?? 20_261_224)
const RUNS = Number(process.env.MODEL_RUNS ?? 60)
const DAY_MS = 86_400_000
const PATHS = ['a', 'a', 'a/x', 'a/x/y', 'b.txt', 'caf\u00e9', 'cafe\u0301']
const QUIET_ROUNDS = 6

const path = fc.constantFrom(...PATHS)
const kind = fc.constantFrom('write', 'write', 'write', 'delete', 'delete', 'rename')
const edit = fc.record({ kind, side: fc.nat(2), path, to: path, time: fc.nat(2) })
const round = fc.record({
  edits: fc.array(edit, { minLength: 2, maxLength: 6 }),
  /** Each machine's chance to go next. A low one holds its request back while others finish whole runs. */
  speeds: fc.tuple(...[0, 1, 2].map(() => fc.constantFrom(1, 10, 100))),
  /** A deletion then tends to arrive after all that the other machines do. */
  hasSlowRemovals: fc.boolean(),
  order: fc.integer({ min: 1, max: 2 ** 31 - 2 }),
  troubles: fc.array(fc.record({ atCall: fc.nat(50), isCut: fc.boolean(), edit }), { maxLength: 2 }),
})
const schedule = fc.record({
  skewDays: fc.tuple(...[0, 1, 2].map(() => fc.constantFrom(0, 0, -40, 40, 0.01))),
  /** Files that every machine has from the start. */
  common: fc.subarray(['a', 'b.txt', 'caf\u00e9']),
  rounds: fc.array(round, { minLength: 2, maxLength: 3 }),
})

type Round = typeof round extends fc.Arbitrary<infer Value> ? Value : never

async function play(
  { edits, speeds, hasSlowRemovals, order, troubles }: Round,
  machines: Machine[],
  user: User,
  rule: Strategy,
) {
  for (const each of edits) await user.perform(each)
  const scheduler = new Scheduler()
  let [calls, random] = [0, order]
  await scheduler.drive(
    Promise.all(machines.map((machine) => machine.sync(rule, scheduler))),
    async (waiting) => {
      for (const trouble of troubles.filter(({ atCall }) => atCall === calls)) {
        if (trouble.isCut) machines[trouble.edit.side].isCutOff = true
        else await user.perform(trouble.edit)
      }
      calls++
      random = (random * 48_271) % (2 ** 31 - 1)
      const speedOf = ({ machine, method }: Call) =>
        speeds[machines.indexOf(machine)] * (hasSlowRemovals && method === 'remove' ? 1 : 10_000)
      let ticket = random % waiting.reduce((sum, call) => sum + speedOf(call), 0)
      return waiting.find((call) => (ticket -= speedOf(call)) < 0)!
    },
  )
}

async function untilQuiet(machines: Machine[], rule: Strategy) {
  for (let count = 0; count < QUIET_ROUNDS; count++) {
    const reports = []
    for (const machine of machines) reports.push((await machine.sync(rule))!)
    if (reports.every(({ changes }) => changes.length === 0)) return reports
  }
  throw new Error('The machines never stopped changing files.')
}

/** Each side may spell a name in its own way. */
function outside(files: Files, conflicts: Subtrees): string[] {
  const all = Object.entries(files).map(([key, content]) => [pathOfKey(key), content])
  return all
    .filter(([name]) => !conflicts.covers(name))
    .map(String)
    .sort()
}

function isBeyondRescue(store: MemoryBackend, kept: string): boolean {
  const md5 = createHash('md5').update(kept.split(': ')[1]).digest('hex')
  return store instanceof CarelessBucket && store.beyondRescue.has(md5)
}

test.each<[Strategy, string, new () => MemoryBackend]>([
  ['keep-both', 'deletes on a condition', MemoryBackend],
  ['keep-both', 'ignores the condition of a deletion', CarelessBucket],
  ['skip', 'ignores the condition of a deletion', CarelessBucket],
  ['newer', 'deletes on a condition', MemoryBackend],
])(
  'under %s, on a store that %s, all end equal or in conflict, and nothing is lost',
  { timeout: 60_000 + RUNS * 1000 },
  async (rule, _, Store) => {
    const database = baselineDatabase()
    // Not a spy, which would remember every call.
    const realNow = Date.now
    onTestFinished(() => void (Date.now = realNow))
    const property = fc.asyncProperty(schedule, async ({ skewDays, common, rounds }) => {
      let time = 1.8e12
      Date.now = () => (time += 100) + currentSkew()
      database.exec('DELETE FROM sync_texts; DELETE FROM sync_agreements; DELETE FROM sync_baselines')
      const backend = new Store()
      const store = new Storage(backend)
      const machines = skewDays.map((days) => new Machine(backend, database, days * DAY_MS))
      const user = new User(machines.map(({ disk }) => disk))
      for (const each of common) await user.perform({ kind: 'write', side: 0, path: each, to: '', time: 1 })
      for (const machine of machines) await machine.sync(rule)
      const keptSoFar: string[] = []
      for (const each of rounds) {
        await play(each, machines, user, rule)
        keptSoFar.push(...(await keptIn(store)))
      }

      const reports = await untilQuiet(machines, rule)
      const shared = await filesIn(store)
      const findable = Object.values(shared)
      for (const [index, { disk }] of machines.entries()) {
        const { conflicts, failures } = reports[index]
        const [own, open] = [await filesIn(disk), new Subtrees(conflicts.map((each) => each.path))]
        expect([failures, rule === 'skip' ? [] : conflicts]).toEqual([[], []])
        expect(outside(own, open)).toEqual(outside(shared, open))
        // Where no rule picks a loser, nothing that is wanted may be in a trash alone, bar one stated case.
        const trashed = (await keptIn(disk)).filter(
          (each) => rule === 'newer' || isBeyondRescue(backend, each),
        )
        findable.push(...Object.values(own), ...trashed)
      }
      const kept = await keptIn(store)
      expect(keptSoFar.filter((each) => !kept.includes(each))).toEqual([])
      const all = [...findable, ...(rule === 'newer' ? kept : [])].join()
      expect([...user.wanted].filter((content) => !all.includes(content))).toEqual([])
    })
    await fc.assert(property, { seed: SEED, numRuns: RUNS })
  },
)
