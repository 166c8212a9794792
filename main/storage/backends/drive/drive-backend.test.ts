import { expect, it } from 'vitest'
import { describeConformance, keysOf, textAt } from '../../testing/conformance'
import { openFakeDrive } from '../google/testing/open-fake'
import { FOLDER_TYPE } from './drive-files'

describeConformance('Drive on its fake', async () => (await openFakeDrive()).storage, {
  dropsHeaders: true,
  largeBytes: 9_000_000,
  manyKeys: 500,
})

it('reports a name that is used twice, and touches neither file', async () => {
  const { fake, storage } = await openFakeDrive()
  const twins = [fake.add({ name: 'twin' }, Buffer.from('1')), fake.add({ name: 'twin' }, Buffer.from('2'))]
  const before = structuredClone(twins)
  expect((await storage.list()).entries).toMatchObject([
    { key: 'twin', kind: 'skipped', reason: expect.stringContaining('2 items') },
  ])
  for (const work of [
    () => storage.read('twin'),
    () => storage.write('twin', ''),
    () => storage.remove('twin'),
  ]) {
    await expect(work()).rejects.toThrow('2 items here have this name')
  }
  expect(structuredClone(twins)).toEqual(before)
})

it('tells names apart by case, and reaches those with a slash', async () => {
  const { fake, storage } = await openFakeDrive()
  fake.add({ name: '1/2' }, Buffer.from('half'))
  await Promise.all([storage.write('Name', 'upper'), storage.write('name', 'lower')])
  expect(await keysOf(storage)).toEqual(['1／2', 'Name', 'name'])
  expect([await textAt(storage, '1／2'), await textAt(storage, 'Name')]).toEqual(['half', 'upper'])
})

it('exports a Google document, and never overwrites one', async () => {
  const { fake, storage } = await openFakeDrive()
  const document = fake.add({ name: 'Plan', mimeType: 'application/vnd.google-apps.document' })
  await storage.write('plain', 'content')
  expect((await storage.list()).entries[0]).toMatchObject({ key: 'Plan', kind: 'skipped' })
  await expect(storage.write('Plan', 'text')).rejects.toThrow('Google document')
  await expect(storage.move('plain', 'Plan')).rejects.toThrow('Google document')
  expect(document.content).toBeUndefined()
  await storage.copy('Plan.export.pdf', 'Plan.pdf')
  expect(await textAt(storage, 'Plan.pdf')).toBe('Plan as application/pdf')
  expect(await storage.exists('plain.export.pdf')).toBe(false)
})

it('replaces a file in place, and removes it to the trash', async () => {
  const { fake, storage } = await openFakeDrive()
  const file = fake.add({ name: 'a' }, Buffer.from('old'))
  await storage.write('a', 'new')
  await storage.remove('a')
  expect(file).toMatchObject({ content: Buffer.from('new'), trashed: true })
})

it('makes no name twice, under parallel writes or a lost answer', async () => {
  const { fake, storage } = await openFakeDrive()
  await Promise.all(['a', 'a', 'b', 'c'].map((name) => storage.write(`new/deep/${name}`, name)))
  fake.interfere = ({ path }, serve) => {
    if (!path.startsWith('/upload')) return serve()
    fake.interfere = undefined
    return serve() && 'cut'
  }
  await storage.write('new/d', 'd')
  expect(
    [...fake.files.values()]
      .map(({ name }) => name)
      .sort()
      .join(),
  ).toBe('My Drive,a,b,c,d,deep,new')
})

it('renames a folder in one step', async () => {
  const { storage } = await openFakeDrive()
  await storage.write('old/inner/a', 'a')
  expect(await storage.renameFolder('old', 'other/new')).toBe(true)
  await storage.write('old/inner/b', 'b')
  expect(await keysOf(storage, { recursive: true })).toEqual([
    'old/',
    'old/inner/',
    'old/inner/b',
    'other/',
    'other/new/',
    'other/new/inner/',
    'other/new/inner/a',
  ])
})

it('works in a shared drive given by its link, and never lists a trashed folder as empty', async () => {
  const { fake, open } = await openFakeDrive()
  const drive = fake.add({ id: 'team', driveId: 'team', name: 'Team', mimeType: FOLDER_TYPE, parents: [] })
  const storage = await open({ folder: 'https://drive.google.com/drive/folders/team?usp=sharing' })
  await storage.write('in/a', 'a')
  expect(await keysOf(storage, { prefix: 'in/' })).toEqual(['in/a'])
  drive.trashed = true
  await expect(storage.list({ prefix: 'in/' })).rejects.toMatchObject({ kind: 'not-found' })
  await expect(storage.list()).rejects.toThrow('is gone')
})

it('fails a download of a file that is replaced meanwhile, and a listing that Drive calls incomplete', async () => {
  const { fake, storage } = await openFakeDrive()
  const file = fake.add({ name: 'a' }, Buffer.from('old'))
  fake.interfere = ({ query }, serve) => {
    if (query.alt) Object.assign(file, { content: Buffer.from('new'), headRevisionId: 'next' })
    return serve()
  }
  await expect(storage.readBytes('a')).rejects.toMatchObject({ kind: 'conflict' })
  fake.interfere = ({ query }, serve) => (query.q ? { body: { files: [], incompleteSearch: true } } : serve())
  await expect(storage.list()).rejects.toThrow('only a part')
})

it('keeps a file that is moved onto itself through a second connection to its folder', async () => {
  const { fake, storage, open } = await openFakeDrive()
  const { id } = fake.add({ name: 'Photos', mimeType: FOLDER_TYPE })
  await storage.write('Photos/a', 'content')
  const to = await open({ folder: id })
  await storage.move('Photos/a', 'a', { to })
  expect([await keysOf(to), `${await to.readBytes('a')}`]).toEqual([['a'], 'content'])
})
