import { describe, expect, test } from 'vitest'
import type { Exchange } from '../../../shared/exchange'
import {
  createRouter,
  merge,
  parseSummary,
  redact,
  resolve,
  serialiseSummary,
  type ApiModel,
  type Correction,
} from '..'
import { call, modelOf, summaryOf, times } from '../testing/traffic'

const NO_CONTENT = [undefined, { status: 204 }] as const
const TEXT = ['text', { answeredAs: 'text/plain' }] as const
const wordFor = (n: number) => `${[...String(n)].map((digit) => 'bcdfghjklm'[Number(digit)]).join('a')}o`
const file = (path: string) => ({ name: path.split('/').at(-1), path, size: 1 })
const inEnvelope = (data: unknown) => ({ trace: 't', ttl: 0, cached: false, warnings: null, data })

function patternsOf({ operations }: ApiModel) {
  return [...new Set(operations.map(({ id }) => id.split(' ')[1]))].sort()
}

const FILES = ['README.md', 'src/main.go', 'data/raw/2026/events.json'].map((path) =>
  call(`GET /api/files/${path}`, file(path)),
)

const STYLES: Record<string, [Exchange[], string[]]> = {
  'a body repeats the tail': [FILES, ['/api/files/{+}']],
  'files at three depths, in a folder with a common name': [
    [
      ...['starter', 'home/lights', 'home/cellar/pump'].map((path) =>
        call(`POST /editor/library/${path}.json`, ...NO_CONTENT),
      ),
      call('GET /editor/library/home', ['cellar', { file: 'lights.json' }]),
    ],
    ['/editor/library/{+}'],
  ],
  'one file is enough': [[FILES[1]!], ['/api/files/{+}']],
  'fixed names beside and after the values': [
    [
      ...FILES,
      call('GET /api/files/src/main.go/versions', [{ number: 1 }]),
      call('GET /api/files/README.md/versions/1', { number: 1 }),
      call('POST /api/files/upload/start', { ticket: 'a' }),
    ],
    ['/api/files/upload/start', '/api/files/{+}', '/api/files/{+}/versions', '/api/files/{+}/versions/{}'],
  ],
  'names with a slash': [
    ['main', 'feature/login'].map((name) => call(`GET /branches/${name}`, { name, isProtected: false })),
    ['/branches/{+}'],
  ],
  'the same tails follow several prefixes': [
    ['home', 'guides/setup', 'guides/billing/refunds', 'team/rota'].flatMap((page) => [
      call(`GET /wiki/text/${page}`, { text: 'x', revision: 1 }),
      call(`GET /wiki/history/${page}`, { revisions: [1] }),
    ]),
    ['/wiki/history/{+}', '/wiki/text/{+}'],
  ],
  'a value from elsewhere, seen once': [
    [...FILES, call('POST /api/lock/src/main.go', ...NO_CONTENT)],
    ['/api/files/{+}', '/api/lock/{+}'],
  ],
  'a listing gave out the pieces': [
    [
      call('GET /v1/store/', inEnvelope({ keys: ['shop/', 'motd'] })),
      call('GET /v1/store/shop/', inEnvelope({ keys: ['mailer', 'config'] })),
      ...Object.entries({
        motd: { text: 'a' },
        'shop/mailer': { host: 'a' },
        'shop/config': { debug: true },
      }).flatMap(([key, data]) => [
        call(`PUT /v1/store/${key}`, ...NO_CONTENT),
        call(`GET /v1/store/${key}`, inEnvelope(data)),
      ]),
    ],
    ['/v1/store/', '/v1/store/{+}'],
  ],
  'the depth varies and the shape does not': [
    ['birds', 'birds/waders', 'birds/waders/curlew', 'fungi/morel'].map((taxon) =>
      call(`GET /taxa/${taxon}`, { rank: 'a', sightings: 1 }),
    ),
    ['/taxa/{+}'],
  ],
  'files without structure': [
    ['notes.txt', 'trip/day1.md', 'trip/maps/coast.gpx'].map((path) => call(`GET /raw/${path}`, ...TEXT)),
    ['/raw/{+}'],
  ],
  'fixed names after values that are never called themselves': [
    ['alpine', 'lab/trainer', 'lab/gpu/runner'].flatMap((name) => [
      call(`GET /images/${name}/tags/list`, { name, tags: ['1.0'] }),
      call(`GET /images/${name}/manifests/1.0`, { schemaVersion: 2, digest: 'a' }),
    ]),
    ['/images/{+}/manifests/{}', '/images/{+}/tags/list'],
  ],
  'after another parameter': [
    ['photos', 'backups'].flatMap((bucket) => [
      call(`GET /buckets/${bucket}`, { name: bucket, region: 'a' }),
      ...['a.png', 'x/y/b.png'].map((key) => call(`GET /buckets/${bucket}/${key}`, { key, etag: 'a' })),
    ]),
    ['/buckets/{}', '/buckets/{}/{+}'],
  ],
  'more names than are kept, and deep trees': [
    times(
      1200,
      (n) => times(1 + (n % 12), (level) => wordFor(n + level)).join('/') + ['', '.txt', `-${n}.go`][n % 3],
    ).map((path) => call(`GET /api/files/${path}`, file(path))),
    ['/api/files/{+}'],
  ],
  'more names than are kept, which no body repeats': [
    times(1500, (n) =>
      call(`GET /taxa/${times(1 + (n % 3), (level) => wordFor(n + level)).join('/')}`, {
        rank: 'a',
        sightings: 1,
      }),
    ),
    ['/taxa/{+}'],
  ],
  'not two names that one field joins': [
    ['ada/engine', 'grace/compiler'].flatMap((full) => [
      call(`GET /repos/${full}`, {
        id: 1,
        full_name: full,
        name: full.split('/')[1],
        owner: { login: full.split('/')[0] },
      }),
      call(`GET /repos/${full}/scanner/alerts`, [{ number: 1 }]),
    ]),
    ['/repos/{}/{}', '/repos/{}/{}/scanner/alerts'],
  ],
  'not a second way to the same thing': [
    ['7', 'latest', 'tags/nightly', 'tags/stable'].map((end) =>
      call(`GET /releases/${end}`, {
        id: 7,
        tag_name: end.split('/').at(-1) === 'latest' ? 'a' : end.slice(5),
      }),
    ),
    ['/releases/latest', '/releases/tags/{}', '/releases/{}'],
  ],
  'not fixed paths that answer alike': [
    ['health', 'health/live', 'health/ready/database', 'cache/status'].map((path) =>
      call(`GET /ops/${path}`, { status: 'ok' }),
    ),
    ['/ops/cache/status', '/ops/health', '/ops/health/live', '/ops/health/ready/database'],
  ],
  'not routes that every answer repeats': [
    ['users', 'users/7', 'orders/7/lines'].map((path, n) =>
      call(`GET /api/${path}`, { path: `/api/${path}`, [`field${wordFor(n)}`]: 1 }),
    ),
    ['/api/orders/{}/lines', '/api/users', '/api/users/{}'],
  ],
}

describe.each(Object.entries(STYLES))('%s', (_style, [exchanges, expected]) => {
  test('gives the right templates, which route each request', () => {
    const model = modelOf(exchanges)
    expect(patternsOf(model)).toEqual(expected)
    const route = createRouter(model)
    expect(exchanges.filter(({ request }) => !route(request.method, request.path))).toEqual([])
  })

  test('gives them from redacted halves too', () => {
    const [a, b] = [0, 1].map((half) =>
      parseSummary(serialiseSummary(redact(summaryOf(exchanges.filter((_, n) => n % 2 === half))))),
    )
    expect(patternsOf(resolve(merge(b!, a!)))).toEqual(expected)
  })
})

test('a summary without the newer notes on echoes still shows the path of a file, and merges', () => {
  const text = serialiseSummary(summaryOf(FILES))
  const old = JSON.stringify(JSON.parse(text), (key, value) =>
    key === 'tails' || key === 'echoCounts' ? undefined : value,
  )
  expect(patternsOf(resolve(parseSummary(old)))).toEqual(['/api/files/{+}'])
  expect(patternsOf(resolve(merge(parseSummary(old), parseSummary(text))))).toEqual(['/api/files/{+}'])
})

test('a correction splits off one value, or undoes the span', () => {
  const corrected = (correction: Correction) => patternsOf(modelOf(FILES, { corrections: [correction] }))
  expect(
    corrected({ kind: 'segment', parent: '/api/files', value: 'src/main.go', isParameter: false }),
  ).toEqual(['/api/files/src/main.go', '/api/files/{+}'])
  expect(corrected({ kind: 'template', template: '/api/files/{name}' }).join()).not.toContain('+')
})
