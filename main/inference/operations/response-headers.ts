import { entryOf, sortedEntries } from '../collections'
import { withSafeExample } from '../summary/secrets'
import type { ApiModel } from '../model'
import { scalarSchema } from '../schemas/scalar-schema'
import type { HeaderSpellings } from '../summary/header-spellings'
import { mergeScalars, type Scalars } from '../summary/scalars'
import { createShape } from '../summary/shape'
import type { Site } from '../summary/summary'
import { headerCase } from './header-case'

const DESCRIPTIONS: [RegExp, string][] = [
  [/^retry-after$/, 'How long to wait before trying again.'],
  [/rate-?limit.*remaining/, 'How many requests are left in this period.'],
  [/rate-?limit.*reset/, 'When the rate limit starts over.'],
  [/rate-?limit.*used/, 'How many requests were made in this period.'],
  [/rate-?limit(?:-limit)?$/, 'How many requests are allowed in one period.'],
  [/^link$/, 'Links to other pages or related resources.'],
  [/total(?:-count)?$/, 'How many items there are on all pages together.'],
  [/^location$/, 'The address of the resource.'],
  [/^etag$/, 'The version of the resource, for conditional requests.'],
]

/** A header means the same in every response, so each is described once. */
export function describeHeaders(sites: readonly Site[], spellings: HeaderSpellings): ApiModel['headers'] {
  const all = new Map<string, Scalars>()
  for (const { headers } of sites) {
    for (const [name, values] of headers) mergeScalars(entryOf(all, name, createShape), values)
  }
  return Object.fromEntries(
    sortedEntries(all).map(([name, values]) => {
      const description = DESCRIPTIONS.find(([pattern]) => pattern.test(name))?.[1]
      return [
        headerCase(name, spellings),
        { ...(description && { description }), schema: scalarSchema(withSafeExample(values, name), true) },
      ]
    }),
  )
}
