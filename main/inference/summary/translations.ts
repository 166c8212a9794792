import { isObject } from '../../../shared/exact-json'
import type { Exchange } from '../../../shared/exchange'
import { isLocale } from '../vocabulary'

const LANGUAGE_PARAMETER = /^(?:lng|lang|language|locale)$/i
const CATALOGUE_NAME = /\/(?:i18n|l10n|locales?|langs?|translations?|messages|strings)(?:\/|$)/i
const DEEPEST_GROUP = 12

/** Whether a page fetched its own texts in some language, from an address that has no file's ending to show it. */
export function isTranslationCatalogue({ request: { path, query }, response }: Exchange): boolean {
  if (!CATALOGUE_NAME.test(path)) return false
  const namesLanguage =
    query.some(([name, value]) => LANGUAGE_PARAMETER.test(name) && isLocale(value)) ||
    path.split('/').some(isLocale)
  if (!namesLanguage) return false
  if (response.status === 304) return true
  try {
    const body: unknown = JSON.parse(response.body?.text ?? '')
    // One with an id is a record, such as a message in an inbox.
    return response.status === 200 && isObject(body) && !('id' in body) && holdsOnlyTexts(body, 0)
  } catch {
    return false
  }
}

function holdsOnlyTexts(value: unknown, depth: number): boolean {
  if (typeof value === 'string') return true
  // Such as the names of the months.
  if (Array.isArray(value)) return depth > 1 && value.every((each) => typeof each === 'string')
  return (
    isObject(value) &&
    depth < DEEPEST_GROUP &&
    Object.values(value).every((each) => holdsOnlyTexts(each, depth + 1))
  )
}
