// The words by which APIs speak of people.
import { memoize } from '../../memoize'

/** `X-User-Emails2` and `user[emails]` both end in `user email`. */
export const phraseOf: (name: string) => string = memoize((name) =>
  name
    .slice(-100)
    .replace(/([a-z\d])([A-Z])|([A-Z])([A-Z][a-z]{2})/g, '$1$3 $2$4')
    .toLowerCase()
    .replace(/[^a-z\d]+/g, ' ')
    .replace(/[ \d]+$|^ /g, '')
    .replace(/(?<=ss)es$|(?<=\w[^su])s$/, ''),
)

export function anyOf(words: string): string {
  return `(?:${words.trim().split(/\s+/).join('|')})`
}

/** As a pattern. `sorted by` names a field, and `created by` a person. */
export const PERSON = `(?:${anyOf(`user person people member author committer owner assignee assigner reviewer reporter
  creator actor sender recipient customer contact employee manager patient student teacher doctor guest passenger
  buyer seller payer payee beneficiary holder cardholder applicant candidate attendee participant organi[sz]er
  subscriber follower following friend collaborator contributor maintainer uploader pusher tagger inviter invitee
  approver requester modifier commander responder stargazer watcher spouse guardian mother father tenant
  signer player staff identity viewer me whoami userinfo`)}|(?<!sort|order|group|filter|index|key|caus|block|us|power|back|replac)ed ?by)`

const ENDS_IN_PERSON = new RegExp(
  `(?:(?:^| )${PERSON}|(?=ed ?by)${PERSON})(?: (?:info|detail|summary|input|data|profile|list))?$`,
)
const WRAPPER = new RegExp(
  `^${anyOf('data attribute item result record node edge value profile detail info payload body entry row field')}?$`,
)
const ORGANISATION = new RegExp(
  `(?:^| )${anyOf(`org organi[sz]ation company companie business team group brand store shop vendor merchant app
    application project repo repository repositorie product service integration`)}(?: |$)`,
)

export function namesPerson(name: string): boolean {
  return ENDS_IN_PERSON.test(phraseOf(name))
}

export function namesOrganisation(name: string): boolean {
  return ORGANISATION.test(phraseOf(name))
}

/** What holds the fields under `key`. Keys such as `data` say nothing, so the outer holder stays. */
export function holderOf(key: string, outer: string): string {
  return WRAPPER.test(phraseOf(key)) ? outer : key
}

/** What a request is about: its path's last collection, or the person whom that part of the path belongs to. */
export function holderOfPath(path: string): string {
  const [last = '', before = ''] = path
    .split('/')
    .filter((segment) => /^[a-z][a-z_-]*$/i.test(segment) && holderOf(segment, '') !== '')
    .reverse()
  const mayBeOneOfThem =
    /s$|people$/i.test(before) && !last.endsWith('s') && path.includes(`${before}/${last}`)
  return mayBeOneOfThem && namesPerson(before) ? before : last
}

const COMMON_WORDS = new Set(
  `about account actions active admin administrator admins all analytics anonymous any anyone api app apps assets
  auth author auto automation backend bar baz billing blog bot build client cloud code comments config console contact
  content core current custom customer dashboard data default demo deploy design dev developer devops docs email
  engineering events everyone example export external false files finance foo frontend ghost group groups guest help
  home id import inactive info infra internal issues items legal list local login logout mail main manager manual
  marketing master me member members mine mobile name new no nobody none null official open operator ops orders org
  organization other others owner owners payments platform postgres private prod product production profile project
  public read redacted release releases required root sales sample search security self server service services settings
  site staff staging status support system team teams test tester testing tests true unassigned undefined unknown user
  username users viewer web write www yes`.split(/\s+/),
)

/** Shared accounts and ordinary words. They identify nobody, and replacing them would change paths and enums. */
export function isCommonWord(word: string): boolean {
  return word
    .toLowerCase()
    .split(/[_.-]/)
    .every((part) => COMMON_WORDS.has(part))
}
