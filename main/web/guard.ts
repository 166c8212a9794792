import { timingSafeEqual } from 'node:crypto'
import type { IncomingMessage } from 'node:http'

/** Why a request must be refused, if it must. */
export function rejectionReason(
  request: IncomingMessage,
  offeredToken: string,
  token: string,
): string | undefined {
  const { host = '', origin } = request.headers
  // Any other host name means DNS rebinding by a foreign site.
  if (!/^(127\.0\.0\.1|localhost)(:\d+)?$/.test(host)) return 'Wharf answers only as 127.0.0.1 or localhost.'
  if (origin !== undefined && origin !== `http://${host}`) return 'Wharf answers only its own page.'
  const [offered, expected] = [Buffer.from(offeredToken), Buffer.from(token)]
  if (offered.length !== expected.length || !timingSafeEqual(offered, expected)) {
    return 'Open the full address that "wharf ui" printed, with its token.'
  }
  return undefined
}
