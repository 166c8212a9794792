import { execFile } from 'node:child_process'
import { createHash } from 'node:crypto'
import { readdirSync } from 'node:fs'
import { promisify } from 'node:util'
import fc from 'fast-check'
import { expect, test } from 'vitest'
import type { ExchangeRequest } from '../../shared/exchange'
import { asCurl, asFetch } from '../../shared/request-snippets'
import { tempFolder } from '../testing/temp'
import { hasCurl, testApi } from './testing/clients'

const AWKWARD = [
  "'",
  '"',
  '\\',
  '$(touch made)',
  '`touch made`',
  '${x}',
  '!',
  '@file',
  '{a,b}',
  '[1-2]',
  ' ',
  ';',
  '#',
  '-o',
  'a',
]
const text = (...more: string[]) =>
  fc.string({ unit: fc.constantFrom(...AWKWARD, ...more), minLength: 1, maxLength: 8 })

test.skipIf(!hasCurl())(
  'a request copied as curl or as fetch arrives as it was, and nothing in it is run',
  async () => {
    const [api, cwd] = [await testApi(), tempFolder()]
    const bodies = fc.oneof(
      text('\n', '\r\n', '\t', '\0', '\x1b', 'é', '\u2028').map((text) => ({ text })),
      fc
        .uint8Array({ minLength: 1 })
        .map((bytes) => ({ text: Buffer.from(bytes).toString('base64'), encoding: 'base64' as const })),
    )
    await fc.assert(
      fc.asyncProperty(text(), text(), bodies, async (query, header, body) => {
        const request: ExchangeRequest = {
          method: 'PUT',
          scheme: 'http',
          host: api.host,
          path: "/[it's]/$(x)/echo",
          query: [['q', query]],
          headers: [
            ['X-Note', `<${header}>`],
            ['X-Empty', ''],
            ['@file', 'not a header'],
            ['Content-Length', '1'],
          ],
          body,
        }
        const command = asCurl(request)
        expect(command).not.toMatch(/(?!\n)\p{Cc}/u)
        const byCurl = JSON.parse(
          (await promisify(execFile)('sh', ['-c', command], { cwd, env: { PATH: process.env.PATH } })).stdout,
        )
        const byFetch = await new Function(`return (async () => (${asFetch(request)}).json())()`)()
        for (const { method, url, rawHeaders, hash } of [byCurl, byFetch]) {
          expect([method, url.split('?')[0], new URL(url, api.url).searchParams.get('q')]).toEqual([
            'PUT',
            request.path,
            query,
          ])
          expect(rawHeaders).toEqual(expect.arrayContaining([`<${header}>`, 'X-Empty']))
          expect(hash).toBe(
            createHash('sha256')
              .update(Buffer.from(body.text, (body as any).encoding))
              .digest('hex'),
          )
        }
      }),
      { seed: 11, numRuns: 25 },
    )
    expect(readdirSync(cwd)).toEqual([])
  },
)
