import { useEffect, useState, type ReactNode } from 'react'
import { toWharfError } from '../../shared/errors'
import type { PausedEdit, PausedMessage } from '../../shared/rules/paused'
import { call } from '../engine/client'
import { Button } from '../ui/button'
import { Dialog, showDialog } from '../ui/dialog'
import { Banner } from '../ui/feedback'
import { TextField } from '../ui/fields'
import { headerLines, parseHeaderLines } from '../ui/header-lines'
import { attempt } from '../ui/toasts'
import { resume } from './actions'
import { CodeField } from './code-field'
import { usePaused, type Paused } from './store'

type Draft = Record<'method' | 'url' | 'status' | 'headers' | 'body', string>

const BLANK_ANSWER: Draft = { method: '', url: '', status: '200', headers: '', body: '' }

export async function showPausedDialog(paused: Paused): Promise<void> {
  const message = await call('rules:readPaused', { sessionId: paused.sessionId, id: paused.id })
  await showDialog((close) => <PausedDialog paused={paused} message={message} close={close} />)
}

interface PausedDialogProps {
  paused: Paused
  message: PausedMessage
  close(): void
}

function PausedDialog({ paused, message, close }: PausedDialogProps): ReactNode {
  const [initial] = useState(() => draftOf(message))
  const [edited, setEdited] = useState(initial)
  const [answer, setAnswer] = useState(BLANK_ANSWER)
  const [isAnswering, setAnswering] = useState(false)
  const ending = useEnding(paused)
  const [draft, setDraft] = isAnswering ? [answer, setAnswer] : [edited, setEdited]
  const field = (key: keyof Draft): { value: string; onChange(value: string): void } => ({
    value: draft[key],
    onChange: (value) => setDraft({ ...draft, [key]: value }),
  })
  const isRequest = paused.side === 'request'
  const isOpaque = message.body === undefined && !isAnswering

  async function send(): Promise<void> {
    await resume(
      paused,
      isAnswering
        ? { action: 'answer', edit: editOf(answer, BLANK_ANSWER) }
        : { action: 'continue', edit: editOf(edited, initial) },
    )
    close()
  }

  const otherActions = (
    <>
      <Button onClick={() => attempt(() => resume(paused, { action: 'abort' }).then(close))}>Abort</Button>
      {isRequest && (
        <Button onClick={() => setAnswering(!isAnswering)}>
          {isAnswering ? 'Back to the request' : 'Answer…'}
        </Button>
      )}
    </>
  )
  return (
    <Dialog
      title={isAnswering ? 'Answer in the server’s place' : `Paused ${paused.side}`}
      description={
        ending
          ? undefined
          : isRequest && !isAnswering
            ? `The rule “${paused.rule}” holds it back. The server has not seen it.`
            : `The client is waiting for the answer to ${paused.method} ${paused.address}`
      }
      width={720}
      onClose={close}
      action={ending ? undefined : { label: isAnswering ? 'Send the answer' : 'Continue', run: send }}
      cancelLabel="Leave it paused"
      extra={!ending && otherActions}
    >
      {ending && <Banner tone="warning">{ending} Nothing more can be sent.</Banner>}
      {isRequest && !isAnswering ? (
        <div className="rule-pair">
          <TextField label="Method" {...field('method')} />
          <TextField label="URL" {...field('url')} />
        </div>
      ) : (
        <div className="rule-pair">
          <TextField label="Status" inputMode="numeric" {...field('status')} />
        </div>
      )}
      <CodeField
        label="Headers"
        hint="One on each line. Host, Content-Length and Content-Encoding are set for you."
        rows={7}
        {...field('headers')}
      />
      <CodeField
        label="Body"
        placeholder={
          isOpaque
            ? 'It is binary, very large or still arriving, and goes on unchanged. Type here to replace it.'
            : undefined
        }
        rows={9}
        {...field('body')}
      />
    </Dialog>
  )
}

/** Why the exchange waits no longer, once that is so. What was typed stays on screen. */
function useEnding({ sessionId, id }: Paused): string | undefined {
  const isWaiting = usePaused(({ paused }) => paused.some((each) => each.id === id))
  const [ending, setEnding] = useState<string>()
  useEffect(() => {
    if (isWaiting) return
    call('rules:readPaused', { sessionId, id }).catch((thrown) => setEnding(toWharfError(thrown).message))
  }, [isWaiting, sessionId, id])
  return ending
}

function draftOf({ method, url, status, headers, body = '' }: PausedMessage): Draft {
  return { method, url, status: String(status ?? ''), headers: headerLines(headers), body }
}

/** Only what differs, so that the rest goes on byte for byte. */
function editOf(draft: Draft, initial: Draft): PausedEdit {
  const changed = (key: keyof Draft): string | undefined =>
    draft[key] === initial[key] ? undefined : draft[key]
  const [status, headers, body] = [changed('status'), changed('headers'), changed('body')]
  // A text area turns CRLF, which multipart bodies depend on, into LF.
  const hadCrLf = initial.body.includes('\r\n')
  return {
    method: changed('method'),
    url: changed('url'),
    status: status === undefined ? undefined : Number(status) || 0,
    headers: headers === undefined ? undefined : parseHeaderLines(headers),
    body: hadCrLf ? body?.replace(/\r?\n/g, '\r\n') : body,
  }
}
