import { headerValue, type Exchange, type ExchangeRequest } from '../../../shared/exchange'
import { hasCredentialHeader } from './headers'
import { isTranslationCatalogue } from './translations'

const ASSET_MEDIA = /^font\/|^text\/css$|(?:java|ecma)script$|^application\/wasm$|font-/
const SOURCE_MAP = /\.(?:[cm]?js|css)\.map$/
const CODE_OR_FONT = /^(?:[cm]?js|css|map|wasm|woff2?|[to]tf|eot|ico|webmanifest)$/
const PICTURE_OR_SOUND = /^(?:png|jpe?g|gif|svg|webp|avif|bmp|mp[34]|webm|ogg|wav|m3u8|m4s)$/
const TEMPLATE_OR_CATALOGUE =
  /^(?:ejs|hbs|handlebars|mustache|njk|twig|liquid|pug|te?m?pl|vue|ftl|[pm]o|xlf|xliff)$/
/** APIs have these endings too. */
const DOCUMENT = /^(?:html?|json|xml|txt|md|ya?ml|properties)$/
const ASSET_FOLDER = /\/(?:assets|static|i18n|l10n|locales?|langs?|translations|partials)\//i
const NUMBERED = /\/\d+[./]/
const API_FOLDER = /\/(?:api|rest|v\d+)\//i

/** Whether a GET is for a file that came with the site, whether a tag or a script asked for it. */
export function isStaticFile(exchange: Exchange, mediaType: string, isNavigation: boolean): boolean {
  const { path, headers } = exchange.request
  if (ASSET_MEDIA.test(mediaType)) return true
  const ending = /\.(\w+)$/.exec(path)?.[1]!.toLowerCase()
  if (!ending) return isFetchedByPage(exchange, isNavigation) && isTranslationCatalogue(exchange)
  const isJson = mediaType.includes('json')
  // An API may serve files too, but then it asks who is calling.
  if (CODE_OR_FONT.test(ending) || PICTURE_OR_SOUND.test(ending))
    return (!isJson || SOURCE_MAP.test(path) || ending === 'webmanifest') && !hasCredentialHeader(headers)

  if ((isJson && ending !== 'json') || !isFetchedByPage(exchange, isNavigation)) return false
  // Some applications add their token to all that they fetch.
  if (hasCredentialHeader(headers)) return ASSET_FOLDER.test(path) && isFromDisk(exchange)
  // An API may have a collection called `assets` or `translations`.
  const isInAssetFolder = ASSET_FOLDER.test(path) && !NUMBERED.test(path)
  if (TEMPLATE_OR_CATALOGUE.test(ending)) return true
  if (DOCUMENT.test(ending)) return isInAssetFolder || isFromDisk(exchange)
  // Any other kind of file may be a user's own, unless it is there for everyone.
  const isPublic = /public|immutable/.test(headerValue(exchange.response.headers, 'cache-control') ?? '')
  return (isInAssetFolder || isPublic) && isFromDisk(exchange)
}

function isFetchedByPage({ request }: Exchange, isNavigation: boolean): boolean {
  return !isNavigation && !API_FOLDER.test(request.path) && isFromBrowser(request)
}

export function isFromBrowser({ headers }: ExchangeRequest): boolean {
  return (
    headerValue(headers, 'sec-fetch-dest') !== undefined ||
    Boolean(headerValue(headers, 'user-agent')?.startsWith('Mozilla/'))
  )
}

/** A file server says when a file changed, and gives everyone the same one. Many APIs send an ETag, so that shows nothing. */
function isFromDisk({ request, response: { status, headers } }: Exchange): boolean {
  if (headerValue(headers, 'cache-control')?.includes('private')) return false
  if (headerValue(headers, 'content-disposition')?.startsWith('attachment')) return false
  return Boolean(
    headerValue(headers, 'last-modified') ??
    headerValue(headers, 'accept-ranges')?.includes('bytes') ??
    (status === 304 && headerValue(request.headers, 'if-modified-since')),
  )
}
