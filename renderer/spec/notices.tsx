import { useState, type ReactNode } from 'react'
import { useStore } from 'zustand'
import { plural } from '../../shared/format'
import { splitLocation } from '../../shared/location'
import { call } from '../engine/client'
import { Button } from '../ui/button'
import { Banner } from '../ui/feedback'
import { attempt } from '../ui/toasts'
import { showMerge } from './merge-dialog'
import { keepOneSide } from './saving'
import type { SpecDocument } from './spec-document'

/** What needs the user's attention or consent, above the editor. */
export function Notices({ document }: { document: SpecDocument }): ReactNode {
  const { status, check, writeFailure } = useStore(document.store)
  const { sessionId } = document
  const { clashCount, waiting, isEncodingGuessed, file } = status!
  const fileName = file && splitLocation(file.location).name
  const hosts = [...new Set(check?.unfetched.map((address) => address.split('/')[2]!.replace(/^.*@/, '')))]

  const fetchRemote = async (): Promise<void> =>
    document.store.setState({ check: await call('spec:check', { sessionId, fetchRemote: true }) })

  return (
    <>
      {writeFailure && (
        <Banner tone="danger" actions={<Action label="Try again" run={() => document.flush()} />}>
          Your latest edits are still here, but are not stored yet. {writeFailure.message}
        </Banner>
      )}
      {file?.outside === 'changed' && (
        <Banner
          tone="warning"
          actions={
            <>
              <Action label="Merge…" run={() => showMerge(document, 'file')} />
              <Action label="Use the file" run={() => keepOneSide(document, 'theirs')} />
              <Action label="Keep mine" run={() => keepOneSide(document, 'ours')} />
            </>
          }
        >
          {fileName} was changed outside Wharf, and you have changes too.
        </Banner>
      )}
      {file?.outside === 'missing' && (
        <Banner tone="warning">{file.location} is no longer there. Saving writes it again.</Banner>
      )}
      {isEncodingGuessed && (
        <Banner tone="warning">
          The file is not UTF-8, and was read as Windows-1252. If letters look wrong, convert it to UTF-8 in
          another editor before you save here.
        </Banner>
      )}
      {clashCount > 0 && !waiting && (
        <Banner
          tone="warning"
          actions={<Action label="Review…" run={() => showMerge(document, 'traffic')} />}
        >
          New traffic clashes with your edits in {plural(clashCount, 'place')}. Your version stands until you
          choose.
        </Banner>
      )}
      {waiting && <Banner tone="info">New traffic is waiting. {waiting}</Banner>}
      {hosts.length > 0 && (
        <Banner tone="info" actions={<Action label="Fetch" run={fetchRemote} />}>
          It refers to {plural(check!.unfetched.length, 'file')} on {hosts.slice(0, 3).join(', ')}
          {hosts.length > 3 && ` and ${plural(hosts.length - 3, 'other host')}`}, which Wharf fetches only
          when you ask.
        </Banner>
      )}
    </>
  )
}

function Action({ label, run }: { label: string; run(): Promise<unknown> }): ReactNode {
  const [isBusy, setBusy] = useState(false)
  const start = (): Promise<unknown> => {
    setBusy(true)
    return run().finally(() => setBusy(false))
  }
  return (
    <Button size="small" busy={isBusy && !label.endsWith('…')} onClick={() => attempt(start)}>
      {label}
    </Button>
  )
}
