import {
  Braces,
  Download,
  GitCompareArrows,
  Link,
  Route,
  Send,
  Split,
  SquareTerminal,
  Trash2,
} from 'lucide-react'
import type { Exchange, ExchangeRequest } from '../../shared/exchange'
import { plural } from '../../shared/format'
import { asCurl, asFetch, asUrl } from '../../shared/request-snippets'
import { memoryKindOf } from '../../shared/traffic-rows'
import { call } from '../engine/client'
import { makeRuleFrom } from '../rules/actions'
import { openSession } from '../sessions/store'
import { isMac } from '../ui/keys'
import type { MenuAction, MenuItem } from '../ui/menu'
import { showToast } from '../ui/toasts'
import { deleteExchanges } from './delete-exchanges'
import { replayWarnings } from './replay-warnings'

/**
 * What can be done with the chosen rows. The list runs the ones that have a shortcut on their key.
 * `successor` is the row to select if they are deleted.
 */
export function exchangeActions(sessionId: string, seqs: readonly number[], successor?: number): MenuItem[] {
  const [seq, other] = seqs
  const isOne = seqs.length === 1
  const read = (which: number | undefined): Promise<Exchange> =>
    call('traffic:exchange', { sessionId, seq: which! })
  const copying = (
    label: string,
    icon: MenuAction['icon'],
    write: (request: ExchangeRequest) => string,
    shortcut?: string,
  ): MenuAction => ({
    label,
    icon,
    shortcut,
    disabled: !isOne,
    run: async () => copyRequest((await read(seq)).request, write),
  })
  const stored = seqs.filter((each) => !memoryKindOf(each))
  return [
    {
      label: 'Show its endpoint',
      icon: Route,
      shortcut: 'E',
      disabled: !isOne,
      run: async () => showEndpoint(sessionId, await read(seq)),
    },
    {
      label: 'Edit and resend…',
      icon: Send,
      shortcut: 'R',
      disabled: !isOne,
      run: async () => resend(sessionId, await read(seq)),
    },
    {
      label: 'Make a rule…',
      icon: Split,
      shortcut: 'M',
      disabled: !isOne,
      run: async () => makeRuleFrom(sessionId, await read(seq)),
    },
    'separator',
    copying('Copy the URL', Link, asUrl, 'U'),
    copying('Copy as curl', SquareTerminal, asCurl, 'C'),
    copying('Copy as fetch', Braces, asFetch, 'F'),
    'separator',
    {
      label: seqs.length === 2 ? 'Compare the two…' : 'Compare (select two rows)',
      icon: GitCompareArrows,
      shortcut: 'D',
      disabled: seqs.length !== 2,
      run: async () => (await import('./compare-dialog')).showComparison(await read(seq), await read(other)),
    },
    {
      label: stored.length > 0 ? `Export ${plural(stored.length, 'exchange')}…` : 'Export (stored rows only)',
      icon: Download,
      shortcut: 'X',
      disabled: stored.length === 0,
      run: () => exportRows(sessionId, [...seqs]),
    },
    {
      label: stored.length > 0 ? `Delete ${plural(stored.length, 'exchange')}` : 'Delete',
      icon: Trash2,
      shortcut: isMac ? 'Backspace' : 'Delete',
      danger: true,
      disabled: seqs.length === 0,
      run: () => deleteExchanges(sessionId, seqs, successor),
    },
  ]
}

/** Without `seqs`, the whole session. */
export async function exportRows(sessionId: string, seqs?: number[]): Promise<void> {
  const { exportTraffic } = await import('../imports/export-traffic')
  await exportTraffic({ sessionId, seqs })
}

export async function resend(sessionId: string, exchange: Exchange): Promise<void> {
  await (await import('./resend-dialog')).showResend(sessionId, exchange)
}

async function copyRequest(
  request: ExchangeRequest,
  write: (request: ExchangeRequest) => string,
): Promise<void> {
  await navigator.clipboard.writeText(write(request))
  showToast({ message: ['Copied.', ...(write === asUrl ? [] : replayWarnings(request))].join(' ') })
}

async function showEndpoint(sessionId: string, { request: { method, path } }: Exchange): Promise<void> {
  const endpoint = await call('endpoints:find', { sessionId, method, path })
  if (endpoint) openSession(sessionId, 'endpoints', { endpointId: endpoint.id })
  else
    showToast({
      tone: 'info',
      message: 'This exchange is no part of the spec. The Endpoints tab shows what is hidden.',
    })
}
