import type { Correction, HostInfo, NoiseInfo, NoiseKind } from '../../shared/endpoints'
import { plural } from '../../shared/format'
import { addCount, byFrequency, sortedEntries, sum } from './collections'
import type { Site, Summary } from './summary/summary'

export interface Visibility {
  sites: Site[]
  hosts: HostInfo[]
  noise: NoiseInfo[]
}

/** Hosts are shown and noise is hidden, unless the user has said otherwise. */
export function visibilityOf(summary: Summary, corrections: readonly Correction[]): Visibility {
  const shownHosts = new Map(corrections.flatMap((c) => (c.kind === 'host' ? [[c.origin, c.isShown]] : [])))
  const shownNoise = new Map(corrections.flatMap((c) => (c.kind === 'noise' ? [[c.noise, c.isShown]] : [])))
  const all = sortedEntries(summary.sites).map(([, site]) => site)
  const signal = all.filter(({ noise }) => !noise || shownNoise.get(noise))
  const hosts = new Map<string, number>()
  for (const { origin, exchanges } of signal) addCount(hosts, origin, exchanges)
  const noise = new Map<string, number>()
  for (const site of all) if (site.noise) addCount(noise, site.noise, site.exchanges)
  return {
    sites: signal.filter(({ origin }) => shownHosts.get(origin) ?? true),
    hosts: byFrequency(hosts).map((origin) => ({
      origin,
      exchanges: hosts.get(origin)!,
      isShown: shownHosts.get(origin) ?? true,
    })),
    noise: (byFrequency(noise) as NoiseKind[]).map((kind) => ({
      noise: kind,
      exchanges: noise.get(kind)!,
      isShown: shownNoise.get(kind) ?? false,
    })),
  }
}

/** Such as `12 assets and 1 preflight`, or '' when no noise is hidden. */
export function describeHiddenNoise(noise: readonly NoiseInfo[]): string {
  const parts = noise.filter(({ isShown }) => !isShown).map((info) => plural(info.exchanges, info.noise))
  return [parts.slice(0, -1).join(', '), parts.at(-1)].filter(Boolean).join(' and ')
}

/** Says why there is nothing to describe. */
export function explainEmptiness({ sites, hosts, noise }: Visibility): string {
  if (sum(sites.map(({ exchanges }) => exchanges)) > 0)
    return 'None of the requests can be described as an operation.'
  if (hosts.length > 0) return 'There are no operations, because every host is hidden.'
  const hidden = describeHiddenNoise(noise)
  return hidden
    ? `There are no operations, because all of the traffic is noise: ${hidden}.`
    : 'There is no traffic to describe.'
}

export function hostOf(origin: string): string {
  return origin.replace(/^\w+:\/\//, '')
}
