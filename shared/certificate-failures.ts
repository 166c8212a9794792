// The two ways in which a certificate fails an exchange. The text is stored as the exchange's error, and read
// back to offer a remedy.

export interface CertificateFailure {
  /** Whose certificate was refused: the upstream's by Wharf, or Wharf's by the client. */
  side: 'upstream' | 'client'
  /** With the port, unless it is 443. */
  host: string
  /** For an upstream, such as `certificate has expired`. */
  cause?: string
}

export function upstreamNotTrusted(host: string, cause: string | undefined): string {
  return `The certificate of ${host} was not accepted (${cause}). Trust its authority, or turn verification off.`
}

export function clientRefusedCertificate(host: string): string {
  return `The client broke off the TLS handshake for ${host}. It may not trust Wharf's certificate authority, or may pin the host's own certificate: then pass this host through.`
}

export function certificateFailureOf(error: string): CertificateFailure | undefined {
  const [, upstream, cause] = /^The certificate of (\S+) was not accepted \((.*)\)\. Trust/s.exec(error) ?? []
  if (upstream) return { side: 'upstream', host: upstream, cause }
  const [, host] = /^The client broke off the TLS handshake for (\S+)\. /.exec(error) ?? []
  return host ? { side: 'client', host } : undefined
}

/** No authority mends a certificate that has expired, or is for another name. */
export function lacksAuthority({ cause = '' }: CertificateFailure): boolean {
  return /self.signed|unable to (?:get|verify)|not trusted/i.test(cause)
}
