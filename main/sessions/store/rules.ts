import { randomUUID } from 'node:crypto'
import { WharfError } from '../../../shared/errors'
import { formatCount } from '../../../shared/format'
import { MAX_RULES, type IdentifiedRule, type Rule } from '../../../shared/rules/rule'
import { inTransaction, type Database } from '../../base/database'
import { sessionState } from './sessions'

export interface CountedRule extends IdentifiedRule {
  hits: number
}

/** In the order in which they apply. */
export function listRules(database: Database, sessionId: string): CountedRule[] {
  const rows = database
    .prepare('SELECT id, hits, rule FROM proxy_rules WHERE session_id = ? ORDER BY position')
    .all([sessionId]) as { id: string; hits: number; rule: string }[]
  return rows.map(({ id, hits, rule }) => ({ id, hits, rule: JSON.parse(rule) }))
}

export function getRule(database: Database, sessionId: string, id: string): Rule {
  const select = database.prepare('SELECT rule FROM proxy_rules WHERE session_id = ? AND id = ?')
  const [row] = select.all([sessionId, id]) as { rule: string }[]
  if (!row) throw new WharfError('not-found', 'That rule no longer exists.')
  return JSON.parse(row.rule)
}

/** Adds them at the end, and gives their ids. */
export function addRules(database: Database, sessionId: string, rules: readonly Rule[]): string[] {
  return inTransaction(database, () => {
    // Fails in plain words if the session is gone.
    sessionState(database, sessionId)
    if (idsInOrder(database, sessionId).length + rules.length > MAX_RULES)
      throw new WharfError('limit', `A session holds at most ${formatCount(MAX_RULES)} rules.`)
    const insert = database.prepare(
      `INSERT INTO proxy_rules (id, session_id, position, rule)
       SELECT ?1, ?2, coalesce(max(position), 0) + 1, ?3 FROM proxy_rules WHERE session_id = ?2`,
    )
    return rules.map((rule) => {
      const id = randomUUID()
      insert.run([id, sessionId, JSON.stringify(rule)])
      return id
    })
  })
}

export function changeRule(
  database: Database,
  sessionId: string,
  id: string,
  change: (rule: Rule) => Rule,
): void {
  inTransaction(database, () => {
    const rule = change(getRule(database, sessionId, id))
    database.prepare('UPDATE proxy_rules SET rule = ? WHERE id = ?').run([JSON.stringify(rule), id])
  })
}

export function moveRule(database: Database, sessionId: string, id: string, to: number): void {
  inTransaction(database, () => {
    const ids = idsInOrder(database, sessionId).filter((other) => other !== id)
    ids.splice(to, 0, id)
    const update = database.prepare('UPDATE proxy_rules SET position = ? WHERE session_id = ? AND id = ?')
    ids.forEach((each, position) => update.run([position, sessionId, each]))
  })
}

export function removeRule(database: Database, sessionId: string, id: string): void {
  database.prepare('DELETE FROM proxy_rules WHERE session_id = ? AND id = ?').run([sessionId, id])
}

export function addHits(database: Database, id: string, hits: number): void {
  database.prepare('UPDATE proxy_rules SET hits = hits + ? WHERE id = ?').run([hits, id])
}

function idsInOrder(database: Database, sessionId: string): string[] {
  const select = database.prepare('SELECT id FROM proxy_rules WHERE session_id = ? ORDER BY position')
  return (select.all([sessionId]) as { id: string }[]).map(({ id }) => id)
}
