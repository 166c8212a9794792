import { execFileSync } from 'node:child_process'
import { readFileSync, rmSync, symlinkSync, writeFileSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { gzipSync } from 'node:zlib'
import { describe, expect, onTestFinished, test, vi } from 'vitest'
import { startApi } from '../../capture/testing/api-server'
import { call, harFile } from '../../inference/testing/traffic'
import { connectionSettings, testServer } from '../../s3-server/testing/test-server'
import { Connections } from '../../storage/connections/connections'
import { wharf } from '../../testing/cli'
import { testEngine } from '../../testing/engine'
import { tempFolder } from '../../testing/temp'
import { editorOn, files, imported, opened, SPLIT, START, WRITTEN } from '../../sessions/spec/testing/editor'

test('Swagger 2.0 is called by its own name', async () => {
  const swagger = await opened(files({ 'old.yaml': WRITTEN.replace('openapi: 3.1.0', "swagger: '2.0'") }))
  expect(await swagger.get()).toMatchObject({ isSwagger: true })
  expect((await swagger.learn()).waiting).toMatch(/^Swagger 2.0 learns/)
  await swagger.type("swagger: '2.0'", 'openapi: 3.0.3')
  expect(await swagger.get()).toMatchObject({ isSwagger: false, version: '3.0' })
})

test.each([
  [{ components: { examples: { a: { openapi: '3.0.0' } } }, openapi: '3.2.0' }, { version: '3.2' }],
  [{ info: { title: 'Not openapi: 3.0' }, swagger: '2.0' }, { isSwagger: true }],
])('only an outermost field tells the version of %j', async (document, status) => {
  const { get } = await opened(files({ 'api.json': JSON.stringify(document) }))
  expect(await get()).toMatchObject(status)
})

describe('a generated description', () => {
  test('is what the command writes, in each version and format, until it is edited', async () => {
    const file = harFile(START)
    const { engine, get, at, learn } = await imported(file)
    expect((await get()).text).toBe((await wharf(['generate', '-i', file])).stdout)
    await engine.call('spec:convert', { ...(await at()), version: '3.0' })
    await engine.call('spec:convert', { ...(await at()), format: 'json' })
    const state = await learn()
    expect(state).toMatchObject({ isEdited: false, version: '3.0', format: 'json' })
    expect(state.text).toMatch(/"nullable": true[^]*"colour"/)
  })

  test('refuses a write from an old revision, and gives the present text', async () => {
    const { engine, at, learn } = await imported()
    const old = await at()
    const { text } = await learn()
    expect(await engine.call('spec:write', { ...old, text: 'late' })).toMatchObject({ text })
  })

  test('keeps broken text through a restart, and merges what waited once it is mended', async () => {
    const first = await imported()
    await first.type('Example API', '"Open \0')
    expect((await first.learn()).waiting).toMatch(/cannot be read: line \d+, column \d+/)
    await first.engine.close()
    const { get, type } = editorOn(testEngine(first.engine.home), first.sessionId)
    await type('"Open \0', 'Mine')
    expect(await get()).toMatchObject({
      waiting: undefined,
      text: expect.stringMatching(/title: Mine[^]*colour:/),
    })
  })

  test('keeps edits through a change of version, without clashes, and warns of what is lost', async () => {
    const { engine, sessionId, type, at, learn, check } = await imported()
    await type('paths:', 'webhooks: { born: {} }\n# Mine\npaths:')
    expect(await engine.call('spec:conversionWarnings', { sessionId, version: '3.0' })).toEqual([
      expect.stringContaining('webhooks'),
    ])
    expect(await engine.call('spec:conversionWarnings', { sessionId, format: 'json' })).toEqual([
      '1 comment will be left out.',
    ])
    await engine.call('spec:convert', { ...(await at()), version: '3.0' })
    expect(await learn()).toMatchObject({
      clashCount: 0,
      text: expect.stringMatching(/# Mine\npaths:[^]*nullable: true[^]*colour:/),
    })
    expect((await check()).problems).toEqual([])
  })

  test('settles a clash, and can go back to an earlier version or to traffic alone', async () => {
    const { engine, sessionId, type, at, learn, get } = await imported()
    await type(/(?<=legs:\n +type: )integer/, 'boolean')
    const edited = (await get()).text
    expect((await learn()).clashCount).toBe(1)
    const { clashes } = await engine.call('spec:tryMerge', { sessionId, source: 'traffic', choices: {} })
    expect(clashes).toMatchObject([{ base: 'type: integer', ours: 'type: boolean', theirs: 'type: number' }])
    await engine.call('spec:merge', {
      ...(await at()),
      source: 'traffic',
      choices: { [clashes[0].id]: 'theirs' },
    })
    expect(await get()).toMatchObject({ clashCount: 0, text: expect.stringContaining('type: number') })

    const versions = await engine.call('spec:versions', { sessionId })
    expect(versions.map(({ label }) => label)).toEqual([
      'Before settling clashes',
      'Before new traffic',
      'Before editing',
    ])
    await engine.call('spec:restore', { sessionId, id: versions[1].id })
    expect((await get()).text).toBe(edited)
    expect(await engine.call('spec:discardEdits', { sessionId })).toMatchObject({
      isEdited: false,
      text: expect.stringContaining('colour'),
    })
  })

  test('a clash that was settled is no longer part of the side from traffic', async () => {
    const { engine, sessionId, type, at, learn } = await imported()
    await type(/(?<=legs:\n +type: )integer/, 'boolean')
    await learn()
    const tryMerge = () => engine.call('spec:tryMerge', { sessionId, source: 'traffic', choices: {} })
    const choices = { [(await tryMerge()).clashes[0].id]: 'ours' } as const
    await engine.call('spec:merge', { ...(await at()), source: 'traffic', choices })
    expect((await tryMerge()).theirs).toContain('type: boolean')
  })

  test.each(['', WRITTEN.repeat(50)])(
    'keeps the text that a large deletion or paste replaced',
    async (pasted) => {
      const { engine, sessionId, type } = await imported()
      await type('Example API', 'Mine')
      await type(/[^]*/, pasted)
      const [{ id }] = await engine.call('spec:versions', { sessionId })
      expect(await engine.call('spec:versionText', { sessionId, id })).toContain('title: Mine')
    },
  )

  test('takes text that was typed before a crash, or keeps it aside if the spec has moved on', async () => {
    const { engine, sessionId, at, get } = await imported()
    const then = await at()
    expect(await engine.call('spec:recover', { ...then, text: WRITTEN })).toBe(true)
    expect(await engine.call('spec:recover', { ...then, text: '# Late' })).toBe(false)
    expect((await get()).text).toBe(WRITTEN)
    const [{ id }] = await engine.call('spec:versions', { sessionId })
    expect(await engine.call('spec:versionText', { sessionId, id })).toBe('# Late')
  })

  test('a switch of version can be cancelled, and other work on its thread still ends', async () => {
    const { engine, sessionId, get, type } = await imported()
    await type(/$/, `x-slow-to-read:\n${'  - a: b\n'.repeat(3000)}`)
    const { text, revision } = await get()
    const switching = engine
      .call('spec:convert', { sessionId, revision, version: '3.0' })
      .catch((error) => error)
    const asking = engine.call('spec:renamable', { sessionId, revision, offset: text!.indexOf('petId') })
    const job = await vi.waitUntil(async () => (await engine.call('jobs:list'))[0], {
      interval: 1,
      timeout: 30_000,
    })
    await engine.call('jobs:cancel', { jobId: job.id })
    expect(await switching).toMatchObject({ kind: 'cancelled' })
    expect(await asking).toEqual({ what: 'parameter', name: 'petId' })
    expect(await get()).toMatchObject({ text, revision })
  })

  test('reports an alias bomb with its place, and keeps the text', async () => {
    const { type, check, learn } = await imported()
    const bomb = [
      'x-0: &a0 [x]',
      ...Array.from({ length: 12 }, (_, n) => `x-${n + 1}: &a${n + 1} [${Array(9).fill(`*a${n}`)}]`),
    ].join('\n')
    await type('info:', `${bomb}\ninfo:`)
    expect((await check()).problems).toMatchObject([
      { line: expect.toSatisfy((line) => line > 2 && line < 15), message: expect.stringMatching(/alias/) },
    ])
    expect(await learn()).toMatchObject({
      text: expect.stringContaining(bomb),
      waiting: expect.stringMatching(/line \d+.*aliases/),
    })
  })
})

describe('a description in a file', () => {
  test.each([
    ['a byte order mark', Buffer.from(`\ufeff${WRITTEN}`)],
    ['UTF-16 and CRLF', Buffer.from(`\ufeff${WRITTEN.replaceAll('\n', '\r\n')}`, 'utf16le')],
    ['compression', gzipSync(WRITTEN)],
    ['Windows-1252', Buffer.from(WRITTEN, 'latin1')],
  ])('opens with %s', async (name, bytes) => {
    const location = files({ 'api.txt': bytes })
    const { engine, get } = await opened(location)
    expect(await engine.call('spec:recognise', { location })).toBe(true)
    const isEncodingGuessed = name === 'Windows-1252'
    expect(await get()).toMatchObject({ text: WRITTEN, isEncodingGuessed, file: { isSaved: true } })
  })

  test('a guess at its code page is pointed out until the file is UTF-8', async () => {
    const location = files({ 'api.yaml': Buffer.from(WRITTEN.replace('Café', '\xca\xee\xf2'), 'latin1') })
    const { engine, sessionId, get } = await opened(location)
    await engine.call('spec:watchFile', { sessionId })
    expect((await get()).isEncodingGuessed).toBe(true)
    writeFileSync(location, WRITTEN.replace('Café', 'Кот'))
    await engine.call('spec:watchFile', { sessionId })
    expect(await get()).toMatchObject({ isEncodingGuessed: undefined, text: expect.stringContaining('Кот') })
  })

  test('a capture that holds a description is not taken for one', async () => {
    const location = files({ 'a.json': '{"log": {"openapi": "3.1.0"}, "note": "openapi"}' })
    expect(await testEngine().call('spec:recognise', { location })).toBe(false)
  })

  test('follows the file while nothing is unsaved, and never overwrites a change from outside', async () => {
    const location = files({ 'api.yaml': WRITTEN })
    const { engine, sessionId, get, type, at } = await opened(location)
    writeFileSync(location, WRITTEN.replace('Café', 'Outside'))
    await engine.call('spec:watchFile', { sessionId })
    expect((await get()).text).toContain('Outside')

    await type('Outside', 'Mine')
    const outside = WRITTEN.replace('Café', 'Outside').replace("'1'", "'2'").replaceAll('\n', '\r\n')
    writeFileSync(location, outside)
    await expect(engine.call('spec:save', { sessionId })).rejects.toThrow(/changed outside Wharf/)
    await expect(engine.call('spec:saveAs', { sessionId, location, link: true })).rejects.toThrow(
      /changed outside Wharf/,
    )
    expect(readFileSync(location, 'utf8')).toBe(outside)

    await engine.call('spec:merge', { ...(await at()), source: 'file', choices: {} })
    expect((await engine.call('spec:save', { sessionId })).file).toEqual({ location, isSaved: true })
    expect(readFileSync(location, 'utf8')).toBe(outside.replace('Outside', 'Mine'))

    rmSync(location)
    await engine.call('spec:watchFile', { sessionId })
    expect(await get()).toMatchObject({ file: { outside: 'missing' }, text: expect.stringContaining('Mine') })
  })

  test('a file that has the text of the editor already is no clash', async () => {
    const location = files({ 'api.yaml': WRITTEN })
    const { engine, sessionId, get, type } = await opened(location)
    await type('Café', 'Mine')
    writeFileSync(location, (await get()).text!)
    await engine.call('spec:watchFile', { sessionId })
    expect((await get()).file).toEqual({ location, isSaved: true })
  })

  test('JSON gets what merge keys bring, and its file is never given YAML', async () => {
    const location = files({ 'api.yaml': `${WRITTEN}x-a: &a { b: 1 }\nx-c: { <<: *a }\n` })
    const { engine, sessionId, at, type } = await opened(location)
    const json = join(dirname(location), 'api.json')
    await engine.call('spec:convert', { ...(await at()), format: 'json' })
    await engine.call('spec:saveAs', { sessionId, location: json, link: true })
    await type(/[^]*/, WRITTEN)
    await expect(engine.call('spec:save', { sessionId })).rejects.toThrow(/holds JSON/)
    expect(JSON.parse(readFileSync(json, 'utf8'))['x-c']).toEqual({ b: 1 })
  })

  test.skipIf(process.platform === 'win32')(
    'a $ref can neither wait on a pipe nor open a hidden file',
    async () => {
      const hidden = '../.keys/all.json'
      const location = files({
        'api/api.yaml': `${WRITTEN}components: { schemas: { A: { $ref: pipe.yaml }, B: { $ref: ${hidden} }, C: { $ref: link.json } } }`,
        '.keys/all.json': '{"title": "secret"}',
      })
      symlinkSync(hidden, join(dirname(location), 'link.json'))
      execFileSync('mkfifo', [join(dirname(location), 'pipe.yaml')])
      const { engine, sessionId, check } = await opened(location)
      expect((await check()).problems.map(({ message }) => message)).toEqual([
        expect.stringContaining('is not a file'),
        expect.stringContaining('not hidden'),
        expect.stringContaining('is a link to'),
      ])
      expect(await engine.call('spec:preview', { sessionId })).not.toContain('secret')
      await expect(engine.call('spec:locate', { sessionId, reference: hidden })).rejects.toThrow(
        /not a file that/,
      )
      await expect(
        engine.call('spec:readPart', { sessionId, file: join(dirname(location), hidden) }),
      ).rejects.toThrow(/not a file of/)
    },
  )

  test('split over files: errors name the file, which can be mended, and a copy elsewhere is bundled', async () => {
    const location = files(SPLIT)
    const file = join(dirname(location), 'parts/pet.yaml')
    const { engine, sessionId, check, at } = await opened(location)
    expect((await check()).problems[0]).toMatchObject({ file, line: 3 })
    expect(await engine.call('spec:locate', { sessionId, reference: 'parts/pet.yaml#/Pet' })).toEqual({
      file,
      line: 2,
      column: 1,
    })
    await expect(
      engine.call('spec:rename', { ...(await at()), offset: SPLIT['api.yaml'].indexOf('Id:'), name: 'Key' }),
    ).rejects.toThrow(/Another file.*pet.yaml:4/)

    const was = await engine.call('spec:readPart', { sessionId, file })
    await engine.call('spec:writePart', { sessionId, file, was, text: was.replace('objekt', 'array') })
    await expect(
      engine.call('spec:writePart', { sessionId, file, was, text: was.replace('objekt', 'object') }),
    ).rejects.toThrow(/changed outside/)
    await engine.call('spec:writePart', { sessionId, file, was, text: was.replace('Pets', 'Animals') })
    expect(readFileSync(file, 'utf8')).toBe(was.replace('objekt', 'array').replace('Pets', 'Animals'))
    await expect(engine.call('spec:saveAs', { sessionId, location: file, link: true })).rejects.toThrow(
      /is a part of/,
    )
    await expect(engine.call('spec:readPart', { sessionId, file: files({ other: 'x' }) })).rejects.toThrow(
      /not a file of this/,
    )
    expect((await check()).errorCount).toBe(0)

    const copy = join(tempFolder(), 'copy.json')
    await engine.call('spec:saveAs', { sessionId, location: copy, link: true })
    expect(readFileSync(copy, 'utf8')).toMatch(/^(?![^]*\.yaml)[^]*"array"/)
  })

  test('split over files: traffic goes to the file that each addition belongs in', async () => {
    const parts = {
      'api.yaml': `${WRITTEN.replace(' {}', '')}  /pets/{id}: { $ref: paths/pet.yaml }\n`,
      'paths/pet.yaml': `parameters: [{ $ref: ../id.yaml }]
get: # One pet
  responses:
    '200':
      description: Found
      content: { application/json: { schema: { $ref: '../my pet.yaml' } } }
`,
      'id.yaml': '{ name: id, in: path, required: true, schema: { type: integer } }\n',
      'my pet.yaml': '# A pet\r\nproperties:\r\n  id: { type: integer }\r\n',
    }
    const location = files(parts)
    const { engine, sessionId, learn, check } = await opened(location)
    const pet = { id: 1, legs: 4, name: 'Rex' }
    const { text } = await learn([call('GET /pets/1?full=true', pet), call('PUT /pets/2', pet)])
    expect(text).toContain(parts['api.yaml'].slice(WRITTEN.indexOf('paths')))
    const changes = await engine.call('spec:partNews', { sessionId })
    for (const change of changes) await engine.call('spec:writePart', { sessionId, ...change })

    const read = (name: string) => readFileSync(join(dirname(location), name), 'utf8')
    expect(read('my pet.yaml')).toMatch(/^# A pet\r\n[^]*id: \{ type: integer \}\r\n {2}legs:/)
    expect(read('paths/pet.yaml')).toMatch(/# One pet[^]*name: full[^]*put:[^]*\.\.\/my%20pet\.yaml/)
    expect(await check()).toMatchObject({ isSplit: true, errorCount: 0 })
    expect(await engine.call('spec:partNews', { sessionId })).toEqual([])
  })

  test('in a bucket: opens with its parts, saves, and notices a change', async () => {
    const { access, s3, Bucket, textAt } = await testServer()
    for (const [Key, Body] of Object.entries(SPLIT)) await s3.putObject({ Bucket, Key, Body })
    const engine = testEngine()
    await new Connections(engine.home).save({
      name: 'team',
      type: 's3',
      settings: { ...connectionSettings(access), bucket: Bucket, path_style: 'true' },
    })
    const { sessionId, check, type, get } = await opened('team:api.yaml', engine)
    expect((await check()).problems[0]).toMatchObject({ file: 'team:parts/pet.yaml', line: 3 })
    await type('Café', 'Mine')
    await engine.call('spec:save', { sessionId })
    expect(await textAt('api.yaml')).toContain('title: Mine')
    await s3.putObject({ Bucket, Key: 'api.yaml', Body: WRITTEN })
    await engine.call('spec:watchFile', { sessionId })
    expect((await get()).text).toBe(WRITTEN)
  })

  test('a web address is fetched only when the user asks, and then once', async () => {
    const api = await startApi({
      routes: { '/pet.yaml': (_request, response) => response.end('title: Fetched') },
    })
    onTestFinished(api.close)
    const { engine, sessionId, check } = await opened(
      files({ 'api.yaml': `${WRITTEN}components: { schemas: { Pet: { $ref: '${api.url}/pet.yaml' } } }` }),
    )
    expect((await check()).unfetched).toEqual([`${api.url}/pet.yaml`])
    expect(await engine.call('spec:preview', { sessionId })).not.toContain('$ref')
    expect(api.requests).toEqual([])
    await check(true)
    expect((await check()).unfetched).toEqual([])
    expect(await engine.call('spec:preview', { sessionId })).toContain('Fetched')
    expect(api.requests).toEqual(['GET /pet.yaml'])
  })

  test('a host that only a fetched file names waits until the user asks again', async () => {
    const second = await startApi({ routes: { '/b.yaml': (_request, response) => response.end('title: B') } })
    const first = await startApi({
      routes: { '/a.yaml': (_request, response) => response.end(`items: { $ref: '${second.url}/b.yaml' }`) },
    })
    for (const api of [first, second]) onTestFinished(api.close)
    const { check } = await opened(
      files({ 'api.yaml': `${WRITTEN}components: { schemas: { A: { $ref: '${first.url}/a.yaml' } } }` }),
    )
    expect((await check(true)).unfetched).toEqual([`${second.url}/b.yaml`])
    expect(second.requests).toEqual([])
    expect(await check(true)).toMatchObject({ unfetched: [], errorCount: 0 })
  })
})
