export interface Origin {
  /** Such as `https://api.example.com`. */
  url: string
  isSecure: boolean
  /** With the port, unless it is the default. */
  host: string
  hostname: string
  port: number
}

export function originOf({ origin, protocol, host, hostname, port }: URL): Origin {
  const isSecure = protocol === 'https:'
  return {
    url: origin,
    isSecure,
    host,
    hostname: hostname.replace(/^\[|\]$/g, ''),
    port: port ? Number(port) : isSecure ? 443 : 80,
  }
}

/** With the port, even if it is the default. */
export function hostWithPort({ host, port }: Origin): string {
  return host.endsWith(`:${port}`) ? host : `${host}:${port}`
}
