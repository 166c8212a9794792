// What web frameworks and their development servers say to their own code in the page.
import { headerValue, type Exchange, type ExchangeRequest } from '../../../shared/exchange'

const PAGE_DATA_PATH =
  /\/(?:_next\/data|_nuxt\/builds|page-data)\/|\/(?:__data\.json|_payload\.json|q-data\.json|__manifest)$/
const PAGE_DATA_MEDIA = /^text\/x-(?:component|script|turbo)$/
const DEVELOPMENT_PATH =
  /\/(?:@vite\/|__(?:vite|nextjs|nuxt|webpack|parcel)[_-]|browser-sync\/|sockjs-node(?:\/|$))|(?:[/_-]hmr|\/livereload|\/ng-cli-ws|\.hot-update\.json|\.devtools\.json)$/
const RELOAD_PROTOCOL = /\bhmr\b|^vite-|livereload/
const RELOAD_GREETING = /^\{"type":"(?:hot|liveReload)"\}$/

/** The data behind a page, which a router fetches in place of its HTML. Its address changes with each build. */
export function isPageData({ path, query }: ExchangeRequest, mediaType: string): boolean {
  return (
    PAGE_DATA_PATH.test(path) ||
    PAGE_DATA_MEDIA.test(mediaType) ||
    query.some(([name, value]) => name === '_rsc' || (name === '_data' && /^(?:root$|routes\/)/.test(value)))
  )
}

/** Hot reloading, and the overlays that show errors. */
export function isDevelopmentServer({ request, response, frames }: Exchange): boolean {
  if (DEVELOPMENT_PATH.test(request.path)) return true
  if (response.status !== 101 && response.status !== 0) return false
  return (
    RELOAD_PROTOCOL.test(headerValue(request.headers, 'sec-websocket-protocol') ?? '') ||
    RELOAD_GREETING.test(frames?.[0]?.body.text ?? '')
  )
}
