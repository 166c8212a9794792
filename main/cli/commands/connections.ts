import { buffer } from 'node:stream/consumers'
import type { Command } from 'commander'
import { WharfError } from '../../../shared/errors'
import type { ConnectionInfo, Field, Settings } from '../../../shared/storage'
import { wharfHome } from '../../base/paths'
import { Connections, type Connection } from '../../storage/connections/connections'
import { signIn, testConnection } from '../../storage/connections/test-connection'
import { textOf } from '../../storage/layers/text'
import { savableBackends } from '../../storage/registry'
import { startSession } from '../storage-commands'
import { interruptSignal, print, printJson, printNote, printWarning } from '../terminal'

const SETTINGS_HELP =
  'key=value; a value of "-" is read from standard input, which keeps a secret out of your history'

export function register(program: Command): void {
  const command = program
    .command('connections')
    .description('Manage saved connections, which are used as NAME:path.')
  const connections = new Connections(wharfHome())

  command
    .command('add')
    .description('Save a connection.')
    .argument('<name>')
    .argument('<type>', 'see "wharf connections types"')
    .argument('[settings...]', SETTINGS_HELP)
    .action(async (name: string, type: string, pairs: string[]) =>
      save(connections, { name, type, settings: await parseSettings(pairs) }),
    )
  command
    .command('edit')
    .description('Change some settings of a connection. An empty value removes one.')
    .argument('<name>')
    .argument('<settings...>', SETTINGS_HELP)
    .action(async (name: string, pairs: string[]) => {
      const saved = connections.get(name)
      const draft = { ...saved, settings: { ...saved.settings, ...(await parseSettings(pairs)) } }
      await save(connections, await connections.complete(draft, name), name)
    })
  command
    .command('list')
    .description('List the saved connections, without their secrets.')
    .option('--json', 'print JSON')
    .action(({ json }: { json?: boolean }) => (json ? printJson : printConnections)(connections.list()))
  command
    .command('test')
    .description('Check that a connection can be reached and listed.')
    .argument('<name>')
    .action(async (name: string) => {
      const learnt = await testConnection(await connections.load(name), startSession())
      if (Object.keys(learnt).length > 0) await connections.update(name, learnt)
      print(`${name} works.`)
    })
  command
    .command('remove')
    .description('Forget a connection and its secrets. Its files are not touched.')
    .argument('<name>')
    .action((name: string) => connections.remove(name))
  command
    .command('types')
    .description('List the types of connection and their settings.')
    .option('--json', 'print JSON')
    .action(({ json }: { json?: boolean }) => printTypes(json))
}

async function save(connections: Connections, connection: Connection, editOf?: string): Promise<void> {
  const openUrl = (url: string): void => printNote(`To sign in, open this address in a browser:\n${url}`)
  const protection = await connections.save(
    await signIn(connection, { openUrl, signal: interruptSignal() }),
    editOf,
  )
  if (protection === 'file') {
    printWarning(
      `No system keychain is available, so secrets are kept unencrypted in ${connections.secrets.folder}, which only you can read.`,
    )
  }
  printNote(`Saved. Use it as ${connection.name}:path`)
}

async function parseSettings(pairs: string[]): Promise<Settings> {
  if (pairs.filter((pair) => /^[^=]+=-$/.test(pair)).length > 1) {
    throw new WharfError('usage', 'Only one setting can be read from standard input.')
  }
  const entries: [string, string][] = []
  for (const [index, pair] of pairs.entries()) {
    const [, key, value = ''] = /^([^=]+)=(.*)$/s.exec(pair) ?? []
    // The text itself is not repeated, since it may be a secret.
    if (!key) throw new WharfError('usage', `Setting ${index + 1} is not written as key=value.`)
    entries.push([key, value === '-' ? await readValue(key) : value])
  }
  return Object.fromEntries(entries)
}

async function readValue(key: string): Promise<string> {
  if (process.stdin.isTTY) printNote(`Type the value of ${key}, then Enter and Ctrl+D:`)
  return textOf(await buffer(process.stdin)).replace(/\r?\n$/, '')
}

function printConnections(list: ConnectionInfo[]): void {
  if (list.length === 0) return printNote('There are no connections. Add one with "wharf connections add".')
  const width = Math.max(...list.map(({ name }) => name.length))
  for (const { name, type, settings, secretKeys } of list) {
    const shown = Object.entries(settings).map(([key, value]) => `${key}=${value}`)
    print(
      `${name.padEnd(width)}  ${type.padEnd(5)}  ${[...shown, ...secretKeys.map((key) => `${key}=(hidden)`)].join(' ')}`,
    )
  }
}

function printTypes(json: boolean | undefined): void {
  const types = savableBackends().map(({ type, description, caveat, fields }) => ({
    type,
    description,
    caveat,
    fields,
  }))
  if (json) return printJson(types)
  for (const { type, description, caveat, fields } of types) {
    print(`${type}: ${[description, caveat].filter(Boolean).join(' ')}`)
    for (const field of fields) print(`  ${field.key.padEnd(20)} ${describeField(field)}`)
  }
}

function describeField({ label, required, default: fallback, choices, help }: Field): string {
  const notes = [
    required && 'needed',
    choices?.map(({ value }) => value).join(', '),
    fallback && `default ${fallback}`,
  ].filter(Boolean)
  return [`${label}${notes.length > 0 ? ` (${notes.join('; ')})` : ''}.`, help].filter(Boolean).join(' ')
}
