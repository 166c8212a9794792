import { Option, type Command } from 'commander'
import { formatBytes } from '../../../shared/format'
import type { Entry, HashKind } from '../../../shared/storage'
import { withLocation } from '../../storage/locations'
import { entryAsJson, startSession } from '../storage-commands'
import { print, printJson } from '../terminal'

const HASH_KINDS: HashKind[] = ['md5', 'sha1', 'sha256', 'crc32c']

export function register(program: Command): void {
  program
    .command('stat')
    .description("Show a file's size, time, content type, hashes and metadata.")
    .argument('<location>')
    .addOption(new Option('--hash <kind>', 'add this hash, reading the file if need be').choices(HASH_KINDS))
    .option('--json', 'print JSON')
    .action((location: string, { hash, json }: { hash?: HashKind; json?: boolean }) => {
      const session = startSession()
      return withLocation(location, session, async ({ storage, key }) => {
        const entry = await storage.stat(key, session)
        if (hash) entry.hashes = { ...entry.hashes, [hash]: await storage.hash(key, hash, session) }
        if (json) return printJson({ location, ...entryAsJson(entry, entry.key) })
        for (const [label, value] of factsOf(location, entry))
          if (value) print(`${label.padEnd(13)} ${value}`)
      })
    })
}

function factsOf(location: string, entry: Entry): [label: string, value: string | undefined][] {
  const { kind, size, modifiedAt, contentType, version, hashes = {}, metadata = {}, reason } = entry
  return [
    ['location', location],
    ['kind', reason ? `${kind}: ${reason}` : kind],
    ['size', kind === 'file' ? `${size} (${formatBytes(size)})` : undefined],
    ['modified', modifiedAt ? new Date(modifiedAt).toISOString() : undefined],
    ['content type', contentType],
    ['version', version],
    ...Object.entries(hashes),
    ...Object.entries(entry.headers ?? {}),
    ...Object.entries(metadata).map(([name, value]): [string, string] => ['metadata', `${name}=${value}`]),
  ]
}
