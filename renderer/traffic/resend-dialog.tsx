import { useEffect, useRef, useState, type ReactNode } from 'react'
import { headerValue, urlOf, type Body, type Exchange } from '../../shared/exchange'
import { formatBytes } from '../../shared/format'
import { headersToResend } from '../../shared/request-snippets'
import { openSession } from '../sessions/store'
import { Dialog, showDialog } from '../ui/dialog'
import { Banner } from '../ui/feedback'
import { Field, TextField } from '../ui/fields'
import { headerLines, parseHeaderLines } from '../ui/header-lines'
import { replayWarnings } from './replay-warnings'
import { bytesOf } from './pane/readers'
import { MessagesField } from './resend-messages'
import { sendAndWatch } from './sending'

/** A new connection has its own. */
const HANDSHAKE_HEADER = /^(?:upgrade|sec-websocket-(?:key|version|extensions))$/i

/** Lets a request be edited and sent, and then shows the new exchange. */
export async function showResend(sessionId: string, exchange: Exchange): Promise<void> {
  const seq = await showDialog<number>((close) => (
    <ResendDialog sessionId={sessionId} exchange={exchange} close={close} />
  ))
  if (seq !== undefined) openSession(sessionId, 'traffic', { seq })
}

function ResendDialog({
  sessionId,
  exchange: { request, response, frames },
  close,
}: {
  sessionId: string
  exchange: Exchange
  close(seq?: number): void
}): ReactNode {
  const upgrade = headerValue(request.headers, 'upgrade') ?? headerValue(response.headers, 'upgrade')
  const wasWebSocket = Boolean(frames) || (upgrade ? /^websocket$/i.test(upgrade) : response.status === 101)
  const [method, setMethod] = useState(wasWebSocket ? 'GET' : request.method)
  const [url, setUrl] = useState(wasWebSocket ? urlOf(request).replace(/^http/, 'ws') : urlOf(request))
  const isWebSocket = /^\s*wss?:/i.test(url)
  const recorded = frames?.flatMap(({ direction, body }) => (direction === 'sent' ? [body] : [])) ?? []
  const [messages, setMessages] = useState(recorded)
  const [headers, setHeaders] = useState(
    headerLines(headersToResend(request).filter(([name]) => !wasWebSocket || !HANDSHAKE_HEADER.test(name))),
  )
  // The recorded body is sent as it is unless it is edited, since a text area changes line ends.
  const [body, setBody] = useState<Body | undefined>(request.body)
  const running = useRef<AbortController>(undefined)
  useEffect(() => () => running.current?.abort(), [])
  const warnings = replayWarnings({
    ...request,
    path: url,
    query: [],
    headers: [
      ['', headers],
      ['', JSON.stringify(messages)],
    ],
    body,
  })
  const isMultipart = /^multipart\//i.test(request.contentType ?? '')

  async function send(): Promise<void> {
    running.current = new AbortController()
    const line = { sessionId, method: method.trim(), url: url.trim(), headers: parseHeaderLines(headers) }
    close(await sendAndWatch({ ...line, ...(isWebSocket ? { messages } : { body }) }, running.current.signal))
  }

  return (
    <Dialog
      title="Edit and resend"
      description="The request really goes to this address, and is recorded in this session."
      width={680}
      onClose={() => close()}
      action={{ label: 'Send', run: send }}
    >
      {warnings.length > 0 && <Banner tone="warning">{warnings.join(' ')}</Banner>}
      <div className="resend-line">
        <TextField label="Method" value={method} onChange={setMethod} />
        <TextField label="URL" value={url} onChange={setUrl} />
      </div>
      <Field label="Headers" hint="One on each line. Host and Content-Length are set for you.">
        {(control) => (
          <textarea
            {...control}
            className="input mono"
            rows={5}
            spellCheck={false}
            value={headers}
            onChange={({ target }) => setHeaders(target.value)}
          />
        )}
      </Field>
      {isWebSocket ? (
        <MessagesField recorded={recorded} onChange={setMessages} />
      ) : body?.encoding ? (
        <p className="hint">
          The body is binary ({formatBytes(bytesOf(body).length)}), and is sent as it was recorded.
        </p>
      ) : (
        <Field label="Body">
          {(control) => (
            <textarea
              {...control}
              className="input mono"
              rows={6}
              spellCheck={false}
              value={body?.text ?? ''}
              onChange={({ target }) =>
                setBody({ text: isMultipart ? target.value.replaceAll('\n', '\r\n') : target.value })
              }
            />
          )}
        </Field>
      )}
    </Dialog>
  )
}
