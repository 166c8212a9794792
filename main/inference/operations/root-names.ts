import type { RootNames } from '../schemas/schemas'
import { wordsOf } from '../words'
import type { OperationNames } from './naming'

/** What to call the types in a body. `status` is absent for a request. */
export function rootNamesOf(names: OperationNames, status?: number, procedure?: string): RootNames {
  const { subject, owner, owners, version, summary, isDirect } = names
  const act = procedure ? wordsOf(procedure).join(' ') : summary.toLowerCase()
  const home = { owner, owners, version, act }
  if (status !== undefined && status >= 400)
    return { ...home, label: 'error', wrapperLabel: 'error', owner: subject, weight: 3 }
  const label = procedure ? act : subject
  if (status === undefined)
    return { ...home, label, wrapperLabel: isDirect ? label : `${act} request`, weight: 1 }
  const wrapperLabel = summary.startsWith('List ') ? `${subject} list` : `${label} response`
  return { ...home, label, wrapperLabel, weight: !isDirect ? 1 : summary.startsWith('Get ') ? 12 : 4 }
}
