import { toWharfError, WharfError } from './errors'

/** Whether only this computer can reach a server that listens on `host`. */
export function isLoopback(host: string): boolean {
  return /^(?:(?:[\w-]+\.)*localhost|127(?:\.\d+){3}|\[?::1\]?)$/i.test(host)
}

/** Whether a server that listens on `host` takes connections on every interface. */
export function isEveryInterface(host: string): boolean {
  return host === '0.0.0.0' || host === '::'
}

/** Where this computer reaches an HTTP server that listens on `host`. */
export function listeningUrl(host: string, port: number): string {
  const reachable = isEveryInterface(host) ? '127.0.0.1' : host
  return `http://${reachable.includes(':') ? `[${reachable}]` : reachable}:${port}`
}

/** For `catch` on a server's start: adds `advice` if its port is taken. */
export function withPortAdvice(advice: string): (thrown: unknown) => never {
  return (thrown) => {
    const { kind, message } = toWharfError(thrown)
    throw kind === 'already-exists' ? new WharfError(kind, `${message}. ${advice}`) : thrown
  }
}
