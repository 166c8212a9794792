import type { Command } from 'commander'
import { DEFAULT_CAPTURE_PORT, splitHosts } from '../../../shared/captures'
import { MAX_RECORDED_BODY_BYTES } from '../../../shared/exchange'
import { WharfError } from '../../../shared/errors'
import type { StartOptions } from '../capture/run-start'
import { collect, integerBetween, parsePort } from '../options'
import { withProjectOptions } from '../project-options'

interface Flags extends Omit<StartOptions, 'password'> {
  password?: string | false
  forward?: boolean
  port: number
  listen?: string
  maxSamples?: number
  keepBodies?: boolean
  maxBody?: number
  timeout?: number
  include?: string[]
  passThrough?: string[]
  blockOthers?: boolean
  insecure?: boolean
  insecureHost?: string[]
  upstreamCa?: string
  output?: string
  roll?: number
}

const DAY_SECONDS = 86_400

export function register(program: Command): void {
  withProjectOptions(program.command('start'))
    .description('Record live traffic through a proxy, until Ctrl+C.')
    .argument('[url]', 'the API to stand in front of')
    .option('--forward', 'be a forward proxy for any host, HTTPS included')
    .option(
      '-p, --port <number>',
      'the port to listen on; 0 picks a free one',
      parsePort,
      DEFAULT_CAPTURE_PORT,
    )
    .option(
      '--listen <address>',
      'the address to listen on; beyond loopback, clients need a password (default: 127.0.0.1)',
    )
    .option(
      '--password <password>',
      'ask clients for this password, not a made-up one; or set WHARF_PROXY_PASSWORD',
    )
    .option('--no-password', 'with --listen: let in whoever can reach the port')
    .option('-n, --name <name>', 'a name for the capture session')
    .option('--resume', 'add to the newest session, or to the newest with that --name')
    .option('--max-samples <number>', 'stop after this many exchanges', integerBetween(1))
    .option('--keep-bodies', 'store exchanges for the inspector, with credentials masked')
    .option(
      '--max-body <bytes>',
      'how much of each body to record (default: 4000000)',
      integerBetween(1, MAX_RECORDED_BODY_BYTES),
    )
    .option(
      '--timeout <seconds>',
      'how long to wait for an answer; 0 is for ever (default: 300)',
      integerBetween(0, DAY_SECONDS),
    )
    .option(
      '--include <host>',
      'with --forward: record only this host; * is a wildcard (repeatable)',
      collect,
    )
    .option(
      '--pass-through <host>',
      'with --forward: neither decrypt nor record this host (repeatable)',
      collect,
    )
    .option('--block-others', 'with --forward: refuse the hosts that neither option names')
    .option('--browser', 'with --forward: open a browser that uses the proxy, on a throw-away profile')
    .option('--rules <file>', 'answer, change or slow down traffic by the rules in this file')
    .option('-k, --insecure', 'do not verify the certificates of upstreams')
    .option('--insecure-host <host>', 'do not verify the certificate of this host (repeatable)', collect)
    .option('--upstream-ca <file>', 'also trust this certificate authority upstream')
    .option(
      '-o, --output <location>',
      'also write whole exchanges to this folder or bucket, as rolling files',
    )
    .option(
      '--roll <seconds>',
      'with --output: how often to finish a file (default: 60)',
      integerBetween(1, DAY_SECONDS),
    )
    .option('--json', 'print the address and the session id as JSON')
    .action(start)
}

async function start(target: string | undefined, flags: Flags): Promise<void> {
  if ((target === undefined) !== Boolean(flags.forward))
    throw new WharfError(
      'usage',
      'Give either the address of an API, as in "wharf start https://api.example.com", or --forward.',
    )
  if (flags.browser && !flags.forward) throw new WharfError('usage', '--browser needs --forward.')
  if (flags.roll && !flags.output) throw new WharfError('usage', '--roll needs --output.')
  const { port, maxSamples, insecure, blockOthers, output } = flags
  const { runStart } = await import('../capture/run-start')
  await runStart(
    {
      target,
      port,
      address: flags.listen,
      needsPassword: flags.password === undefined ? undefined : flags.password !== false,
      keepBodies: flags.keepBodies ?? false,
      maxSamples,
      maxBodyBytes: flags.maxBody,
      timeoutSeconds: flags.timeout,
      include: flags.include?.flatMap(splitHosts),
      passThrough: flags.passThrough?.flatMap(splitHosts),
      blockOthers,
      insecure,
      insecureHosts: flags.insecureHost?.flatMap(splitHosts),
      upstreamCaFile: flags.upstreamCa,
      output,
      rollSeconds: flags.roll,
    },
    {
      ...flags,
      password:
        typeof flags.password === 'string' ? flags.password : process.env.WHARF_PROXY_PASSWORD || undefined,
    },
  )
}
