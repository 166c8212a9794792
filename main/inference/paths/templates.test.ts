import { describe, expect, test } from 'vitest'
import type { Exchange } from '../../../shared/exchange'
import { createRouter, createSummary, fold, keepLiterals, resolve, type Correction } from '..'
import { call, modelOf, times } from '../testing/traffic'

const NOT_FOUND = [{ message: 'Not found' }, { status: 404 }] as const
const NO_CONTENT = [undefined, { status: 204 }] as const
const uuid = (n: number) => `0b9a2f6e-1c3d-4e5f-8a7b-${String(n).padStart(12, '0')}`

function templates(exchanges: Exchange[], corrections?: Correction[]) {
  const { operations, basePath } = modelOf(exchanges, { corrections })
  return [...new Set(operations.map(({ path }) => basePath + path))].sort()
}

// Each API is invented, in a style of its own.
const STYLES: Record<string, [Exchange[], string[]]> = {
  'ids of every spelling, from one sample each': [
    [
      call('GET /users/123'),
      call(`GET /orders/${uuid(1)}/items`),
      call('GET /commits/a1b2c3d'),
      call('GET /reports/2024-01-15'),
      call('GET /customers/cus_NffrFeUfNV2Hib'),
      call('GET /subscribers/ann@example.com'),
      call('GET /tickets/OPS-412'),
      call('GET /tracks/4uLU6hMCjMI75M1A2tKUQC'),
    ],
    [
      '/commits/{commitId}',
      '/customers/{customerId}',
      '/orders/{orderId}/items',
      '/reports/{date}',
      '/subscribers/{email}',
      '/tickets/{ticketId}',
      '/tracks/{trackId}',
      '/users/{userId}',
    ],
  ],
  'fixed names that hold digits': [
    [
      '/v2/oauth2/token',
      '/v2/s3/buckets',
      '/v2/2fa/setup',
      '/v1beta1/ipv6-ranges',
      '/v2/getOAuth2Token',
      '/v2/hash/sha256',
      '/v2/i18n',
    ].map((path) => call(`GET ${path}`, { ok: true })),
    [
      '/v1beta1/ipv6-ranges',
      '/v2/2fa/setup',
      '/v2/getOAuth2Token',
      '/v2/hash/sha256',
      '/v2/i18n',
      '/v2/oauth2/token',
      '/v2/s3/buckets',
    ],
  ],
  'literals beside ids': [
    [
      call('GET /users/1', { id: 1, name: 'Ann' }),
      call('GET /users/2', { id: 2, name: 'Bob' }),
      call('GET /users/me', { id: 1, name: 'Ann' }),
      call('GET /users/search?q=a', [{ id: 1, name: 'Ann' }]),
      call('GET /users/leaderboard', { top: [{ id: 1 }] }),
      call('POST /users/import', { queued: 3 }),
    ],
    ['/users/import', '/users/leaderboard', '/users/me', '/users/search', '/users/{userId}'],
  ],
  'slugs that come back': [
    [
      call('GET /posts/hello-world', { slug: 'hello-world', title: 'Hello' }),
      call('GET /posts/latest', { slug: 'hello-world', title: 'Hello' }),
    ],
    ['/posts/latest', '/posts/{postSlug}'],
  ],
  'slugs that only answer alike': [
    ['spring-sale', 'our-story', 'why-otters'].map((slug) =>
      call(`GET /blog/${slug}`, { title: 'A', html: 'B' }),
    ),
    ['/blog/{blogName}'],
  ],
  'names that a list gave out': [
    [
      call('GET /queues', [{ name: 'mail' }, { name: 'billing' }]),
      call('DELETE /queues/mail', ...NO_CONTENT),
      call('POST /queues/billing/purge', ...NO_CONTENT),
    ],
    ['/queues', '/queues/{queueName}', '/queues/{queueName}/purge'],
  ],
  'a name that a request created': [
    [
      call('POST /buckets', undefined, { status: 201, sent: { name: 'holiday' } }),
      call('DELETE /buckets/holiday', ...NO_CONTENT),
    ],
    ['/buckets', '/buckets/{bucketName}'],
  ],
  'a name in a Location header': [
    [
      call('POST /pads', undefined, { status: 201, answerHeaders: { Location: '/pads/tulip' } }),
      call('GET /pads/tulip', { text: '' }),
    ],
    ['/pads', '/pads/{padName}'],
  ],
  'two names in a row': [
    [
      ...[
        ['ada', 'engine'],
        ['grace', 'compiler'],
      ].map(([login, name]) => call(`GET /projects/${login}/${name}`, { id: 1, name, owner: { login } })),
      call('GET /projects/ada/engine/issues', []),
      call('GET /projects/linus/kernel/issues', []),
    ],
    ['/projects/{owner}/{projectName}', '/projects/{owner}/{projectName}/issues'],
  ],
  'values that come back in a field of their own name': [
    ['london', 'paris'].map((city) => call(`GET /weather/${city}`, { city, celsius: 4 })),
    ['/weather/{city}'],
  ],
  'a value that is not found': [
    [call('GET /teams/core', { name: 'core' }), call('GET /teams/nobody', ...NOT_FOUND)],
    ['/teams/{teamName}'],
  ],
  'calls named with dots': [
    [
      'chat.postMessage',
      'chat.delete',
      'users.list',
      'team.info',
      'reactions.add',
      'emoji.list',
      'dnd.setSnooze',
    ].map((name) => call(`POST /api/${name}`, { ok: true })),
    [
      'chat.delete',
      'chat.postMessage',
      'dnd.setSnooze',
      'emoji.list',
      'reactions.add',
      'team.info',
      'users.list',
    ].map((name) => `/api/${name}`),
  ],
  'services and procedures': [
    ['GetInvoice', 'ListInvoices', 'VoidInvoice', 'Reconcile'].map((name) =>
      call(`POST /twirp/acme.billing.v1.Invoices/${name}`, { id: 'a', total: 1 }),
    ),
    ['GetInvoice', 'ListInvoices', 'Reconcile', 'VoidInvoice'].map(
      (name) => `/twirp/acme.billing.v1.Invoices/${name}`,
    ),
  ],
  'camel case': [
    [
      call('GET /api/shippingZones', { items: [] }),
      call('GET /api/shippingZones/7/carrierRates', { items: [] }),
      call('GET /api/shippingZones/byPostcode?code=1', { id: 7 }),
      call('POST /api/shippingZones/7/recalculateRates', {}),
    ],
    [
      '/api/shippingZones',
      '/api/shippingZones/byPostcode',
      '/api/shippingZones/{shippingZoneId}/carrierRates',
      '/api/shippingZones/{shippingZoneId}/recalculateRates',
    ],
  ],
  'capitals, a dated version and format endings': [
    [
      call('GET /2010-04-01/Accounts/AC4f9b2c7d1e8a3b6c.json', { sid: 'AC4f9b2c7d1e8a3b6c' }),
      call('GET /2010-04-01/Accounts/AC4f9b2c7d1e8a3b6c/Calls.json', { calls: [] }),
      call('GET /2010-04-01/Accounts/AC4f9b2c7d1e8a3b6c/Calls/CA91d7e3f5a2b4c6d8.json', {
        sid: 'CA91d7e3f5a2b4c6d8',
      }),
      call('GET /2010-04-01/Accounts/AC4f9b2c7d1e8a3b6c/Usage/Records/Yesterday.json', { records: [] }),
    ],
    ['.json', '/Calls.json', '/Calls/{callId}.json', '/Usage/Records/Yesterday.json'].map(
      (end) => `/2010-04-01/Accounts/{accountId}${end}`,
    ),
  ],
  'file names': [
    ['notes.txt', 'report.pdf', 'data.json', 'photo.raw'].map((name) =>
      call(`GET /files/${name}`, { name, size: 1 }),
    ),
    ['/files/{fileName}'],
  ],
  'verbs after a colon': [
    [
      call('GET /v1/projects/demo-1/topics/alerts', { name: 'projects/demo-1/topics/alerts' }),
      call('POST /v1/projects/demo-1/topics/alerts:publish', { messageIds: ['1'] }),
      call('POST /v1/projects/demo-1/topics/audit:publish', { messageIds: ['2'] }),
      call('POST /v1/projects/demo-1/topics:batchGet', { topics: [] }),
    ],
    [
      '/v1/projects/{projectName}/topics/{topicName}',
      '/v1/projects/{projectName}/topics/{topicName}:publish',
      '/v1/projects/{projectName}/topics:batchGet',
    ],
  ],
  'values with a colon': [
    ['user:ann', 'group:ops'].map((id) => call(`GET /principals/${id}`, { id })),
    ['/principals/{principalId}'],
  ],
  'keys in brackets': [
    [
      call('GET /odata/Products(1)', { ID: 1 }),
      call('GET /odata/Products(2)/Supplier', { ID: 9 }),
      call("GET /odata/People('ann')", { UserName: 'ann' }),
    ],
    ['/odata/People({personId})', '/odata/Products({productId})', '/odata/Products({productId})/Supplier'],
  ],
  'trailing slashes': [
    [
      call('GET /api/sites/', { results: [] }),
      call('GET /api/sites/4/', { id: 4 }),
      call('GET /api/sites/4/racks/', { results: [] }),
    ],
    ['/api/sites/', '/api/sites/{siteId}/', '/api/sites/{siteId}/racks/'],
  ],
  'namespaced names': [
    [
      ...['default', 'staging'].flatMap((namespace) => [
        call(`GET /api/v1/namespaces/${namespace}/pods`, {
          items: [{ metadata: { name: 'web', namespace } }],
        }),
        call(`GET /api/v1/namespaces/${namespace}/pods/web`, { metadata: { name: 'web', namespace } }),
      ]),
      call('GET /api/v1/namespaces/default/pods/web/status', {
        metadata: { name: 'web', namespace: 'default' },
      }),
    ],
    ['', '/{podName}', '/{podName}/status'].map((end) => `/api/v1/namespaces/{namespace}/pods${end}`),
  ],
  'a tenant in the first segment': [
    ['acme', 'globex', 'initech'].flatMap((tenant) => [
      call(`GET /${tenant}/invoices`, [{ id: 1, total: 2 }]),
      call(`GET /${tenant}/settings`, { theme: 'dark' }),
    ]),
    ['/{name}/invoices', '/{name}/settings'],
  ],
  'sections that answer alike': [
    ['health', 'ready', 'live', 'ping'].map((name) => call(`GET /status/${name}`, { status: 'ok' })),
    ['/status/health', '/status/live', '/status/ping', '/status/ready'],
  ],
  'resources of one build': [
    ['wines', 'grapes', 'cellars', 'vintages'].flatMap((name) => [
      call(`GET /api/${name}`, [{ id: 1, name: 'A' }]),
      call(`GET /api/${name}/1`, { id: 1, name: 'A' }),
    ]),
    ['cellar', 'grape', 'vintage', 'wine'].flatMap((name) => [`/api/${name}s`, `/api/${name}s/{${name}Id}`]),
  ],
  'a lone name with a digit that is not found': [
    [call('GET /user/user1', ...NOT_FOUND)],
    ['/user/{userName}'],
  ],
  'controllers in capitals': [
    [call('GET /api/WeatherForecast', { celsius: 4 }), call('GET /api/Kennel/3', { id: 3 })],
    ['/api/Kennel/{kennelId}', '/api/WeatherForecast'],
  ],
  'scripts and reserved names': [
    [
      '/ajax/basket.php',
      '/logs/_search',
      '/users/@me',
      '/.well-known/jwks.json',
      '/admin/api/2024-01/shop',
    ].map((path) => call(`GET ${path}`, {})),
    ['/.well-known/jwks.json', '/admin/api/2024-01/shop', '/ajax/basket.php', '/logs/_search', '/users/@me'],
  ],
  'several APIs, each with its version': [
    [
      call('GET /apis/fleet.example.io/v1', { group: 'fleet' }),
      call('GET /apis/fleet.example.io/v1/ships', []),
      call('GET /apis/docks/v2beta1/berths', []),
    ],
    ['/apis/docks/v2beta1/berths', '/apis/fleet.example.io/v1', '/apis/fleet.example.io/v1/ships'],
  ],
  'the same collection twice in a path': [
    [call('GET /nodes/1/nodes/2')],
    ['/nodes/{nodeId}/nodes/{childNodeId}'],
  ],
  'a version that is a bare number, also when an id equals it': [
    [call('GET /3/films/3', { id: 3 }), call('GET /3/genres', []), call('GET /embed/1.0/preview', {})],
    ['/3/films/{filmId}', '/3/genres', '/embed/1.0/preview'],
  ],
  'names that never come back, after things that have names': [
    [
      call('GET /api/workspaces/initech/usage', { seats: 1 }),
      call('GET /api/player/hikaru/games', []),
      call('PUT /api/users/timezone', {}),
    ],
    ['/api/player/{playerName}/games', '/api/users/timezone', '/api/workspaces/{workspaceName}/usage'],
  ],
  'a value after the name of its field': [
    [
      call('GET /wares/colour/teal', [{ id: 1, colour: 'teal' }]),
      call('GET /posts/slug/news', { posts: [{ slug: 'news' }] }),
    ],
    ['/posts/slug/{slug}', '/wares/colour/{colour}'],
  ],
  'paths of files': [
    [
      ...['src/lib/index.ts', 'docs/notes.txt'].map((path) => call(`GET /tree/${path}`, { path, size: 1 })),
      call('GET /tree/docs', [{ path: 'docs/notes.txt', size: 1 }]),
    ],
    ['/tree/{path}'],
  ],
  'locales, versions and the parts of a date': [
    ['/content/en-gb/home', '/downloads/2.0.1', '/archive/2024/03/15'].map((path) => call(`GET ${path}`, {})),
    ['/archive/{year}/{month}/{day}', '/content/{locale}/home', '/downloads/{version}'],
  ],
  'one envelope around every answer': [
    Object.entries({
      churn: { rate: 1 },
      arrears: [{ owed: 1 }],
      runway: { months: 3 },
      headcount: { people: 1 },
    }).map(([name, data]) =>
      call(`GET /kpi/${name}`, { code: 0, msg: 'ok', success: true, timestamp: 1, data }),
    ),
    ['/kpi/arrears', '/kpi/churn', '/kpi/headcount', '/kpi/runway'],
  ],
  'another language than English': [
    [
      ...['kunden', 'artikel', 'filialen'].map((name) => call(`GET /api/${name}/1`, {})),
      call('PUT /api/pass/erneuern', {}),
      call('GET /api/fotos/neueste/tags', []),
    ],
    [
      '/api/artikel/{artikelId}',
      '/api/filialen/{filialenId}',
      '/api/fotos/neueste/tags',
      '/api/kunden/{kundenId}',
      '/api/pass/erneuern',
    ],
  ],
  'names after a verb': [
    ['invoices', 'avatars'].flatMap((name) => [
      call(`PUT /queues/${name}`, { name, depth: 0 }),
      call(`POST /publish/${name}`, { accepted: true }),
    ]),
    ['/publish/{queueName}', '/queues/{queueName}'],
  ],
  'a name that a request gave, after a verb': [
    [
      call('PUT /probe/register', undefined, { sent: { Name: 'disk-alive' } }),
      call('PUT /probe/deregister/disk-alive'),
    ],
    ['/probe/deregister/{probeName}', '/probe/register'],
  ],
  'names in a bare list': [
    [call('GET /crates', ['orders', 'returns']), call('DELETE /crates/orders', ...NO_CONTENT)].concat(
      call('GET /databases', { databases: ['kelp'] }),
      call('POST /databases/kelp/compact', {}),
      call('GET /crates/orders', { name: 'orders' }),
    ),
    ['/crates', '/crates/{crateName}', '/databases', '/databases/{databaseName}/compact'],
  ],
  'two names at the root': [
    [
      ...['ada/engine', 'grace/docs', 'linus/kernel'].flatMap((name) => [
        call(`GET /${name}/branches/list`, { results: ['main'] }),
        call(`POST /${name}/issues/new`, { redirect: '/' }),
      ]),
      call('POST /user/settings/keys', { redirect: '/' }),
    ],
    ['/user/settings/keys', '/{owner}/{name}/branches/list', '/{owner}/{name}/issues/new'],
  ],
  'a field that repeats its own route': [
    [
      call('GET /v1/admin/health', { up: true }),
      call('POST /v1/admin/tickets/issue', { ticket: { origin_path: 'admin/tickets/issue' } }),
    ],
    ['/v1/admin/health', '/v1/admin/tickets/issue'],
  ],
  'a format after an id, and a number that is not the id': [
    [1, 2].flatMap((number) => [
      call(`GET /pulls/${number}`, { id: number * number, number }),
      call(`GET /pulls/${number}.diff`, '+a', { answeredAs: 'text/plain' }),
    ]),
    ['/pulls/{pullNumber}', '/pulls/{pullNumber}.diff'],
  ],
  'uploads with many endings': [
    ['17.png', '18.jpg'].map((name) => call(`GET /uploads/${name}`, {})),
    ['/uploads/{uploadId}'],
  ],
  'a session in the path': [[call('GET /shop/cart;jsessionid=1A2B3C', {})], ['/shop/cart']],
  'more names than are kept': [
    [
      ...times(500, (n) =>
        call(`GET /users/${[...String(n)].map((digit) => 'bcdfghjklm'[Number(digit)]).join('a')}o`, {
          bio: '',
        }),
      ),
      call('GET /users/me', { bio: '' }),
    ],
    ['/users/me', '/users/{userName}'],
  ],
}

describe.each(Object.entries(STYLES))('%s', (_style, [exchanges, expected]) => {
  test('gives the right templates', () => expect(templates(exchanges)).toEqual(expected))

  test('routes each request to an operation', () => {
    const route = createRouter(modelOf(exchanges))
    for (const { request } of exchanges)
      expect(route(request.method, request.path), request.path).toBeDefined()
  })
})

describe('corrections', () => {
  const docs = [call('GET /docs/index', { html: 'a' }), call('GET /docs/index/history', [])]

  test('a literal becomes a parameter and keeps every path below it', () => {
    const correction = { kind: 'segment', parent: '/docs', value: 'index', isParameter: true } as const
    expect(templates(docs, [correction])).toEqual(['/docs/{docName}', '/docs/{docName}/history'])
    expect(templates(docs, [correction, { ...correction, isParameter: false }])).toEqual(templates(docs))
  })

  test('one value, or all, become literals', () => {
    const traffic = [call('GET /errors/404'), call('GET /errors/500')]
    const correction = { kind: 'segment', parent: '/errors', isParameter: false } as const
    expect(templates(traffic, [{ ...correction, value: '404' }])).toEqual([
      '/errors/404',
      '/errors/{errorId}',
    ])
    expect(templates(traffic, [correction])).toEqual(['/errors/404', '/errors/500'])
  })

  test('one still holds after a segment above it has changed', () => {
    const below = { kind: 'segment', parent: '/docs/index', value: 'history', isParameter: true } as const
    const above = { kind: 'segment', parent: '/docs', value: 'index', isParameter: true } as const
    expect(templates(docs, [below, above])).toContain('/docs/{docName}/{name}')
  })

  test('one still holds after a parameter above it became literals', () => {
    const traffic = [call('GET /years/2023/summary'), call('GET /years/2024/summary')]
    const below = { kind: 'segment', parent: '/years/{}', value: 'summary', isParameter: true } as const
    const above = { kind: 'segment', parent: '/years', isParameter: false } as const
    expect(templates(traffic, [below, above])).toEqual(['/years/2023/{name}', '/years/2024/{name}'])
  })

  test('a literal stays one however many values come to stand beside it', () => {
    const traffic = times(20, (n) => call(`GET /errors/${400 + n}`))
    const corrections: Correction[] = [
      { kind: 'segment', parent: '/errors', value: '404', isParameter: false },
    ]
    expect(
      resolve(
        traffic.reduce(
          (summary, exchange) => fold(summary, exchange),
          keepLiterals(createSummary(), corrections),
        ),
        { corrections },
      )
        .operations.map(({ path }) => path)
        .sort(),
    ).toEqual(['/errors/404', '/errors/{errorId}'])
  })
})

test('a declared template wins, and takes in the ids beside it', () => {
  const declared = (path: string, pathTemplate: string): Exchange => {
    const exchange = call(`GET ${path}`, { ok: true })
    return { ...exchange, request: { ...exchange.request, pathTemplate } }
  }
  const traffic = [
    declared('/books/search', '/books/{isbn}'),
    call('GET /books/9780'),
    declared('/years/2024', '/years/2024'),
    declared('/f/a.b', '/f/{name}.{type}'),
  ]
  expect(templates(traffic)).toEqual(['/books/{isbn}', '/f/{name}.{type}', '/years/2024'])
})

test('a word that an author wrote beside a declared parameter stays a literal', () => {
  const authored = (path: string, pathTemplate?: string): Exchange => {
    const exchange = call(`GET ${path}`, undefined, { status: 0 })
    return { ...exchange, request: { ...exchange.request, pathTemplate }, docs: { summary: 'A note' } }
  }
  const traffic = [authored('/notes/glance/lines'), authored('/notes/7/lines', '/notes/{id}/lines')]
  expect(templates(traffic)).toEqual(['/notes/glance/lines', '/notes/{id}/lines'])
})
