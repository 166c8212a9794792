import { execFileSync } from 'node:child_process'
import { randomBytes } from 'node:crypto'
import { Readable } from 'node:stream'
import { gunzipSync, gzipSync } from 'node:zlib'
import fc from 'fast-check'
import { describe, expect, it } from 'vitest'
import { collect, toChunks } from '../content'
import { isInstalled } from '../testing/servers'
import { TruncatedError, inPiecesOf } from './byte-reader'
import { codecOfName, compress, decompress } from './compression'
import * as records from './records'

const TEXT = Buffer.from(Array.from({ length: 300_000 }, (_, index) => `line ${index * 7919}\n`).join(''))
const seeded = { seed: 4, numRuns: 40 }
const toArray = (items: AsyncIterable<unknown>) => Readable.from(items).toArray()

describe.each(['gzip', 'zstd', 'snappy'] as const)('%s', (codec) => {
  it('gives back what went in, however the bytes are cut', async () => {
    for (const bytes of [Buffer.alloc(0), TEXT, randomBytes(200_000), Buffer.alloc(300_000)]) {
      const packed = await collect(compress(bytes, codec))
      expect((await collect(decompress(inPiecesOf(4099, packed)))).equals(bytes)).toBe(true)
    }
  })

  it('gives what it can of a cut-off stream, and then says so', async () => {
    const packed = await collect(compress(TEXT, codec))
    let length = 0
    const read = async () => {
      for await (const chunk of decompress(packed.subarray(0, -3))) length += chunk.length
    }
    await expect(read()).rejects.toBeInstanceOf(TruncatedError)
    expect(TEXT.length - length).toBeLessThanOrEqual(codec === 'gzip' ? 0 : 131_072)
  })

  it('notices a changed byte', async () => {
    const packed = await collect(compress(randomBytes(5000), codec))
    packed[2500]! ^= 1
    await expect(collect(decompress(packed))).rejects.toMatchObject({ kind: 'corrupt' })
  })
})

it('passes plain content through, and knows codecs by name', async () => {
  expect((await collect(decompress(Buffer.from('plain')))).toString()).toBe('plain')
  expect(['a.json.GZ', 'a.zst', 'a.sz', 'a.json', 'a.constructor'].map(codecOfName)).toEqual([
    'gzip',
    'zstd',
    'snappy',
    undefined,
    undefined,
  ])
})

it('writes gzip that zlib reads, and reads joined members', async () => {
  expect(gunzipSync(await collect(compress('abc', 'gzip'))).toString()).toBe('abc')
  expect((await collect(decompress(Buffer.concat([gzipSync('a'), gzipSync('b')])))).toString()).toBe('ab')
})

it.skipIf(!isInstalled(['zstd'], 'zstd'))('agrees with the zstd command', async () => {
  const zstd = (flag: string, input: Buffer) => execFileSync('zstd', ['-c', flag], { input, maxBuffer: 1e8 })
  for (const bytes of [TEXT, Buffer.alloc(0), Buffer.from('short')]) {
    expect(zstd('-d', await collect(compress(bytes, 'zstd'))).equals(bytes)).toBe(true)
    for (const flag of ['-1', '-9', '--no-check']) {
      expect((await collect(decompress(zstd(flag, bytes)))).equals(bytes)).toBe(true)
    }
  }
})

it('frames snappy as its format document says', async () => {
  // The CRC-32C of "123456789" is e3069283, and masked it is c78ab0e5.
  const expected = 'ff060000734e61507059' + '010d0000' + 'e5b08ac7' + '313233343536373839'
  expect((await collect(compress('123456789', 'snappy'))).toString('hex')).toBe(expected)
})

it('reads back any records, in every framing', async () => {
  const cell = fc.string({ unit: fc.constantFrom('a', 'é', '日', ',', ';', '"', '\n', '\r', '=', ' ') })
  await fc.assert(
    fc.asyncProperty(
      fc.array(fc.array(cell, { minLength: 1 })),
      fc.integer({ min: 1, max: 9 }),
      async (rows, size) => {
        const cut = (content: AsyncIterable<string | Uint8Array>) => inPiecesOf(size, toChunks(content))
        const blobs = rows.map((row) => Buffer.from(row.join('')))
        expect(await toArray(records.decodeNdjson(cut(records.encodeNdjson(rows))))).toEqual(rows)
        expect(await toArray(records.decodeCsv(cut(records.encodeCsv(rows, { verbatim: true }))))).toEqual(
          rows,
        )
        expect(await toArray(records.decodeLengthPrefixed(cut(records.encodeLengthPrefixed(blobs))))).toEqual(
          blobs,
        )
      },
    ),
    seeded,
  )
})

it('reads records as people save them, and names a bad line', async () => {
  const utf16 = (text: string) => Buffer.from(`\ufeff${text}`, 'utf16le')
  expect(await toArray(records.decodeNdjson(utf16('{"a":"é"}\r\n\r\n2')))).toEqual([{ a: 'é' }, 2])
  expect(await toArray(records.decodeCsv(utf16('a;b\r\n\r\n1,5;é')))).toEqual([
    ['a', 'b'],
    ['1,5', 'é'],
  ])
  expect(await toArray(records.decodeCsv(Buffer.from('sep=|\r\na|b,c')))).toEqual([['a', 'b,c']])
  await expect(toArray(records.decodeNdjson(Buffer.from('1\n\n{oops')))).rejects.toThrow('line 3 is not JSON')
  await expect(toArray(records.decodeLengthPrefixed(Buffer.from('ffffffff', 'hex')))).rejects.toThrow(
    '256 MiB',
  )
})

it('keeps formulas in CSV as text', async () => {
  expect((await toArray(records.encodeCsv([['=1+1', '-2.5', '@x']]))).join('')).toBe("'=1+1,-2.5,'@x\r\n")
})
