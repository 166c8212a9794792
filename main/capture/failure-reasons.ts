// Why an exchange failed, in the words that its row and the client's error page show.
import { upstreamNotTrusted } from '../../shared/certificate-failures'
import { toWharfError } from '../../shared/errors'
import { formatDuration } from '../../shared/format'
import { ageOf, type RawExchange } from './raw-exchange'

export const CAPTURE_STOPPED = 'The capture stopped before this exchange ended.'

const UNTRUSTED_CERTIFICATE = /CERT|^INVALID_(?:CA|PURPOSE)$|^UNABLE_TO_(?:VERIFY|GET_ISSUER)/

export function upstreamFailure(thrown: unknown, host: string, hasAnswered: boolean = false): string {
  const { code = '', reason, message } = Object(thrown) as Partial<Record<string, string>>
  if (hasAnswered) return `${host} cut the connection in the middle of its response.`
  if (UNTRUSTED_CERTIFICATE.test(code)) return upstreamNotTrusted(host, message)
  if (code === 'EPROTO' || code.startsWith('ERR_SSL'))
    return `The TLS handshake with ${host} failed. It may speak plain HTTP on that port.`
  if (code.startsWith('HPE_')) return `${host} did not answer in valid HTTP (${reason}).`
  // The cause comes first, since a row may have room for little else.
  const cause = toWharfError(thrown).message.replace(/^./, (first) => first.toUpperCase())
  return `${cause}: no answer from ${host}.`
}

export function upstreamTimeout(host: string, timeoutMs: number): string {
  return `${host} did not answer within ${formatDuration(timeoutMs)}.`
}

export function clientDisconnect(exchange: RawExchange): string {
  const moment =
    exchange.status === 0 ? 'before the upstream had answered' : 'before the response was complete'
  return `The client hung up after ${formatDuration(ageOf(exchange))}, ${moment}.`
}
