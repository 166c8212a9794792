import { headerValue, type Exchange, type ExchangeRequest } from '../../../shared/exchange'
import { memoize } from '../../../shared/memoize'
import { sum } from '../collections'
import { hasCredentialHeader } from './headers'
import { isFromBrowser } from './static-files'

const REPORT_MEDIA = /^(?:text\/ping|application\/(?:csp-report|reports\+json|x-[\w-]+-envelope))/
const TRACKER_HOST =
  /(?:^|[.-])(?:analytics|telemetry|beacons?|pixel|ads?|adservice|doubleclick|\w+tagmanager|\w+syndication)[.-]/
const TRACKER_PATH = /\/(?:collect|beacon|pixel|telemetry|envelope|rum|csp-report|gen_204)\/?$/
/** Lines of JSON under a header that says where a tunnel is to pass them on. */
const ENVELOPE = /^\{[^\n]*"dsn":[^\n]*\}\n\{"type":/
/** What a report says of the visit and of its sender, with weights. A sign-up form may have two of the light ones. */
const REPORT_MARKS: [RegExp, number][] = [
  [/page_?view|\$autocapture/i, 2],
  [/"(?:stack_?trace|breadcrumbs)"/i, 2],
  [/"(?:LCP|CLS|INP|FCP|TTFB)"/, 2],
  [/"resource(?:Spans|Metrics|Logs)"/, 3],
  [/(?:anonymous|distinct|visitor|device)_?id/i, 1],
  [/referrer|urlref/i, 1],
  [/"\$?(?:screen(?:_?(?:width|height|resolution))?|viewport\w*)"/i, 1],
  [/"\$?(?:sdk|lib|library|write_?key)"/i, 1],
  [/"(?:navigation_?type|sent_?at)"/i, 1],
]
const WEIGHT_OF_A_REPORT = 3
const SEARCHED_CHARACTERS = 4000
const LONGEST_RECEIPT = 100

const isTrackerHost = memoize((host) => TRACKER_HOST.test(host))

/** Whether an exchange reports on the visitor or the page, to a third party or through the site's own host. */
export function isTelemetry(exchange: Exchange, mediaType: string): boolean {
  const { request, response } = exchange
  if (REPORT_MEDIA.test(request.contentType ?? '')) return true
  const isNamedSo = isTrackerHost(request.host ?? '') || TRACKER_PATH.test(request.path)
  if (!isNamedSo && request.method !== 'POST') return false
  if (hasCredentialHeader(request.headers)) return false
  const isCrossSite = headerValue(request.headers, 'sec-fetch-site') === 'cross-site'
  // A name alone is not enough: an analytics service has a real API too, which answers with data.
  if (isNamedSo && (!mediaType.includes('json') || isCrossSite || !response.body)) return true
  if (request.method !== 'POST') return false
  // The page cannot even read the answer.
  if (isCrossSite && headerValue(request.headers, 'sec-fetch-mode') === 'no-cors') return true
  if ((response.body?.size ?? response.body?.text?.length ?? 0) > LONGEST_RECEIPT) return false
  return mediaType === 'image/gif' || carriesReport(request)
}

function carriesReport(request: ExchangeRequest): boolean {
  const start = request.body?.text?.slice(0, SEARCHED_CHARACTERS) ?? ''
  if (ENVELOPE.test(start)) return true
  // The same fields from a program are more likely a call of the API that is being recorded.
  if (request.headers.length > 0 && !isFromBrowser(request)) return false
  return sum(REPORT_MARKS.map(([mark, weight]) => (mark.test(start) ? weight : 0))) >= WEIGHT_OF_A_REPORT
}
