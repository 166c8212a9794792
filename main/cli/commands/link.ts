import { InvalidArgumentError, Option, type Command } from 'commander'
import { signedLink } from '../../workflows/signed-link'
import { wharfHome } from '../../base/paths'
import { withLocation } from '../../storage/locations'
import { startSession } from '../storage-commands'
import { print, printJson } from '../terminal'

const UNIT_SECONDS: Record<string, number> = { '': 1, s: 1, m: 60, h: 3600, d: 86_400 }

interface Flags {
  expires: number
  put?: boolean
  json?: boolean
}

export function register(program: Command): void {
  program
    .command('link')
    .description('Print a signed URL with which anyone can download one file.')
    .argument('<location>')
    .addOption(
      new Option('--expires <time>', 'how long it lasts, such as 90s, 15m, 12h or 7d')
        .argParser(parseSeconds)
        .default(3600, '1h'),
    )
    .option('--put', 'a URL for uploading instead')
    .option('--json', 'print JSON')
    .action((location: string, { expires, put, json }: Flags) => {
      const session = startSession()
      const method = put ? 'PUT' : 'GET'
      return withLocation(location, session, async ({ storage, key }) => {
        // Signing asks the server nothing, and a link to a mistyped name would fail only in other hands.
        const signed = put ? key : (await storage.stat(key, session)).key
        const url = await signedLink(storage, signed, {
          method,
          expiresInSeconds: expires,
          home: wharfHome(),
        })
        if (json) printJson({ url, method, expires: new Date(Date.now() + expires * 1000).toISOString() })
        else print(url)
      })
    })
}

function parseSeconds(text: string): number {
  const [, count, unit = ''] = /^([1-9]\d{0,8})([smhd]?)$/.exec(text) ?? []
  if (!count) throw new InvalidArgumentError('It must be a time such as 90s, 15m, 12h or 7d.')
  return Number(count) * UNIT_SECONDS[unit]!
}
