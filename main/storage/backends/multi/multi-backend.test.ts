import { readdirSync } from 'node:fs'
import { expect, it } from 'vitest'
import { WharfError } from '../../../../shared/errors'
import { tempFolder } from '../../../testing/temp'
import type { Chunks } from '../../backend'
import { eachChunk } from '../../content'
import { openFolder, openStorage } from '../../locations'
import { Storage } from '../../storage'
import { describeConformance, filesOf, textAt } from '../../testing/conformance'
import { MemoryBackend } from '../memory/memory-backend'
import { MultiBackend } from './multi-backend'
import type { WriteMode } from './member-failures'

describeConformance(
  'a multi-writer',
  () => openStorage('multi', { targets: `${tempFolder()},${tempFolder()}` }),
  {
    largeBytes: 3_000_000,
    manyKeys: 100,
  },
)

/** Takes `bytes` of each write, or all of it, and then fails. */
function failing(location: string, bytes = Infinity) {
  const backend = new MemoryBackend()
  backend.write = async (_key, content: Chunks) => {
    let taken = 0
    for await (const chunk of eachChunk(content)) if ((taken += chunk.length) >= bytes) break
    throw new WharfError('no-space', 'the disk is full')
  }
  return new Storage(backend, { location })
}

function join(members: Storage[], mode: WriteMode) {
  const warnings: string[] = []
  const backend = new MultiBackend(members, { mode, onFailure: ({ message }) => warnings.push(message) })
  return { multi: new Storage(backend, { location: 'multi:' }), warnings }
}

const megabytes = () => Array(8).fill(Buffer.alloc(1_000_000))

it.each([2_000_000, Infinity])(
  'in mode all, changes nothing when a member fails after %d bytes',
  async (bytes) => {
    const root = tempFolder()
    const [local, memory] = [await openFolder(root), await openStorage('memory')]
    for (const member of [local, memory]) await member.write('old', 'old')
    const { multi } = join([local, memory, failing('bad:', bytes)], 'all')

    await expect(multi.write('new', megabytes())).rejects.toThrow(
      'multi:new: 1 of 3 locations failed: bad:new',
    )
    await expect(multi.write('old', megabytes())).rejects.toMatchObject({ kind: 'no-space' })
    expect([readdirSync(root), await filesOf(memory)]).toEqual([['old'], ['old']])
    expect([await textAt(local, 'old'), await textAt(memory, 'old')]).toEqual(['old', 'old'])
  },
)

it('needs a majority for a quorum, and reports every failure', async () => {
  const [a, b] = [await openStorage('memory'), await openStorage('memory')]
  const won = join([failing('x:', 1), a, b], 'quorum')
  expect(await won.multi.write('k', megabytes())).toMatchObject({ size: 8_000_000 })
  expect(won.warnings).toEqual(['x:k: the disk is full'])

  const lost = join([a, b, failing('x:'), failing('y:')], 'quorum')
  await expect(lost.multi.write('other', 'text')).rejects.toMatchObject({
    cause: { failures: [{ location: 'x:other' }, { location: 'y:other' }] },
  })
  expect(await filesOf(a)).toEqual(['k'])
})

it('with best effort, succeeds while any member does', async () => {
  const good = await openStorage('memory')
  const { multi, warnings } = join([good, failing('x:', 1), failing('y:')], 'best-effort')
  await multi.write('k', 'text')
  expect([await textAt(good, 'k'), warnings.length]).toEqual(['text', 2])
  await expect(join([failing('x:'), failing('y:')], 'best-effort').multi.write('k', '')).rejects.toThrow(
    '2 of 2',
  )
})

it('reads from the next member when one cannot be reached', async () => {
  const [down, up] = [await openStorage('memory'), await openStorage('memory')]
  const { multi, warnings } = join([down, up], 'all')
  await multi.write('k', 'text')
  down.backend.read = () => Promise.reject(new WharfError('denied', 'locked out'))
  expect([await textAt(multi, 'k'), warnings.length]).toEqual(['text', 1])
})

it('says that the members differ after a last rename has failed', async () => {
  const [a, b] = ['a:', 'b:'].map((location) => new Storage(new MemoryBackend(), { location }))
  const { multi } = join([a!, b!], 'all')
  await multi.write('k', 'old')
  b!.backend.move = () => Promise.reject(new WharfError('no-space', 'the disk is full'))
  await expect(multi.write('k', 'new')).rejects.toThrow('The locations now differ: only a:k got the new')
  expect([await textAt(a!, 'k'), await textAt(b!, 'k'), await filesOf(b!)]).toEqual(['new', 'old', ['k']])
})

it.each<WriteMode>(['all', 'best-effort'])(
  'in mode %s, loses nothing that only a later member has',
  async (mode) => {
    const [a, b, out] = [
      await openStorage('memory'),
      await openStorage('memory'),
      await openStorage('memory'),
    ]
    const { multi } = join([a, b], mode)
    await b.write('k', 'newer', { modifiedAt: 2000 })
    await expect(multi.write('k', 'other', { ifAbsent: true })).rejects.toMatchObject({
      kind: 'already-exists',
    })
    expect([await filesOf(a), await filesOf(b)]).toEqual([[], ['k']])

    await a.write('k', 'stale', { modifiedAt: 1000 })
    await expect(multi.move('k', 'k', { to: out })).rejects.toThrow('differ')
    expect(await textAt(b, 'k')).toBe('newer')

    await a.remove('k')
    await multi.write('k', 'newer', { ifAbsent: true })
    await multi.move('k', 'moved', { to: out })
    expect([await filesOf(b), await textAt(out, 'moved')]).toEqual([[], 'newer'])
  },
)
