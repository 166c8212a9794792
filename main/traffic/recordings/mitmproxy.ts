// A mitmproxy flow file: one typed netstring for each flow.
import { WharfError } from '../../../shared/errors'
import { headerValue, type Exchange, type Pair, type WebSocketFrame } from '../../../shared/exchange'
import { formatBytes, plural } from '../../../shared/format'
import { TEXT_OPCODE } from '../har/read-frames'
import {
  fieldsOf,
  listOf,
  methodOf,
  optionalAmount,
  statusOf,
  timestampOf,
  type Fields,
} from '../lenient-fields'
import { MAX_ENTRY_BYTES } from '../limits'
import type { ByteWindow } from '../read/byte-window'
import { splitUrl } from '../url'
import { authorityOf, messageOf, type EntryReader } from './recording'
import { MAX_PREFIX_BYTES, parseTnetstring, spanAt } from './tnetstring'

export async function* readFlows(
  window: ByteWindow,
  file: string,
  onWarning: (message: string) => void,
): AsyncGenerator<EntryReader> {
  for (let count = 0; (await window.ahead(1)).length > 0; count++) {
    const span = spanAt(await window.ahead(MAX_PREFIX_BYTES), 0)
    const length = span ? span.end + 1 : 0
    const bytes = length > MAX_ENTRY_BYTES ? undefined : await window.ahead(length)
    if (!span || !(await window.skip(length)))
      return onWarning(
        `${file} is cut off or damaged after ${plural(count, 'flow')}. Anything after that is missing.`,
      )
    yield async () => {
      if (!bytes)
        throw new WharfError('limit', `it is larger than the limit of ${formatBytes(MAX_ENTRY_BYTES)}`)
      return readFlow(fieldsOf(parseTnetstring(bytes)))
    }
  }
}

async function readFlow(flow: Fields): Promise<Exchange> {
  if (!flow.request || textOf(flow.type) !== 'http')
    throw new WharfError('bad-input', 'it is not an HTTP flow')
  const [request, response] = [fieldsOf(flow.request), fieldsOf(flow.response)]
  const sent = await readMessage(request)
  // In transparent mode `host` is only an IP address.
  const authority =
    textOf(request.authority) ||
    headerValue(sent.headers, 'host') ||
    authorityOf(textOf(request.host), request.port)
  const [start, end] = [millisecondsOf(request.timestamp_start), millisecondsOf(response.timestamp_end)]
  const frames = listOf(fieldsOf(flow.websocket).messages).map(readFrame)
  return {
    timestamp: timestampOf(start),
    source: 'mitmproxy',
    httpVersion: textOf(request.http_version) || undefined,
    durationMs: start && end && optionalAmount(end - start),
    request: {
      method: methodOf(textOf(request.method)),
      ...splitUrl(
        `${textOf(request.scheme) || 'https'}://${authority}${textOf(request.path).replace(/^\*$/, '')}`,
      ),
      ...sent,
    },
    response: {
      status: statusOf(response.status_code),
      statusText: textOf(response.reason) || undefined,
      ...(await readMessage(response)),
    },
    error: textOf(fieldsOf(flow.error).msg) || undefined,
    frames: frames.length > 0 ? frames : undefined,
  }
}

/** The content is null where mitmproxy streamed it and kept none. */
function readMessage({ headers, content }: Fields): ReturnType<typeof messageOf> {
  const pairs = listOf(headers).map((pair): Pair => [textOf(listOf(pair)[0]), textOf(listOf(pair)[1])])
  return messageOf(pairs, Buffer.isBuffer(content) ? content : content === null ? {} : undefined)
}

function readFrame(message: unknown): WebSocketFrame {
  const [opcode, isFromClient, content, time] = listOf(message)
  const isBinary = opcode !== TEXT_OPCODE && Buffer.isBuffer(content)
  return {
    direction: isFromClient ? 'sent' : 'received',
    time: millisecondsOf(time),
    body: isBinary ? { text: content.toString('base64'), encoding: 'base64' } : { text: textOf(content) },
  }
}

/** Versions differ in which texts they write as bytes. */
function textOf(value: unknown): string {
  return typeof value === 'string' || Buffer.isBuffer(value) ? String(value) : ''
}

function millisecondsOf(seconds: unknown): number | undefined {
  return typeof seconds === 'number' ? Math.round(seconds * 1000) : undefined
}
