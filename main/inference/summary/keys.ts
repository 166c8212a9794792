import { isSecretName } from '../../../shared/secrets'
import { memoize } from '../../../shared/memoize'
import { isWrapperKey, namesAFilePath, namesAThing } from '../vocabulary'
import { wordsOf } from '../words'
import { scopeOf } from './identifiers'

/** What the name of a field says about its values. */
export interface Key {
  name: string
  role: 'plain' | 'identifier' | 'secret'
  /** The kind of thing that an object under it is, or 0 where the name leaves that open. See `scopeOf`. */
  objectScope: number
  /** The kind of thing that an identifier under it stands for, as with `team_slug`. For `id` and `name` it is 0. */
  identifierScope: number
  isFilePath: boolean
}

export const keyOf: (name: string) => Key = memoize((name) => {
  // Whether a `value` is secret depends on its neighbours, so none is kept.
  const role = isSecretName(name) || name === 'value' ? 'secret' : namesAThing(name) ? 'identifier' : 'plain'
  return {
    name,
    role,
    objectScope: isWrapperKey(name) || name === 'attributes' || name === 'metadata' ? 0 : scopeOf(name),
    identifierScope: role === 'identifier' ? identifierScopeOf(name) : 0,
    isFilePath: namesAFilePath(name),
  }
})

function identifierScopeOf(name: string): number {
  const [last = '', before] = [...wordsOf(name)].reverse()
  if (/^(?:tag|branch|namespace)s?$/.test(last)) return scopeOf(name)
  return before === undefined || /^(?:full|display|short|public)$/.test(before) ? 0 : scopeOf(before)
}
