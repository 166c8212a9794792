import type { Correction, HostInfo, NoiseInfo, NoiseKind } from '../../shared/endpoints'
import { plural } from '../../shared/format'
import { addCount, byFrequency, sortedEntries, sum } from './collections'
import { findDeadEnds, siteCallsOf } from './dead-ends'
import type { PathTemplate } from './paths/templates'
import type { Site, Summary } from './summary/summary'
import { thirdPartiesAmong } from './third-parties'

export interface Visibility {
  sites: Site[]
  hosts: HostInfo[]
  noise: NoiseInfo[]
}

/** Hosts are shown and noise is hidden, unless the user has said otherwise. */
export function visibilityOf(summary: Summary, corrections: readonly Correction[]): Visibility {
  const shownHosts = new Map(corrections.flatMap((c) => (c.kind === 'host' ? [[c.origin, c.isShown]] : [])))
  const all = sortedEntries(summary.sites).map(([, site]) => site)
  const thirdParties = thirdPartiesAmong(all)
  const kindOf = (site: Site): NoiseKind | undefined =>
    thirdParties.has(site) && !shownHosts.get(site.origin) ? 'tracker' : site.noise
  const signal = all.filter((site) => !kindOf(site) || isNoiseShown(kindOf(site)!, corrections))
  const hosts = new Map<string, number>()
  for (const { origin, exchanges } of signal) addCount(hosts, origin, exchanges)
  const noise = new Map<string, number>()
  for (const site of all) if (kindOf(site)) addCount(noise, kindOf(site)!, site.exchanges)
  const trackers = all.filter((site) => !site.noise && kindOf(site)).map(({ origin }) => origin)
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
      isShown: isNoiseShown(kind, corrections),
      ...(kind === 'tracker' && trackers.length > 0 && { hosts: trackers.map(hostOf) }),
    })),
  }
}

function isNoiseShown(kind: NoiseKind, corrections: readonly Correction[]): boolean {
  const last = corrections.findLast((each) => each.kind === 'noise' && each.noise === kind)
  return last?.kind === 'noise' && last.isShown
}

/** Dead ends show only once paths are templates. Gives the routes to describe, and counts the rest as noise. */
export function withoutDeadEnds(
  routes: PathTemplate[],
  { hosts, noise }: Visibility,
  corrections: readonly Correction[],
): PathTemplate[] {
  const deadEnds = findDeadEnds(routes)
  if (deadEnds.size === 0) return routes
  const counts = new Map<string, number>()
  for (const { site, calls } of [...deadEnds].flatMap(siteCallsOf)) addCount(counts, site.origin, calls.count)
  const isShown = isNoiseShown('deadEnd', corrections)
  noise.push({ noise: 'deadEnd', exchanges: sum([...counts.values()]), isShown })
  if (isShown) return routes
  for (const host of hosts) host.exchanges -= counts.get(host.origin) ?? 0
  return routes.filter((route) => !deadEnds.has(route))
}

/** Such as `12 assets and 1 preflight`, or '' when no noise is hidden. */
export function describeHiddenNoise(noise: readonly NoiseInfo[]): string {
  const parts = noise
    .filter(({ isShown }) => !isShown)
    .map(({ noise: kind, exchanges }) =>
      kind === 'deadEnd'
        ? plural(exchanges, 'request to a path never found', 'requests to paths never found')
        : plural(exchanges, kind),
    )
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
