import { resolve } from 'node:path'
import type { CaptureSettings } from '../../../shared/calls/capture'
import { WharfError } from '../../../shared/errors'
import { isLoopback } from '../../../shared/hosts'
import { parseLocation } from '../../../shared/location'
import { openAuthority } from '../../capture/proxy/authority'
import type { ProxyListener } from '../../capture/proxy/context'
import { openForwardProxy } from '../../capture/proxy/forward'
import { openReverseProxy, parseTarget, reverseRouter } from '../../capture/proxy/reverse'
import type { OpenProxy } from '../../capture/proxy/server'
import { trustOf } from './trust'

/** Rejects contradictory settings, and normalises the rest so that they mean the same in any process. */
export function checkedSettings(settings: CaptureSettings): CaptureSettings {
  const { target, include = [], passThrough = [], blockOthers, upstreamCaFile, output } = settings
  const namesHosts = include.length + passThrough.length > 0
  if (target !== undefined && (namesHosts || blockOthers))
    throw new WharfError(
      'usage',
      'Lists of hosts are for a forward proxy. A reverse proxy reaches only its API.',
    )
  if (blockOthers && !namesHosts)
    throw new WharfError('usage', 'Blocking other hosts needs at least one host to include or pass through.')
  const parsed = target === undefined ? undefined : parseTarget(target)
  return {
    ...settings,
    target: parsed && parsed.origin.url + parsed.basePath,
    needsPassword: settings.needsPassword ?? !isLoopback(settings.address || 'localhost'),
    upstreamCaFile: upstreamCaFile && resolve(upstreamCaFile),
    output: output && parseLocation(output).kind === 'local' ? resolve(output) : output,
  }
}

export async function openProxy(
  home: string,
  settings: CaptureSettings & { password?: string },
  watcher: ProxyListener,
): Promise<OpenProxy> {
  const { target, timeoutSeconds } = settings
  const options = {
    ...settings,
    ...(await trustOf(settings)),
    timeoutMs: timeoutSeconds && timeoutSeconds * 1000,
  }
  if (target !== undefined && !settings.alsoForward) return openReverseProxy({ ...options, target }, watcher)
  const api = target === undefined ? undefined : parseTarget(target)
  const only = api && {
    include: [`${api.origin.host.replace(/:\d+$/, '')}:${api.origin.port}`],
    direct: reverseRouter(api),
  }
  return openForwardProxy({ ...options, ...only, authority: await openAuthority(home) }, watcher)
}
