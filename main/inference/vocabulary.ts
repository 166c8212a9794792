import { memoize } from '../../shared/memoize'
import { singular, wordSet, wordsOf } from './words'

// General English of HTTP APIs. It is one piece of evidence among several, and names no product.

/** What is done to a resource. */
const VERBS = wordSet(`
  abort accept ack acknowledge activate add aggregate analyse analyze append apply approve archive assign associate
  attach authenticate authorize ban bind block bookmark broadcast browse bulk buy calculate cancel capture change
  check checkout claim cleanup clear clone close commit compare complete compute confirm connect consume continue
  convert copy count create deactivate decline decode decrypt delete deliver deny deploy deregister describe destroy
  detach disable discard disconnect discover dismiss dispatch download drain drop duplicate edit enable encode
  encrypt enroll estimate evaluate evict exchange exec execute expire export extend favourite fetch finalize find
  finish flush follow forgot generate get grant handle hide impersonate import initialize initiate insert inspect
  install introspect invite invoke join kick kill launch leave like link list load lock login logout lookup mark
  merge migrate modify move mute notify open parse patch pause pay pin ping poll predict preview print process
  promote provision prune publish pull purge push put query reactivate read reboot rebuild recalculate receive
  reconcile recover redeem redeploy refresh refund regenerate register reindex reject reload remove rename render
  renew reopen reorder repair replace replay reply repost rerun resend reset resize resolve restart restore resubmit
  resume retrieve retry revert revoke rollback rotate run sanitize save scan search seek select send set settle
  share show shutdown sign signin signout signup simulate skip snooze split star start stop submit subscribe suggest
  summarize suspend swap switch sync terminate test toggle track transfer translate trigger truncate undo uninstall
  unpause update upgrade upload upsert validate verify void vote watch withdraw write`)

/** Words that stand where an identifier would, and pick a resource by its role. */
export const SELECTORS = wordSet(`
  active all available batch closed completed current default expired featured first inactive last latest me mine my
  nearby new next oldest other others own pending popular previous private public random recent self starred top
  trending upcoming whoami`)

const NOUNS = wordSet(`
  access account acknowledgement acl action activity address admin admission agent agreement alert alias allocation
  analytics annotation announcement answer api app application appointment approval archive area article artifact
  assessment asset assignment association attachment attempt attribute audit auth authentication author
  authorization autocomplete automation availability avatar backup badge balance bank banner basket benefit beta
  bill billing binding blob board body book booking branch brand bucket budget build bundle by cache calendar
  callback callout campaign capability captcha card cart case catalog category certificate channel charge chart chat
  child class client cloud cluster code collection column comment company compliance component condition config
  configuration confirmation connection connector consent consumer contact container content context contract
  control conversation cookie core cost country coupon course coverage credential credit criterion currency custom
  customer cycle daily dashboard data database dataset datasource day deal debug definition delivery delta
  department dependency deployment destination detail developer device diagnostic diff digest directory discount
  discovery dispute dns doc document domain draft dropdown eligibility email embed employee endpoint enrollment
  entitlement entity entry environment error estimate event exception execution exemption expense experiment
  extension external facet failure faq favorite feature fee feed feedback field file filter finding flag flow folder
  follower following for form format friend from fulfillment function gateway general geo geocode global goal grant
  graph graphql group header health healthz heartbeat help history home hook host hourly icon id identity image
  inbox incident index indicator info insight installation instance integration interaction internal inventory
  invitation invoice ip issue item job json key kind label language layout lead leaderboard lease ledger legal lesson
  level library license lifecycle limit line listing live locale location log logo management manager manifest map
  mapping market match media member membership mention menu message meta metadata method metric mfa migration
  milestone misc mobile mode model module monitor monitoring month monthly mount name namespace navigation network
  newsletter node note notification number oauth oauth2 object of offer oidc onboarding openid operation operator
  option order org organization origin outcome output override overview owner package page parameter parent partner
  password path payment payout performance period permission person phone photo picture pipeline place plan platform
  player playlist plugin point policy pool portal portfolio position post preference presence preset price privacy
  product profile progress project promotion property protection protocol provider proxy purchase question queue
  quota range ranking rate rating raw reaction ready reason receipt recipient recommendation record recording
  recovery redirect reference region registration registry related relation relationship release reminder replica
  replication report repository request requirement reservation resource response rest restriction result retention
  return revenue review revision reward risk role room route rpc rule runner sale saml schedule schema scim scope
  score screenshot script secret section security segment series server service session setting shipment shipping
  signature site size slug sms snapshot social source space spec sso stack staff stage stat state statistic status
  step stock storage store stream structure subscriber subscription suggestion summary support survey system table
  tag target task tax team template tenant term text theme thread thumbnail ticket time timeline timezone to token
  tool topic total tracking traffic transaction transcript transition tree trend trial type ui unit unread url usage
  user username utility validation value variable vendor verification version video view viewer visibility visit
  volume wallet warning webhook week weekly widget wishlist with worker workflow workspace xml year zone`)

export function isVerb(word: string): boolean {
  return VERBS.has(word) || (word.startsWith('un') && VERBS.has(word.slice(2)))
}

export function isApiWord(word: string): boolean {
  return (
    NOUNS.has(word) ||
    SELECTORS.has(word) ||
    isVerb(word) ||
    NOUNS.has(singular(word)) ||
    VERBS.has(singular(word))
  )
}

/** Like `isApiWord`, for a whole segment in any case. */
export function isApiSegment(text: string): boolean {
  return isApiWord(text.toLowerCase())
}

/** Things that people name, and that APIs mostly address by that name. */
const NAMED_THINGS = wordSet(`
  app author branch bucket category channel club cluster collection community company container country crate
  database dataset domain environment folder index label language locale member namespace org organisation
  organization owner package person player profile project publisher queue realm region repo repository shop site
  space store subject table tag team tenant topic user vault volume workspace zone`)

export function isNamedThing(text: string): boolean {
  return NAMED_THINGS.has(singular(wordsOf(text).at(-1) ?? ''))
}

const LANGUAGES = wordSet('ar cs da de el en es fi fr he hi hu it ja ko nb nl pl pt ro ru sv th tr uk vi zh')

/** Such as `en`, `de-CH` or `pt_BR`. */
export function isLocale(text: string): boolean {
  return /^[a-z]{2}(?:[-_][A-Za-z]{2})?$/.test(text) && LANGUAGES.has(text.slice(0, 2))
}

export function isVersion(text: string): boolean {
  return /^v\d{1,2}(?:[._]\d{1,2})?(?:[a-z]+\d*)?$/i.test(text)
}

/** Whether a segment is one such as `api` or `v2`, which comes before what a path is about. */
export function isPathPrefix(text: string): boolean {
  return isVersion(text) || /^(?:api|rest|[\d.-]*)$/i.test(text)
}

/** Made of words that are common in the paths of APIs. */
export const isCommonName: (text: string) => boolean = memoize(
  (text) => /^[_$]?[A-Za-z]+(?:[-_][A-Za-z]+)*$/.test(text) && wordsOf(text).every(isApiWord),
)

/** Whether a field or parameter of this name would hold something that a path can address. */
export const namesAThing: (key: string) => boolean = memoize((key) =>
  IDENTIFYING_WORDS.has(singular(wordsOf(key).at(-1) ?? '')),
)

const IDENTIFYING_WORDS = wordSet(`
  id uid uuid guid sid gid identifier key slug name login username nickname handle alias code sku symbol ref sha
  hash number tag branch path filename hostname namespace email`)

/** Whether a field of this name would hold the path of a file. */
export function namesAFilePath(key: string): boolean {
  return /^(?:path|filepath|filename)$/.test(wordsOf(key).at(-1) ?? '')
}

/** Whether a field of this name says what kind of object holds it. */
export const isKindField: (key: string) => boolean = memoize((key) =>
  /^(?:[_@$]*type(?:name)?|kind|object|resource_?type|event(?:_?type)?)$/i.test(key),
)

export function isOwnIdField(key: string): boolean {
  return /^(?:_?id|uuid|guid|[sgu]id)$/i.test(key)
}

const WRAPPERS = wordSet(`
  data item result record entry element content value node edge row hit object payload list response body resource
  embedded`)

/** Whether a key says nothing about what it holds. */
export const isWrapperKey: (key: string) => boolean = memoize((key) => {
  const words = wordsOf(key)
  return words.length === 0 || (words.length === 1 && WRAPPERS.has(singular(words[0]!)))
})

/** Words with which people make up values when they try an API out. */
export const PLACEHOLDERS = wordSet(`
  abc bad bar baz bogus demo does doesnt dummy example exist existent existing fake foo hello invalid missing my non
  nonexistent nonexisting not notfound qux sample some temp test testing tmp unknown wrong xyz`)
