import type { Bridge } from '../../shared/bridge'
import { WharfError, type Outcome } from '../../shared/errors'

const UNREACHABLE_MESSAGE =
  'Wharf cannot be reached. Run "wharf ui" again, and open the address that it prints.'

/** HTTP routes are relative to the page's base address, which carries the token. */
export function routeUrl(route: string, name: string): string {
  return `${route}?name=${encodeURIComponent(name)}`
}

export async function post<Value>(
  url: string,
  body?: BodyInit,
  signal?: AbortSignal,
): Promise<Outcome<Value>> {
  try {
    return await (await fetch(url, { method: 'POST', body, signal })).json()
  } catch {
    signal?.throwIfAborted()
    throw new WharfError('unavailable', UNREACHABLE_MESSAGE)
  }
}

export const webBridge: Bridge = {
  call: (name, args) => post(routeUrl('call', name), JSON.stringify(args)),
  listen(listener) {
    const events = new EventSource('events')
    events.onmessage = ({ data }) => listener(JSON.parse(data))
    events.onopen = () => listener({ name: 'host:engineStatus', payload: { state: 'running' } })
    events.onerror = () =>
      listener({ name: 'host:engineStatus', payload: { state: 'stopped', reason: UNREACHABLE_MESSAGE } })
  },
}
