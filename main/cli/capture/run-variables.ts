import type { ImportedCollection } from '../../../shared/calls/imports'
import { WharfError } from '../../../shared/errors'
import { plural } from '../../../shared/format'
import { maskParameter } from '../../../shared/secrets'
import { wharfHome } from '../../base/paths'
import { withDatabase } from '../../base/with-database'
import { listCollections } from '../../sessions/store/collections'
import { findSession } from '../../sessions/store/find-session'
import { openVariableChange } from '../../sessions/store/import-session'
import { interruptSignal, printNote } from '../terminal'
import { importOnTerminal, printFaults } from './run-import'
import { printTable } from './table'

/** `wharf sessions variables`. It changes each collection that uses one of `changes`, and lists all variables. */
export function runVariables(asked: string, changes: Record<string, string> = {}): Promise<void> {
  const signal = interruptSignal()
  return withDatabase(wharfHome(), async (database) => {
    const { id: sessionId, name } = findSession(database, { id: asked })
    const collections = listCollections(database, sessionId)
    if (collections.length === 0)
      throw new WharfError('not-found', `"${name}" keeps no Postman collection with variables.`)
    const unknown = Object.keys(changes).find((key) => !collections.some((each) => uses(each, key)))
    if (unknown !== undefined) throw new WharfError('usage', `"${name}" uses no variable "${unknown}".`)
    for (const collection of collections.reverse()) {
      const used = Object.entries(changes).filter(([key]) => uses(collection, key))
      if (used.length === 0) continue
      const change = { sessionId, collectionId: collection.id, variables: Object.fromEntries(used) }
      const report = await importOnTerminal(database, openVariableChange(database, change), signal)
      printFaults(report)
      printNote(`Read ${collection.name} again: ${plural(report.added, 'exchange')}.`)
    }
    printTable([['COLLECTION', 'VARIABLE', 'VALUE'], ...listCollections(database, sessionId).flatMap(rowsOf)])
  })
}

function uses({ variables }: ImportedCollection, key: string): boolean {
  return variables.some(({ name }) => name === key)
}

function rowsOf({ name: file, variables }: ImportedCollection): string[][] {
  return variables.map(({ name, ownValue, value = ownValue }) => [
    file,
    name,
    value ? maskParameter(name, value) : '',
  ])
}
