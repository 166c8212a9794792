import { urlOf, type Exchange } from '../../../shared/exchange'
import { formatCount, formatDuration, plural } from '../../../shared/format'
import { sum } from '../../inference/collections'
import type { ApiModel, MediaType, Operation } from '../../inference/model'
import { markup, type Html } from '../../base/html'
import { MAX_VALUES, type StatusGroup } from './collect'
import { fieldRows } from './fields'
import {
  bodyBlock,
  code,
  codeBlock,
  headersBlock,
  methodBadge,
  statusBadge,
  statusTitle,
  table,
} from './parts'

export interface Endpoint {
  operation: Operation
  /** With the base path. */
  path: string
  /** Of its page, from the top of the site. */
  file: string
  statuses: [status: number, group: StatusGroup][]
}

export function endpointContent({ operation, path, statuses }: Endpoint, model: ApiModel): Html {
  const credentials = operation.security.map((names) => names.join(' and ') || 'none').join(' or ')
  const facts = [
    plural(operation.samples, 'request'),
    ...operation.origins,
    credentials && `Credentials: ${credentials}`,
  ]
  return markup`
<p class="note">${operation.tags.join(', ')}</p>
<h1>${methodBadge(operation.method)} ${code(path)}</h1>
<p class="lead">${operation.summary}</p>
${operation.description && markup`<p class="description">${operation.description}</p>`}
<p class="note">${facts.filter(Boolean).join(' · ')}</p>
<div class="bar">
<nav aria-label="Statuses">${statuses.map(([status]) => markup`<a href="#status-${status}">${statusBadge(status)}</a>`)}</nav>
<div class="views" role="group" aria-label="View">
<button type="button" data-show="merged" aria-pressed="true">Merged</button><button type="button" data-show="single" aria-pressed="false">Single requests</button>
</div>
</div>
${statuses.map(
  ([status, group]) => markup`<section id="status-${status}">
<h2>${statusBadge(status)} ${statusTitle(status)} <span class="note">${plural(group.count, 'request')}</span></h2>
<div data-view="merged">${mergedView(status, group, operation, model)}</div>
<div data-view="single" hidden>${singleView(group)}</div>
</section>`,
)}`
}

function mergedView(
  status: number,
  { values, requests }: StatusGroup,
  operation: Operation,
  model: ApiModel,
): Html {
  const exchanges = Array.from(requests.values(), ({ exchange }) => exchange)
  const parameters = Array.from(values, ([key, seen]) => {
    const shown = [...seen].slice(0, MAX_VALUES).map((value) => markup`<code class="value">${value}</code> `)
    return [
      code(key.slice(key.indexOf(' ') + 1)),
      key.split(' ', 1)[0]!,
      markup`${shown}${seen.size > MAX_VALUES && 'and more'}`,
    ]
  })
  const part = (
    side: 'request' | 'response',
    title: string,
    content: Record<string, MediaType> | undefined,
  ): Html | false => {
    const message = (exchanges.find((each) => each[side].body?.text) ?? exchanges[0]!)[side]
    const example = bodyBlock('Example', message.body, message.contentType)
    const rows = fieldRows(content, model).map(({ name, type, isAlwaysThere }) => [
      code(name),
      type,
      isAlwaysThere ? 'always' : 'sometimes',
    ])
    const fields =
      rows.length > 0 &&
      markup`<div class="fields" tabindex="0">${table(['Field', 'Type', 'Present'], rows)}</div>`
    return example && markup`<h3>${title}</h3><div class="columns">${fields}${example}</div>`
  }
  return markup`${parameters.length > 0 && markup`<h3>Parameters</h3>${table(['Name', 'In', 'Values seen'], parameters)}`}
${part('request', 'Request body', operation.requestBody?.content)}
${part('response', 'Response body', operation.responses.find((each) => each.status === status)?.content) || markup`<p class="note">The response has no body.</p>`}`
}

function singleView({ requests, count }: StatusGroup): Html {
  const kept = [...requests.values()]
  const rest = count - sum(kept.map((request) => request.count))
  return markup`${kept.map((request, index) => requestDetails(request.exchange, request.count, index === 0))}
${rest > 0 && markup`<p class="note">${formatCount(rest)} more not shown.</p>`}`
}

function requestDetails(
  { request, response, timestamp, durationMs, error }: Exchange,
  count: number,
  isOpen: boolean,
): Html {
  const url = urlOf(request)
  const facts = [
    count > 1 && `${formatCount(count)} times`,
    timestamp?.slice(0, 19).replace('T', ' '),
    durationMs && formatDuration(durationMs),
  ]
  return markup`<details${isOpen && ' open'}>
<summary>${code(urlOf({ ...request, host: undefined }))}<span class="note">${facts.filter(Boolean).join(' · ')}</span></summary>
${codeBlock('URL', url)}${error && markup`<p>${error}</p>`}
<div class="columns">
<div>${headersBlock('Request headers', request.headers)}${bodyBlock('Request body', request.body, request.contentType)}</div>
<div>${headersBlock('Response headers', response.headers)}${bodyBlock('Response body', response.body, response.contentType)}</div>
</div></details>`
}
