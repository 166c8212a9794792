import { once } from 'node:events'
import { Option, type Command } from 'commander'
import type { Entry } from '../../../shared/storage'
import { nameOf } from '../../storage/keys'
import { withLocation, type Place } from '../../storage/locations'
import { entryAsJson, reportAndContinue, startSession, type Session } from '../storage-commands'
import { printable, printableJson } from '../terminal'

interface Flags {
  long?: boolean
  recursive?: boolean
  json?: boolean
}

export function register(program: Command): void {
  program
    .command('ls')
    .description('List a folder, a bucket, or the buckets of a server.')
    .argument('[location]', 'a path, NAME:path or s3://bucket/prefix', '.')
    .option('-l, --long', 'show sizes in bytes, and times in UTC')
    .option('-r, --recursive', 'list all files below it')
    .addOption(new Option('-R').hideHelp().implies({ recursive: true }))
    .option('--json', 'print a JSON array')
    .action((location: string, flags: Flags) => {
      const session = startSession()
      return withLocation(location, session, (place) => printListing(listing(place, flags, session), flags))
    })
}

/** Keys are relative to the listed folder. */
async function* listing(
  { storage, key }: Place,
  { recursive }: Flags,
  session: Session,
): AsyncGenerator<Entry[]> {
  const file = key === '' ? undefined : await storage.find(key, session)
  if (file && file.kind !== 'folder') return yield [{ ...file, key: nameOf(file.key) }]
  const onUnreadable = (_: string, error: unknown): void => reportAndContinue(error)
  let isEmpty = true
  for await (const batch of storage.sub(key).batches({ ...session, recursive, onUnreadable })) {
    isEmpty = false
    yield recursive ? batch.filter(({ kind }) => kind !== 'folder') : batch
  }
  // To an object store, a prefix that does not exist is merely empty.
  if (isEmpty) await storage.stat(key, session)
}

/** A listing that fails leaves its JSON unfinished, so that no script can take it for the whole. */
async function printListing(batches: AsyncIterable<Entry[]>, { json, long }: Flags): Promise<void> {
  let count = 0
  const lineOf = (entry: Entry): string => {
    if (json) return `${count++ === 0 ? '[' : ','}\n  ${printableJson(entryAsJson(entry, entry.key))}`
    const name = printable(entry.key).replaceAll('\n', '\\x0a')
    return long ? `${sizeOf(entry).padStart(13)}  ${timeOf(entry).padEnd(19)}  ${name}\n` : `${name}\n`
  }
  for await (const batch of batches) {
    if (!process.stdout.write(batch.map(lineOf).join(''))) await once(process.stdout, 'drain')
  }
  if (json) process.stdout.write(count === 0 ? '[]\n' : '\n]\n')
}

function sizeOf({ kind, size }: Entry): string {
  return kind === 'file' ? String(size) : '-'
}

function timeOf({ modifiedAt }: Entry): string {
  return modifiedAt ? new Date(modifiedAt).toISOString().slice(0, 19).replace('T', ' ') : '-'
}
