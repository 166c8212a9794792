import type { ExchangeRequest } from '../../shared/exchange'
import { MASK } from '../../shared/secrets'

/** Why replaying a recorded request would not send what the client sent. */
export function replayWarnings(request: ExchangeRequest): string[] {
  const { body } = request
  return [
    ...(JSON.stringify(request).includes(MASK)
      ? [`Credentials were masked when it was recorded. Put the real ones in place of ${MASK}.`]
      : []),
    ...(body && (body.truncated || body.text === undefined) ? ['Its body was not kept whole.'] : []),
  ]
}
