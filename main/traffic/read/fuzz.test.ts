import fc from 'fast-check'
import { expect, test } from 'vitest'
import { WharfError } from '../../../shared/errors'
import { isObject } from '../../../shared/exact-json'
import { readHarEntry } from '../har/read-entry'
import { readIrRecord } from '../ir/read-record'
import { chunksOf, inputOf, readAll } from '../testing/read'
import {
  collectionText,
  harEntry,
  harText,
  jsonContent,
  keyValues,
  longHarText,
  postmanRequest,
} from '../testing/samples'
import { isIrRecord } from './parse-entry'

const SEED = 20_260_102
const AWKWARD = ['\\', '"', '\\"', '}', ']', '},{"startedDateTime"', '😀', 'é', '\n', ' ', ',', 'a']
const awkwardText = fc.array(fc.constantFrom(...AWKWARD), { maxLength: 8 }).map((parts) => parts.join(''))

const har = fc
  .tuple(fc.array(awkwardText, { minLength: 1, maxLength: 4 }), fc.constantFrom(undefined, 1))
  .map(([texts, indent]) =>
    harText(
      texts.map((text, index) =>
        harEntry(`/${index}`, {}, { content: jsonContent(text) }, { comment: text }),
      ),
      indent,
    ),
  )

const records = fc.array(
  fc.tuple(awkwardText, fc.jsonValue({ maxDepth: 2 })).map(([text, value]) => ({
    request: { method: 'POST', path: '/a', body: { [text]: value, body: text } },
    response: { status: 200, body: [text] },
  })),
  { minLength: 1, maxLength: 4 },
)
const lines = records.map((list) => list.map((record) => `${JSON.stringify(record)}\n`).join(''))
const batch = records.map((list) => JSON.stringify({ version: 'ir.v1', records: list }))

/** The entries as the built-in parser sees them, or nothing if it refuses the file. */
function entriesByJsonParse(text: string, isLines: boolean): unknown[] | undefined {
  try {
    if (isLines)
      return text
        .split('\n')
        .filter((line) => line.trim())
        .map((line) => JSON.parse(line))
    const root = JSON.parse(text)
    const entries = root.log?.entries ?? root.records
    return Array.isArray(entries) ? entries : undefined
  } catch {
    return undefined
  }
}

function expectedFrom(entries: unknown[]) {
  return entries.flatMap((entry) => {
    try {
      return isObject(entry)
        ? [isIrRecord(entry) ? readIrRecord(entry, JSON.stringify(entry)) : readHarEntry(entry)]
        : []
    } catch {
      return []
    }
  })
}

/** IR bodies keep their spelling, which `JSON.stringify` does not. */
const comparable = (exchanges: unknown) =>
  JSON.stringify(exchanges, (key, value) => {
    if (key !== 'text') return value
    try {
      return JSON.parse(value)
    } catch {
      return value
    }
  })

test.each([
  ['HAR', har, false],
  ['IR lines', lines, true],
  ['an IR batch', batch, false],
] as const)('%s reads as JSON.parse does, wherever a chunk ends', async (_format, documents, isLines) => {
  for (const text of fc.sample(documents, { seed: SEED, numRuns: 3 })) {
    const bytes = Buffer.from(text)
    const expected = JSON.stringify([expectedFrom(entriesByJsonParse(text, isLines)!), [], []])
    const splits = Array.from(bytes, (_, at) => [bytes.subarray(0, at), bytes.subarray(at)])
    for (const chunks of [chunksOf(bytes, 1), ...splits]) {
      const { exchanges, skipped, warnings } = await readAll(inputOf(chunks))
      expect(JSON.stringify([exchanges, skipped, warnings])).toBe(expected)
    }
  }
})

const mutations = fc.array(
  fc.record({
    at: fc.integer({ min: 0, max: 999_999 }).map((at) => Math.imul(at, 2_654_435_761) >>> 0),
    remove: fc.constantFrom(0, 1, 1, 5, 80, 1e6),
    insert: fc.constantFrom('', '', '{', '[', ':', '0', ...AWKWARD),
  }),
  { minLength: 1, maxLength: 3 },
)

function mutate(text: string, changes: { at: number; remove: number; insert: string }[]) {
  const letters = [...text]
  for (const { at, remove, insert } of changes) letters.splice(at % (letters.length + 1), remove, insert)
  return letters.join('')
}

async function readOrRefuse(text: string, chunkSize: number) {
  return readAll(inputOf(chunksOf(Buffer.from(text), chunkSize))).catch((thrown) => {
    expect(thrown).toBeInstanceOf(WharfError)
    expect(thrown.kind).toBe('bad-input')
    return undefined
  })
}

test.each([
  ['HAR', har, false],
  ['IR lines', lines, true],
  ['an IR batch', batch, false],
] as const)(
  'mutated %s is read as JSON.parse reads it, or loses nothing in silence',
  async (_format, documents, isLines) => {
    const property = fc.asyncProperty(
      documents,
      mutations,
      fc.integer({ min: 5, max: 2000 }),
      async (original, changes, chunkSize) => {
        const text = mutate(original, changes)
        const entries = entriesByJsonParse(text, isLines)
        const result = await readOrRefuse(text, chunkSize)
        if (!result && !text.includes('"ir.v1"') && text.includes('"ir.')) return
        if (entries) {
          expect(comparable(result?.exchanges ?? [])).toBe(comparable(expectedFrom(entries)))
          if (result) expect(result.exchanges.length + result.skipped.length).toBe(entries.length)
        } else if (result && result.skipped.length + result.warnings.length === 0) {
          // Only damage outside the entries, such as a missing comma, may pass without a word.
          const removed = changes.some(({ remove }) => remove > 5)
          if (!removed) expect(result.exchanges).toHaveLength(entriesByJsonParse(original, isLines)!.length)
        }
      },
    )
    await fc.assert(property, {
      seed: SEED,
      numRuns: Number(process.env.FUZZ_RUNS ?? 600),
      endOnFailure: true,
    })
  },
)

test('a collection with any value in any field is read or refused, and never crashes', async () => {
  const url = {
    raw: 'x',
    protocol: 'https',
    host: ['{{h}}'],
    path: [':id'],
    query: keyValues({ a: 1 }),
    variable: keyValues({ id: 1 }),
  }
  const request = {
    header: keyValues({ a: 'b' }),
    auth: { type: 'apikey', apikey: keyValues({ in: 'query' }) },
    body: { mode: 'formdata', formdata: [{ key: 'f', type: 'file', src: 'a' }] },
  }
  const response = [{ originalRequest: { url }, code: 200, header: [], body: '{}' }]
  const text = collectionText([{ name: 'F', item: [postmanRequest(url, request, { response })] }], {
    variable: keyValues({ h: 'a.example' }),
  })
  const property = fc.asyncProperty(
    fc.integer({ min: 0, max: 70 }),
    fc.jsonValue({ maxDepth: 2 }),
    async (place, value) => {
      let index = 0
      await readOrRefuse(
        JSON.stringify(JSON.parse(text, (_key, found) => (index++ === place ? value : found))),
        1e6,
      )
    },
  )
  await fc.assert(property, { seed: SEED, numRuns: 600 })
})

test('guessed boundaries give the same entries, or else a skip that tells of a wrong guess', async () => {
  const text = longHarText(50)
  const guessed = await readAll(inputOf(chunksOf(Buffer.from(text), 2000)), { guessBoundaries: true })
  expect(guessed).toEqual(await readAll(inputOf(text)))

  const misleading = harEntry('/b', {}, {}, { _steps: [{ startedDateTime: 1 }, { startedDateTime: 2 }] })
  const misled = await readAll(inputOf(harText([harEntry(), misleading, harEntry()])), {
    guessBoundaries: true,
  })
  expect(misled.skipped).not.toEqual([])
})
