import { Option, type Command } from 'commander'
import { WharfError } from '../../../shared/errors'
import { formatBytes, formatDuration } from '../../../shared/format'
import { isLoopback, withPortAdvice } from '../../../shared/hosts'
import { clientSettings, pathOfRequest, type ServedRequest } from '../../../shared/s3-server'
import { wharfHome } from '../../base/paths'
import type { S3Server } from '../../s3-server/server'
import { collect, parsePort } from '../options'
import { print, printableJson, printNote, printWarning, untilInterrupted } from '../terminal'

interface Flags {
  port?: number
  host: string
  accessKey?: string
  secretKey?: string
  bucket?: string[]
  memory?: boolean
  quiet?: boolean
  json?: boolean
}

export function register(program: Command): void {
  program
    .command('s3-server')
    .description('Serve a folder or connection over the S3 protocol. Each top-level folder is a bucket.')
    .argument('[location]')
    .option('--port <number>', 'the port to listen on (default: any free one)', parsePort)
    .option('--host <address>', 'the address to listen on', '127.0.0.1')
    .addOption(new Option('--access-key <key>', 'random unless given').env('WHARF_S3_ACCESS_KEY'))
    .addOption(new Option('--secret-key <key>', 'random unless given').env('WHARF_S3_SECRET_KEY'))
    .option('--bucket <name>', 'make this bucket if it is missing (repeatable)', collect)
    .option('--memory', 'keep objects in memory, instead of serving a location')
    .option('-q, --quiet', 'do not log requests')
    .option('--json', 'print the address and keys, and then each request, as lines of JSON')
    .action(serve)
}

async function serve(location: string | undefined, flags: Flags): Promise<void> {
  if (Boolean(flags.memory) === (location !== undefined)) {
    throw new WharfError('usage', 'Give either a location to serve or --memory.')
  }
  const { startS3Server } = await import('../../s3-server/server')
  const { port, host, accessKey, secretKey, bucket: buckets } = flags
  const onRequest = flags.quiet ? undefined : flags.json ? printJsonLine : logRequest
  const settings = { location, port, host, accessKey, secretKey, buckets }
  const server = await startS3Server({
    ...settings,
    home: wharfHome(),
    onRequest,
    onWarning: printWarning,
  }).catch(withPortAdvice('Choose another with --port, or leave that out for any free one.'))
  const interrupted = untilInterrupted()
  announce(server, location ?? 'memory', flags)
  await interrupted
  await server.close()
}

/** A secret that the user chose is not repeated into logs. */
function announce(server: S3Server, served: string, flags: Flags): void {
  const { endpoint, region, accessKey } = server
  const secretKey = flags.secretKey === undefined ? server.secretKey : undefined
  if (flags.json) printJsonLine({ endpoint, region, accessKey, secretKey })
  else {
    const lines = clientSettings('shell', server).split('\n')
    for (const line of lines) if (secretKey || !line.includes('AWS_SECRET_ACCESS_KEY=')) print(line)
  }
  if (flags.host && !isLoopback(flags.host))
    printWarning('Other computers can reach this server, and HTTP is not encrypted.')
  printNote(`Serving ${served} as S3 at ${endpoint}. Press Ctrl+C to stop.`)
}

function logRequest(request: ServedRequest): void {
  const { startedAt, status, operation, method, error } = request
  const columns = [
    new Date(startedAt).toTimeString().slice(0, 8),
    status || '---',
    operation ?? method,
    pathOfRequest(request).replaceAll('\n', '\\n'),
    formatBytes(Math.max(request.bytesReceived, request.bytesSent)),
    formatDuration(request.durationMs),
    ...(error ? [`${error.code}: ${error.message}`.replaceAll('\n', '\\n')] : []),
  ]
  printNote(columns.join('  '))
}

function printJsonLine(value: object): void {
  process.stdout.write(`${printableJson(value)}\n`)
}
