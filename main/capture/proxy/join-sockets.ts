import type { Duplex } from 'node:stream'

/** Pipes two sockets into each other, including the end of each stream. */
export function joinSockets(one: Duplex, other: Duplex): void {
  for (const [from, to] of [
    [one, other],
    [other, one],
  ] as const) {
    from.pipe(to)
    from.on('error', () => {}).on('close', () => to.end(() => to.destroy()))
  }
}
