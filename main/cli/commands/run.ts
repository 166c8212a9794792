import type { Command } from 'commander'
import { splitHosts } from '../../../shared/captures'
import { collect, parsePort } from '../options'
import { withProjectOptions, type ProjectFlags } from '../project-options'

interface Flags extends ProjectFlags {
  target?: string
  name?: string
  output?: string
  rules?: string
  port: number
  include?: string[]
  passThrough?: string[]
  insecure?: boolean
  insecureHost?: string[]
  upstreamCa?: string
}

export function register(program: Command): void {
  withProjectOptions(program.command('run'))
    .description(
      'Run a command, such as a test suite, and record its HTTP traffic. Exits as the command does.',
    )
    .usage('[options] -- <command...>')
    .argument('<command...>', 'the program and its arguments')
    .passThroughOptions()
    .option('--target <url>', 'record only this API, which also answers at $WHARF_URL')
    .option('-n, --name <name>', 'a name for the capture session (default: the command)')
    .option(
      '-o, --output <location>',
      'also write the traffic to this HAR or IR file, with credentials masked',
    )
    .option('-p, --port <number>', 'the port of the proxy; 0 picks a free one', parsePort, 0)
    .option(
      '--include <host>',
      'without --target: record only this host; * is a wildcard (repeatable)',
      collect,
    )
    .option(
      '--pass-through <host>',
      'without --target: neither decrypt nor record this host (repeatable)',
      collect,
    )
    .option('--rules <file>', 'answer, change or slow down traffic by the rules in this file')
    .option('-k, --insecure', 'do not verify the certificates of upstreams')
    .option('--insecure-host <host>', 'do not verify the certificate of this host (repeatable)', collect)
    .option('--upstream-ca <file>', 'also trust this certificate authority upstream')
    .action(async (command: string[], flags: Flags) => {
      const { target, port, insecure } = flags
      const { runRecorded } = await import('../capture/run-recorded')
      const settings = {
        target,
        alsoForward: true,
        port,
        keepBodies: true,
        include: flags.include?.flatMap(splitHosts),
        passThrough: flags.passThrough?.flatMap(splitHosts),
        insecure,
        insecureHosts: flags.insecureHost?.flatMap(splitHosts),
        upstreamCaFile: flags.upstreamCa,
      }
      await runRecorded(command, settings, flags)
    })
}
