import { join } from 'node:path'
import { buffer } from 'node:stream/consumers'
import { gzipSync } from 'node:zlib'
import fc from 'fast-check'
import { expect, test } from 'vitest'
import { ZipFile } from 'yazl'
import { WharfError } from '../../../shared/errors'
import { urlOf } from '../../../shared/exchange'
import { folderWith } from '../../testing/temp'
import { readRecords } from '../read/read-inputs'

const [SENT, ANSWER] = ['{"name":"Zoë"}', '{"id":7}']
const PACKED = gzipSync(ANSWER)
const BASE64 = PACKED.toString('base64')

async function read(content: string | Buffer) {
  const [exchanges, notes, formats] = [[] as any[], [] as string[], [] as string[]]
  const note = (message: string) => notes.push(message.replace(/^.*\/recording/, 'FILE'))
  const file = join(folderWith({ recording: content }), 'recording')
  const onFile = (outcome: any) => formats.push(outcome.format)
  for await (const exchange of readRecords(file, { onWarning: note, onSkip: note, onFile }))
    exchanges.push(exchange)
  return { exchanges, notes, formats }
}

function tnetstring(value: any): Buffer {
  const wrap = (content: Buffer | string, type: string) =>
    Buffer.concat([Buffer.from(`${Buffer.byteLength(content)}:`), Buffer.from(content), Buffer.from(type)])
  if (value === null) return wrap('', '~')
  if (Buffer.isBuffer(value)) return wrap(value, ',')
  if (Array.isArray(value)) return wrap(Buffer.concat(value.map(tnetstring)), ']')
  if (typeof value === 'object') return wrap(Buffer.concat(Object.entries(value).flat().map(tnetstring)), '}')
  return wrap(String(value), { string: ';', number: '^', boolean: '!' }[typeof value as string]!)
}

const FLOW = {
  type: 'http',
  request: {
    method: Buffer.from('POST'),
    scheme: Buffer.from('https'),
    host: '192.0.2.1',
    port: 443,
    path: Buffer.from('/pets?a=1'),
    headers: [['Host', 'api.example.com'].map((each) => Buffer.from(each))],
    content: Buffer.from(SENT),
    timestamp_start: 1_700_000_000.25,
  },
  response: { status_code: 201, headers: [['Content-Encoding', 'gzip']], content: PACKED },
}

function saz(members: Record<string, string | Buffer>) {
  const zip = new ZipFile()
  for (const [name, content] of Object.entries(members)) zip.addBuffer(Buffer.from(content), name)
  zip.end()
  return buffer(zip.outputStream)
}

const RECORDINGS: Record<string, [format: string, content: string | Buffer | Promise<Buffer>]> = {
  mitmproxy: ['mitmproxy', tnetstring(FLOW)],
  Charles: [
    'charles',
    JSON.stringify([
      {
        status: 'COMPLETE',
        method: 'POST',
        scheme: 'https',
        host: 'api.example.com',
        actualPort: 443,
        path: '/pets',
        query: 'a=1',
        request: { body: { text: SENT } },
        response: {
          status: 201,
          header: { headers: [{ name: 'Content-Encoding', value: 'gzip' }] },
          body: { encoded: BASE64 },
        },
      },
    ]),
  ],
  Fiddler: [
    'fiddler',
    saz({
      '_index.htm': '<html>',
      'raw/01_c.txt': `POST /pets?a=1 HTTP/1.1\r\nHost: api.example.com\r\n\r\n${SENT}`,
      'raw/01_m.xml':
        '<Session BitFlags="81"><SessionTimers ClientBeginRequest="0001-01-01T00:00:00" /></Session>',
      'raw/01_s.txt': Buffer.concat([
        Buffer.from(
          'HTTP/1.1 100 Continue\r\n\r\nHTTP/1.1 201 Created\r\nContent-Encoding: gzip\r\nTransfer-Encoding: chunked\r\n\r\n5\r\n',
        ),
        PACKED.subarray(0, 5),
        Buffer.from(`\r\n${(PACKED.length - 5).toString(16)};x=y\r\n`),
        PACKED.subarray(5),
        Buffer.from('\r\n0\r\n\r\n'),
      ]),
    }),
  ],
  VCR: [
    'vcr',
    `---
http_interactions:
- request: { method: post, uri: 'https://api.example.com/pets?a=1', body: { string: '${SENT}' } }
  response:
    status: { code: 201, message: Created }
    headers: { Content-Encoding: [gzip] }
    body: { string: !binary ${BASE64} }
`,
  ],
  'vcrpy, as UTF-16 with CRLF': [
    'vcr',
    Buffer.from(
      `\ufeffinteractions:\r
- request: { method: POST, uri: 'https://api.example.com:443/pets?a=1', body: !!python/unicode '${SENT}' }\r
  response: { status_code: 201, headers: { content-encoding: !!python/tuple [gzip] }, content: !!binary ${BASE64} }\r
`,
      'utf16le',
    ),
  ],
  'go-vcr': [
    'vcr',
    `---
version: 2
interactions:
  - id: 0
    request: { method: POST, url: 'https://api.example.com/pets?a=1', body: '${SENT}' }
    response: { status: 201 Created, code: 201, body: '${ANSWER}' }
`,
  ],
  'php-vcr': [
    'vcr',
    `
-
    request:
        { method: POST, url: 'https://api.example.com/pets?a=1', headers: { Host: api.example.com }, body: '${SENT}' }
    response: { status: { code: '201' }, body: '${ANSWER}' }
`,
  ],
}

test.each(Object.keys(RECORDINGS))('a recording of %s gives its exchange', async (name) => {
  const [format, content] = RECORDINGS[name]!
  const { exchanges, notes, formats } = await read(await content)
  expect([formats, notes]).toEqual([[format], []])
  expect(exchanges).toMatchObject([
    { request: { method: 'POST', body: { text: SENT } }, response: { status: 201, body: { text: ANSWER } } },
  ])
  expect(urlOf(exchanges[0].request)).toBe('https://api.example.com/pets?a=1')
})

test('of a flow file, frames are read, other flows are listed, and a cut is told', async () => {
  const socket = { ...FLOW, websocket: { messages: [[1, true, Buffer.from('hi'), 1.5]] } }
  const { exchanges, notes } = await read(
    Buffer.concat([{ type: 'dns' }, socket, FLOW].map(tnetstring)).subarray(0, -9),
  )
  expect(exchanges).toMatchObject([
    {
      timestamp: '2023-11-14T22:13:20.250Z',
      frames: [{ direction: 'sent', time: 1500, body: { text: 'hi' } }],
    },
  ])
  expect(notes.sort()).toEqual([
    'FILE is cut off or damaged after 2 flows. Anything after that is missing.',
    'FILE, entry 1: it is not an HTTP flow',
  ])
})

test('a damaged recording gives exchanges or a plain message, and never a crash', async () => {
  const contents = await Promise.all(
    Object.values(RECORDINGS).map(async ([, content]) => Buffer.from(await content)),
  )
  const changes = fc.array(fc.tuple(fc.nat(), fc.constantFrom(...Buffer.from('09:,]}~[{"!*& \n'))), {
    minLength: 1,
    maxLength: 3,
  })
  await fc.assert(
    fc.asyncProperty(fc.constantFrom(...contents), changes, async (whole, edits) => {
      const bytes = Buffer.from(whole)
      for (const [at, byte] of edits) bytes[at % bytes.length] = byte
      await read(bytes).catch((thrown) =>
        expect(thrown instanceof WharfError && thrown.kind).toMatch(/bad-input|corrupt|limit|unsupported/),
      )
    }),
    { seed: 16, numRuns: 400 },
  )
})

test.each([
  ['type: collection.insomnia.rest/5.0\nname: Shop\n', /Insomnia.*as HAR/],
  ['meta {\n  name: Get pets\n}\n', /Bruno.*as a Postman collection/],
  ['{"name":"Shop","version":"1","items":[],"environments":[]}', /Bruno/],
  ['<?xml version="1.0"?>\n<!DOCTYPE items []>\n<items burpVersion="2024.1">', /Burp Suite.*as HAR/],
  [Buffer.from('d4c3b2a102000400', 'hex'), /packet capture.*Convert it/],
  [Buffer.from('aced00057372', 'hex'), /Charles.*\.chlsj/],
])('a file of another tool is named, with the way to convert it: %#', async (content, message) => {
  await expect(read(content)).rejects.toThrow(message)
})

test('a Fiddler session of endless interim responses is listed, not worked through', async () => {
  const request = 'GET https://api.example.com/ HTTP/1.1\r\n\r\n'
  const endless = 'HTTP/1.1 100 Continue\r\n\r\n'.repeat(200)
  const { notes } = await read(
    await saz({ 'raw/1_c.txt': request, 'raw/1_s.txt': endless, 'raw/2_c.txt': request }),
  )
  expect(notes.join()).toContain('entry 1: it has more than 100 interim responses')
})
