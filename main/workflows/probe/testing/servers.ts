// Servers for tests of the probe. They log every request.
import { createServer, type IncomingHttpHeaders } from 'node:http'
import { text } from 'node:stream/consumers'
import { listen } from '../../../base/listen'

export interface Received {
  method: string
  path: string
  query: URLSearchParams
  headers: IncomingHttpHeaders
  body: any
  text: string
}

export type Answer = [status: number, body?: unknown, headers?: Record<string, string>]

export async function startServer(answer: (request: Received) => Answer | Promise<Answer>) {
  const log: (Received & { line: string; time: number })[] = []
  const server = createServer(async (request, response) => {
    const [path, search] = request.url!.split('?') as [string, string?]
    const sent = await text(request)
    const isJson = sent && request.headers['content-type']?.includes('json')
    const received = {
      method: request.method!,
      path,
      query: new URLSearchParams(search),
      headers: request.headers,
      text: sent,
      body: isJson ? JSON.parse(sent) : undefined,
    }
    log.push({ ...received, line: `${request.method} ${request.url}`, time: Date.now() })
    const [status, body, headers] = await answer(received)
    response.writeHead(status, {
      ...(body !== undefined && { 'Content-Type': 'application/json' }),
      ...headers,
    })
    response.end(JSON.stringify(body))
  })
  const url = `http://127.0.0.1:${await listen(server, 0)}`
  const close = () => {
    server.closeAllConnections()
    server.close()
  }
  return { url, log, close, writes: () => log.filter(({ method }) => method !== 'GET') }
}

export const TOKEN = 'Bearer k3Jx9QmZp7Lw2Vn8Rt5YbC'

/** All that the library refuses to go without. The rest of what its client sends is optional. */
export const ENFORCED = {
  'GET /v1/search': ['query scope', 'header x-branch'],
  'POST /v1/racks': ['body', 'body /name', 'body /floor', 'body /size/width'],
  'POST /v1/racks/{rackId}/books': ['body', 'body /isbn', 'body /authors', 'body /authors/*/role'],
  'PATCH /v1/racks/{rackId}': ['body', 'body /revision'],
  'POST /v1/loans': ['body', 'body /bookId', 'body /days'],
}

/** A library whose rules no recording shows. It finds a book by its id alone, whatever rack the path names. */
export async function startLibrary(firstId = 1) {
  const data = {
    racks: new Map<number, any>(),
    books: new Map<number, any>(),
    loans: new Map<number, any>(),
  }
  const next = { racks: firstId, books: firstId, loans: firstId }
  const invalid = (field: string): Answer => [422, { message: 'Invalid', fields: [field] }]
  const missing: Answer = [404, { message: 'Not found' }]
  const add = (kind: keyof typeof data, fields: object): Answer => {
    const id = next[kind]++
    data[kind].set(id, { id, ...fields })
    return [201, data[kind].get(id)]
  }
  const server = await startServer(({ method, path, query, headers, body }) => {
    const [first, second] = path.match(/(?<=\/)\d+/g)?.map(Number) ?? []
    const route = `${method} ${path.replace(/\/\d+/g, '/N').slice(3)}`
    if (route === 'GET /status') return [200, { open: true }]
    if (headers.authorization !== TOKEN) return [401, { message: 'Sign in' }]
    if (/^(?:POST|PATCH)/.test(method) && !body) return [400, { message: 'No body' }]
    const rack = data.racks.get(first!)
    if (route.includes('/racks/N') && !rack) return missing
    switch (route) {
      case 'GET /search':
        if (!headers['x-branch']) return invalid('x-branch')
        return ['all', 'titles'].includes(query.get('scope')!) ? [200, { hits: 0 }] : invalid('scope')
      case 'GET /racks':
        return [200, [...data.racks.values()]]
      case 'POST /racks':
        if (typeof body.name !== 'string') return invalid('name')
        if (typeof body.floor !== 'number') return invalid('floor')
        if (body.size !== undefined && typeof body.size?.width !== 'number') return invalid('size')
        if (![undefined, 'wood', 'steel'].includes(body.type)) return invalid('type')
        if ([...data.racks.values()].some(({ name }) => name === body.name))
          return [409, { message: 'Taken' }]
        return add('racks', { ...body, revision: 1 })
      case 'GET /racks/N':
        return [200, rack]
      case 'PATCH /racks/N':
        return body.revision ? [200, Object.assign(rack, body)] : invalid('revision')
      case 'DELETE /racks/N':
        if ([...data.books.values()].some(({ rackId }) => rackId === first))
          return [409, { message: 'Not empty' }]
        return [data.racks.delete(first!) ? 204 : 404]
      case 'POST /racks/N/books':
        if (!body.isbn) return invalid('isbn')
        if (!body.authors?.every(({ role }: any) => role)) return invalid('authors')
        return body.title === null ? [500, { message: 'Oops' }] : add('books', { ...body, rackId: first })
      case 'DELETE /racks/N/books/N':
        return data.books.delete(second!) ? [204] : missing
      case 'POST /loans': {
        const book = data.books.get(body.bookId)
        if (!book || !body.days) return invalid(book ? 'days' : 'bookId')
        book.timesLent = (book.timesLent ?? 0) + 1
        return add('loans', body)
      }
      case 'DELETE /loans/N':
        return data.loans.delete(first!) ? [204] : missing
    }
    return missing
  })
  return { ...server, snapshot: () => JSON.stringify(Object.values(data).map((things) => [...things])) }
}
