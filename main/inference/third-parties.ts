import listText from 'third-party-web/dist/entities-nostats.json?raw'
import { entryOf, sum } from './collections'
import type { Calls } from './summary/calls'
import { descendantsOf } from './summary/path-tree'
import type { Site } from './summary/summary'

interface Vendor {
  name: string
  category: string
  /** Such as `cdn.example.com` or `*.example.com`. */
  domains: string[]
}

type MethodCalls = Calls & { method: string; isDeclared: boolean }

const TRACKING = new Set(['ad', 'analytics', 'consent-provider', 'tag-manager'])
/** These have real APIs beside their tracking, such as payments and maps. */
const MIXED = new Set(['utility', 'social', 'marketing', 'video'])
const NO_DATA = /^(?:text\/(?:plain|html)$|image\/gif$|$)/
/** The share of the traffic above which a recording is about a vendor. One that never answers with data needs more. */
const MAIN_SHARE = { withData: 0.5, withoutData: 0.8 }

let vendorsByDomain: Map<string, Vendor> | undefined

/**
 * The sites that serve ads, consent banners and analytics, by the third-party-web list. The list only raises the
 * suspicion: a vendor stays if it was called with a key, if its own pages were open, or if most traffic is for it.
 */
export function thirdPartiesAmong(all: readonly Site[]): Set<Site> {
  const sites = all.filter(({ noise }) => !noise)
  if (sites.length < 2) return new Set()
  const total = exchangesOf(sites)
  const pages = all.filter(({ noise }) => noise === 'page').map(vendorOf)
  // Ads come in frames, which are pages too, so a vendor counts as visited only if no unlisted site was.
  const visited = new Set(pages.includes(undefined) ? [] : pages)
  const byVendor = new Map<Vendor, Site[]>()
  for (const site of sites) {
    const vendor = vendorOf(site)
    if (vendor && !visited.has(vendor)) entryOf(byVendor, vendor, () => []).push(site)
  }
  const found = [...byVendor].flatMap(([{ category }, own]) => {
    const hasData = own.some((site) => callsOf(site).some(carriesData))
    if (exchangesOf(own) / total > MAIN_SHARE[hasData ? 'withData' : 'withoutData']) return []
    return own.filter((site) => {
      const calls = callsOf(site)
      if (calls.some(isDeliberate)) return false
      return TRACKING.has(category) || (MIXED.has(category) && !calls.some(carriesData))
    })
  })
  return new Set(found)
}

function vendorOf({ origin }: Site): Vendor | undefined {
  // Parsed at first use, since most traffic is for one host and never needs it.
  vendorsByDomain ??= readList()
  const host = origin.replace(/^\w+:\/\/|:\d+$/g, '').toLowerCase()
  const labels = host.split('.')
  const names = [host, ...labels.map((_, index) => `*.${labels.slice(index).join('.')}`)]
  return names.map((name) => vendorsByDomain!.get(name)).find(Boolean)
}

function readList(): Map<string, Vendor> {
  const vendors = JSON.parse(listText) as Vendor[]
  const names = new Set(vendors.map(({ name }) => name))
  // The list has some makers of consent banners twice: as a utility, and as a consent management platform.
  for (const vendor of vendors)
    if (vendor.category === 'utility' && names.has(`${vendor.name} CMP`)) vendor.category = 'consent-provider'
  return new Map(vendors.flatMap((vendor) => vendor.domains.map((domain) => [domain, vendor])))
}

function exchangesOf(sites: readonly Site[]): number {
  return sum(sites.map(({ exchanges }) => exchanges))
}

function callsOf({ root }: Site): MethodCalls[] {
  return descendantsOf(root).flatMap(({ calls, isDeclared }) =>
    Array.from(calls, ([method, each]) => ({ ...each, method, isDeclared })),
  )
}

/** Someone described the call, sent a key in a header, or changed something. A page's tags do none of that. */
function isDeliberate({ docs, isDeclared, method, accepted }: MethodCalls): boolean {
  const credentials = [...(accepted?.credentials.keys() ?? [])].flatMap((ids) => ids.split('\n'))
  const hasKey = credentials.some((id) => !/^(?:$|cookie:|query:)/.test(id))
  return Boolean(docs) || isDeclared || hasKey || /^(?:PUT|PATCH|DELETE)$/.test(method)
}

/** An upload counts too. */
function carriesData({ responses, accepted }: Calls): boolean {
  const answers = [...responses.values()].flatMap(({ content }) => [...content.keys()])
  return answers.some((type) => !NO_DATA.test(type)) || Boolean(accepted?.content.has('multipart/form-data'))
}
