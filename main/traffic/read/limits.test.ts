import { gzipSync } from 'node:zlib'
import { expect, test } from 'vitest'
import { wharf } from '../../testing/cli'
import { tempFolder } from '../../testing/temp'
import { inputOf, readAll } from '../testing/read'
import {
  collectionText,
  harEntry,
  harText,
  headers,
  keyValues,
  longHarText,
  postmanRequest,
  saveIn,
} from '../testing/samples'
import { readExchanges } from './read-inputs'

const MEGABYTE = Buffer.alloc(1_000_000, 'x')
const line = (path: string, body = 'null') =>
  `{"request":{"method":"GET","path":"${path}"},"response":{"status":200,"body":${body}}}\n`

function* withFiller(text: string, megabytes: number) {
  const [before, after] = text.split('FILLER')
  yield* [before!, ...Array(megabytes).fill(MEGABYTE), after!]
}

test.each([
  ['HAR', harText([harEntry('/a'), harEntry('/huge', {}, { content: { text: 'FILLER' } }), harEntry('/b')])],
  ['IR', line('/a') + line('/huge', '"FILLER"') + line('/b')],
])('an entry of %s past the limit is skipped, and the rest are read', async (_format, text) => {
  const { paths, skipped } = await readAll(inputOf(withFiller(text, 60)))
  expect(paths).toEqual(['/a', '/b'])
  expect(skipped).toEqual([expect.stringMatching(/(entry|line) 2: it is larger than the limit of 50.0 MB/)])
})

test('a body that unpacks past the limit costs only its entry', async () => {
  const text = gzipSync(Buffer.alloc(33_000_000)).toString('base64')
  const bomb = harEntry(
    '/bomb',
    {},
    { headers: headers({ 'Content-Encoding': 'gzip' }), content: { text, encoding: 'base64' } },
  )
  const { paths, skipped } = await readAll(inputOf(harText([bomb, harEntry('/b')])))
  expect(paths).toEqual(['/b'])
  expect(skipped[0]).toContain('its body is larger than the limit of 32.0 MB')
})

test('under a memory cap, deep nesting, countless values and a compression bomb are refused with their causes', async () => {
  const folder = tempFolder()
  const convert = (name: string, content: string | Buffer) =>
    wharf(['convert', 'har', saveIn(folder, name, content)], {
      env: { NODE_OPTIONS: '--max-old-space-size=200' },
    })
  const nested = (depth: number) => '['.repeat(depth) + ']'.repeat(depth)

  const countless = `[${'{},'.repeat(9_000_000)}0]`
  const deep = await convert(
    'deep.ndjson',
    line('/a', nested(600)) + line('/b', nested(5_000_000)) + line('/c', nested(400)) + line('/d', countless),
  )
  expect(deep.stderr.match(/nested more than 500 levels deep/g)).toHaveLength(2)
  expect(deep.stderr).toContain('line 4: it holds more than 2,000,000 arrays and objects')
  expect(deep).toMatchObject({ code: 0, stdout: expect.stringContaining('"/c"') })

  const spaces = gzipSync(Buffer.alloc(10_000_000, ' '))
  const bomb = await convert(
    'bomb.har',
    Buffer.concat([gzipSync(longHarText(1).slice(0, -3)), ...Array(500).fill(spaces)]),
  )
  expect(bomb).toMatchObject({
    code: 1,
    stderr: expect.stringContaining('bomb.har unpacks to more than 256 MB and 500 times'),
  })
})

test('variables that multiply each other cost only their request', async () => {
  const chain = Object.fromEntries(
    Array.from({ length: 40 }, (_, index) => [`v${index}`, `{{v${index + 1}}}{{v${index + 1}}}`]),
  )
  const text = collectionText(
    [postmanRequest('https://a.example/{{v0}}'), postmanRequest('https://a.example/b')],
    { variable: keyValues(chain) },
  )
  const { paths, skipped } = await readAll(inputOf(text))
  expect(paths).toEqual(['/b'])
  expect(skipped[0]).toContain('its variables expand past the limit')
})

test('a few bytes that stand for many large bodies are handed out a few bodies at a time', async () => {
  const folder = tempFolder()
  saveIn(folder, 'body.txt', MEGABYTE)
  const file = saveIn(
    folder,
    'a.har',
    harText(Array(20).fill(harEntry('/', {}, { content: { _file: 'body.txt' } }))),
  )
  const sizes: number[] = []
  for await (const exchanges of readExchanges([file])) sizes.push(exchanges.length)
  expect(sizes).toEqual([8, 8, 4])
})

test('a large variable that is used again and again is limited for the collection as a whole', async () => {
  const header = Array(150).fill({ key: 'X-Large', value: '{{large}}' })
  const text = collectionText(
    [
      postmanRequest('https://a.example/?api_key=hush', { header }, { name: '/?api_key=hush' }),
      postmanRequest('https://a.example/b'),
    ],
    { variable: keyValues({ large: 'x'.repeat(900_000) }) },
  )
  const { paths, skipped } = await readAll(inputOf(text))
  expect(paths).toEqual(['/b'])
  expect(skipped).toEqual([
    `in.har, request 1 ("/?api_key=REDACTED"): the collection's variables expand past the limit of 100 MB`,
  ])
})
