import type { ListState } from '../../../shared/calls/traffic'
import { appliedTerms, type FilterKey } from '../../../shared/traffic-filter'
import { memoryKindOf } from '../../../shared/traffic-rows'
import type { Database } from '../../base/database'
import { captureOf } from './captures'

/** Their values are no quotation from the traffic. */
const IMPERSONAL_KEYS = new Set<FilterKey | undefined>(['status', 'method', 'type', 'size', 'time', 'is'])

export function loadListState(database: Database, sessionId: string): ListState | null {
  const select = database.prepare('SELECT json FROM list_states WHERE session_id = ?')
  const [row] = select.all([sessionId]) as { json: string }[]
  return JSON.parse(row?.json ?? 'null')
}

/** Keeps nothing about rows that are only in memory: their numbers will be used again, and their text must not reach the disk. */
export function saveListState(database: Database, sessionId: string, state: ListState): void {
  const capture = captureOf(database, sessionId)
  const isPrivate = capture && (!capture.settings.keepBodies || capture.unstored > 0)
  const impersonal = appliedTerms(state.filter).filter(({ key }) => IMPERSONAL_KEYS.has(key))
  const saved: ListState = {
    ...state,
    filter: isPrivate ? impersonal.map(({ source }) => source).join(' ') : state.filter,
    selected: state.selected.filter((seq) => !memoryKindOf(seq)),
    cursor: state.cursor && !memoryKindOf(state.cursor) ? state.cursor : undefined,
  }
  database
    .prepare('INSERT OR REPLACE INTO list_states SELECT id, ? FROM sessions WHERE id = ?')
    .run([JSON.stringify(saved), sessionId])
}
