import type { Exchange } from '../exchange'
import { MASK, MASKED_JWT } from '../secrets/formats'
import { quoteFilterValue } from '../traffic-filter'
import { FRAMING_HEADER, mistakeInHeader, mistakeInStatus } from './mistakes'
import type { HeaderChanges, Rule } from './rule'

/** They hold for one response and its bytes, and would be wrong once the body is edited or served again. */
const OF_ONE_RESPONSE =
  /^(?:date|age|expires|etag|last-modified|trailer|content-(?:encoding|range|md5|digest)|(?:repr-)?digest)$/i

/** A rule that matches a recorded request and answers as its server did: a start for editing. */
export function ruleFromExchange({ request: sent, response, intervention }: Exchange): Rule {
  const { method, host, path } = intervention?.request ?? sent
  const pattern = path.replaceAll(MASKED_JWT, '*').replaceAll(MASK, '*')
  const terms = { method, host, path: pattern }
  const match = Object.entries(terms).flatMap(([key, value]) =>
    value ? `${key}:${quoteFilterValue(value)}` : [],
  )
  const headers: HeaderChanges = Object.create(null)
  for (const [name, value] of response.headers) {
    const isLeftOut = FRAMING_HEADER.test(name) || OF_ONE_RESPONSE.test(name) || value.includes(MASK)
    if (!isLeftOut && !mistakeInHeader(name, value))
      headers[name] = headers[name] ? [headers[name], value].flat() : value
  }
  const { status, body } = response
  return {
    match: match.join(' '),
    respond: {
      status: mistakeInStatus(status) ? 200 : status,
      headers: { ...headers },
      body: body?.encoding || body?.truncated ? '' : (body?.text ?? ''),
    },
  }
}
