import { X509Certificate } from 'node:crypto'
import { readFile } from 'node:fs/promises'
import { resolve } from 'node:path'
import type { CaptureSettings } from '../../../shared/calls/capture'
import { toWharfError, WharfError } from '../../../shared/errors'
import { parseLocation } from '../../../shared/location'
import { openAuthority } from '../../capture/proxy/authority'
import type { ProxyListener } from '../../capture/proxy/context'
import { openForwardProxy } from '../../capture/proxy/forward'
import { openReverseProxy, parseTarget, reverseRouter } from '../../capture/proxy/reverse'
import type { RunningProxy } from '../../capture/proxy/server'
import type { TrustOptions } from '../../capture/upstreams'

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
    upstreamCaFile: upstreamCaFile && resolve(upstreamCaFile),
    output: output && parseLocation(output).kind === 'local' ? resolve(output) : output,
  }
}

export async function openProxy(
  home: string,
  settings: CaptureSettings,
  watcher: ProxyListener,
): Promise<RunningProxy> {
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

export async function trustOf({ insecure, upstreamCaFile }: Partial<CaptureSettings>): Promise<TrustOptions> {
  if (!upstreamCaFile) return { insecure }
  const bytes = await readFile(upstreamCaFile).catch((thrown) =>
    Promise.reject(toWharfError(thrown, upstreamCaFile)),
  )
  try {
    return {
      insecure,
      upstreamCa: certificatesIn(bytes)
        .map((each) => new X509Certificate(each).toString())
        .join(''),
    }
  } catch {
    throw new WharfError('bad-input', `${upstreamCaFile}: it is not a certificate in PEM or DER form`)
  }
}

/** PEM is ASCII, so without its zero bytes it reads the same when it was saved as UTF-16. */
function certificatesIn(bytes: Buffer): Buffer[] {
  const text = bytes.toString('latin1').replaceAll('\0', '')
  const found = [...text.matchAll(/-----BEGIN CERTIFICATE-----([^-]+)-----END/g)]
  return found.length > 0 ? found.map(([, base64]) => Buffer.from(base64!, 'base64')) : [bytes]
}
