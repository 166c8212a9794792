import { ChevronRight } from 'lucide-react'
import { useState, type ReactNode } from 'react'
import { useStore } from 'zustand'
import { plural } from '../../shared/format'
import { call } from '../engine/client'
import { Button } from '../ui/button'
import { Banner } from '../ui/feedback'
import { attempt } from '../ui/toasts'
import type { Tone } from '../ui/tone'
import { convert } from './conversion'
import { showMerge } from './merge-dialog'
import { relearn } from './relearn'
import { keepOneSide } from './saving'
import type { DocumentState, SpecDocument } from './spec-document'
import { filesOf } from './spec-files'

interface Notice {
  tone: Tone
  text: string
  actions?: Record<string, () => Promise<unknown>>
}

/** What needs the user's attention or consent. One thing shows at a time, the most pressing first. */
export function Notices({ document }: { document: SpecDocument }): ReactNode {
  const notices = noticesOf(document, useStore(document.store))
  // Whenever the list changes, it starts again from the top.
  const all = notices.map(({ text }) => text).join()
  const [turned, setTurned] = useState({ all, index: 0 })
  const index = turned.all === all ? turned.index : 0
  if (notices.length === 0) return null
  const { tone, text, actions = {} } = notices[index]!
  return (
    <Banner
      tone={tone}
      actions={
        <>
          {Object.entries(actions).map(([label, run]) => (
            <Action key={label} label={label} run={run} />
          ))}
          {notices.length > 1 && (
            <Button
              variant="quiet"
              size="small"
              className="numeric"
              title="Next notice"
              onClick={() => setTurned({ all, index: (index + 1) % notices.length })}
            >
              {index + 1} of {notices.length}
              <ChevronRight />
            </Button>
          )}
        </>
      }
    >
      {text}
    </Banner>
  )
}

function noticesOf(document: SpecDocument, { status, check, writeFailure }: DocumentState): Notice[] {
  const { sessionId } = document
  const { clashCount, waiting, isEncodingGuessed, hasGoneBack, isSwagger } = status!
  const files = filesOf(status!)
  const missing = files.filter(({ outside }) => outside === 'missing')
  const hosts = [...new Set(check?.unfetched.map((address) => address.split('/')[2]!.replace(/^.*@/, '')))]
  const fetchRemote = async (): Promise<void> =>
    document.store.setState({ check: await call('spec:check', { sessionId, fetchRemote: true }) })

  const notices: (Notice | false | undefined)[] = [
    writeFailure && {
      tone: 'danger',
      text: `Your latest edits are still here, but are not stored yet. ${writeFailure.message}`,
      actions: { 'Try again': () => document.flush() },
    },
    ...files
      .filter(({ outside }) => outside === 'changed')
      .map(({ file, path }): Notice => ({
        tone: 'warning',
        text: `${path} was changed outside Wharf, and you have changes too.`,
        actions: {
          'Merge…': () => showMerge(document, 'file', file),
          'Use the file': () => keepOneSide(document, 'theirs', file),
          'Keep mine': () => keepOneSide(document, 'ours', file),
        },
      })),
    missing.length > 0 && {
      tone: 'warning',
      text:
        missing.length === 1
          ? `${missing[0]!.path} is no longer there. Saving writes it again.`
          : `${firstOf(
              missing.map(({ path }) => path),
              'other file',
            )} are no longer there. Saving writes them again.`,
    },
    clashCount > 0 &&
      !waiting && {
        tone: 'warning',
        text: `New traffic clashes with your edits in ${plural(clashCount, 'place')}. Your version stands until you choose.`,
        actions: { 'Review…': () => showMerge(document, 'traffic') },
      },
    hasGoneBack && {
      tone: 'info',
      text: 'Going back also took out what traffic had added since. It stays out unless you learn it again.',
      actions: {
        'Learn it again': () => relearn(document, true),
        'Leave it out': () => relearn(document, false),
      },
    },
    isSwagger && {
      tone: 'info',
      text: 'This is Swagger 2.0, which learns from traffic once it is converted.',
      actions: { 'Convert to OpenAPI 3.1': () => convert(document, { version: '3.1' }) },
    },
    waiting !== undefined && !isSwagger && { tone: 'info', text: `New traffic is waiting. ${waiting}` },
    isEncodingGuessed && {
      tone: 'warning',
      text: 'The file is not UTF-8, and was read as Windows-1252. If letters look wrong, convert it to UTF-8 in another editor before you save here.',
    },
    hosts.length > 0 && {
      tone: 'info',
      text: `It refers to ${plural(check!.unfetched.length, 'file')} on ${firstOf(hosts, 'other host')}, which Wharf fetches only when you ask.`,
      actions: { Fetch: fetchRemote },
    },
  ]
  return notices.flatMap((notice) => notice || [])
}

function firstOf(names: string[], other: string): string {
  return names.slice(0, 3).join(', ') + (names.length > 3 ? ` and ${plural(names.length - 3, other)}` : '')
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
