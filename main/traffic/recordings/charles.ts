// A transaction of a Charles JSON session (`.chlsj`), which is a list of them.
import { headerValue, type Exchange } from '../../../shared/exchange'
import { readPairs } from '../har/read-entry'
import {
  fieldsOf,
  methodOf,
  optionalAmount,
  optionalText,
  statusOf,
  textOf,
  timestampOf,
  type Fields,
} from '../lenient-fields'
import { splitUrl } from '../url'
import { authorityOf, messageOf } from './recording'

/** In HAR and IR, these belong to the request. */
export function isCharlesTransaction({ method, scheme, host, request }: Fields): boolean {
  return (
    [method, scheme, host].every((field) => typeof field === 'string') && !('method' in fieldsOf(request))
  )
}

export async function readCharlesTransaction(entry: Fields): Promise<Exchange> {
  const { scheme, host, port, actualPort, path, query } = entry
  const response = fieldsOf(entry.response)
  const origin = `${scheme}://${authorityOf(textOf(host), port ?? actualPort)}`
  return {
    timestamp: timestampOf(fieldsOf(entry.times).start),
    source: 'charles',
    httpVersion: optionalText(entry.protocolVersion),
    durationMs: optionalAmount(fieldsOf(entry.durations).total),
    request: {
      method: methodOf(entry.method),
      ...splitUrl(`${origin}${textOf(path)}${query ? `?${textOf(query)}` : ''}`),
      ...(await readMessage(fieldsOf(entry.request))),
    },
    response: { status: statusOf(response.status), ...(await readMessage(response)) },
    error: optionalText(entry.errorMessage),
  }
}

function readMessage({ header, body, mimeType, sizes }: Fields): ReturnType<typeof messageOf> {
  const headers = readPairs(fieldsOf(header).headers)
  const { text, encoded } = fieldsOf(body)
  const size = optionalAmount(fieldsOf(sizes).body)
  const content = typeof encoded === 'string' ? Buffer.from(encoded, 'base64') : optionalText(text)
  return messageOf(
    headers,
    content ?? (size ? { size } : undefined),
    headerValue(headers, 'content-type') ?? optionalText(mimeType),
  )
}
