import type { Exchange, Pair } from '../../../../shared/exchange'
import { sendRequest } from '../../../capture/send'
import { TOKEN } from './servers'

/** Uses the library as a client would, always with all its fields. Some of what it makes stays there. */
export async function recordLibrary(url: string): Promise<Exchange[]> {
  const exchanges: Exchange[] = []
  const send = async (method: string, path: string, body?: object, extra: Pair[] = []) => {
    const headers: Pair[] = [['Authorization', TOKEN], ...extra]
    if (body) headers.push(['Content-Type', 'application/json'])
    exchanges.push(
      await sendRequest({
        method,
        url: `${url}/v1${path}`,
        headers,
        body: body && { text: JSON.stringify(body) },
      }),
    )
    return JSON.parse(exchanges.at(-1)!.response.body?.text ?? '{}')
  }
  await send('GET', '/status')
  for (let round = 0; round < 12; round++) {
    const either = (one: string, other: string) => (round % 2 ? one : other)
    const search = `/search?q=word${round}&scope=${either('all', 'titles')}&order=${either('asc', 'desc')}`
    await send('GET', search, undefined, [
      ['X-Branch', 'north'],
      ['X-Tenant-Id', 'city'],
    ])
    const size = { width: 80 + round, depth: 30 }
    const rack = await send('POST', '/racks', {
      name: `Rack ${round}`,
      floor: 2,
      size,
      type: either('wood', 'steel'),
      note: 'By the door',
    })
    if (round > 3) continue
    const authors = [{ name: 'Ann Lee', role: 'writer' }]
    const book = await send('POST', `/racks/${rack.id}/books`, {
      title: `Book ${round}`,
      isbn: `978000000000${round}`,
      authors,
    })
    await send('GET', `/racks/${rack.id}`)
    await send('PATCH', `/racks/${rack.id}`, { note: 'Moved', revision: 1 })
    const loan = await send('POST', '/loans', { bookId: book.id, days: 14, message: 'Enjoy' })
    if (round < 2) continue
    await send('DELETE', `/loans/${loan.id}`)
    await send('DELETE', `/racks/${rack.id}/books/${book.id}`)
    await send('DELETE', `/racks/${rack.id}`)
  }
  await send('GET', '/racks')
  return exchanges
}
