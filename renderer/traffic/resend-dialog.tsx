import { useEffect, useRef, useState, type ReactNode } from 'react'
import { WharfError } from '../../shared/errors'
import { urlOf, type Body, type ExchangeRequest, type Pair } from '../../shared/exchange'
import { formatBytes } from '../../shared/format'
import { headersToResend } from '../../shared/request-snippets'
import { call, finished } from '../engine/client'
import { cancelJob } from '../engine/status'
import { openSession } from '../sessions/store'
import { Dialog, showDialog } from '../ui/dialog'
import { Banner } from '../ui/feedback'
import { Field, TextField } from '../ui/fields'
import { attempt } from '../ui/toasts'
import { replayWarnings } from './replay-warnings'
import { bytesOf } from './pane/readers'

/** Lets a request be edited and sent, and then shows the new exchange. */
export async function showResend(sessionId: string, request: ExchangeRequest): Promise<void> {
  const seq = await showDialog<number>((close) => (
    <ResendDialog sessionId={sessionId} request={request} close={close} />
  ))
  if (seq !== undefined) openSession(sessionId, 'traffic', { seq })
}

function ResendDialog({
  sessionId,
  request,
  close,
}: {
  sessionId: string
  request: ExchangeRequest
  close(seq?: number): void
}): ReactNode {
  const [method, setMethod] = useState(request.method)
  const [url, setUrl] = useState(urlOf(request))
  const [headers, setHeaders] = useState(
    headersToResend(request)
      .map((pair) => pair.join(': '))
      .join('\n'),
  )
  // The recorded body is sent as it is unless it is edited, since a text area changes line ends.
  const [body, setBody] = useState<Body | undefined>(request.body)
  const running = useRef<string>(undefined)
  useEffect(() => () => attempt(() => running.current && cancelJob(running.current)), [])
  const warnings = replayWarnings({ ...request, path: url, query: [], headers: [['', headers]], body })
  const isMultipart = /^multipart\//i.test(request.contentType ?? '')

  async function send(): Promise<void> {
    const job = await call('traffic:send', {
      sessionId,
      method: method.trim(),
      url: url.trim(),
      headers: parseHeaders(headers),
      body,
    })
    running.current = job.jobId
    close((await finished(job)).seq)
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
      {body?.encoding ? (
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

function parseHeaders(text: string): Pair[] {
  return text.split('\n').flatMap((line, index): Pair[] => {
    if (line.trim() === '') return []
    const colon = line.indexOf(':')
    if (colon < 1)
      throw new WharfError('bad-input', `Line ${index + 1} of the headers must look like “Name: value”.`)
    return [[line.slice(0, colon).trim(), line.slice(colon + 1).trim()]]
  })
}
