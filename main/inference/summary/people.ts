// A summary keeps one example for each field, and the name in it may have been seen as a name only in another.
import { memoize } from '../../../shared/memoize'
import { kindAt } from '../../../shared/secrets/personal/by-name'
import { MAX_KNOWN_NAMES } from '../../../shared/secrets/personal/known-people'
import type { PersonalKind } from '../../../shared/secrets/personal/kinds'

/** People's names and user names, each as `KIND VALUE`. */
export type People = Set<string>

/** A search of the text for the usual fields, which costs far less than a look at each value. */
const NAMED_FIELD =
  /"(?:(login|user_?[nN]ame|owner|author|assignee|screen_name|(?:first|last|given|family|full)(?:_n|N)ame|(?:created|updated)(?:_b|B)y)": ?|(user|author|committer|owner|customer)": ?\{\s*"(name)": ?)"([^"\\]{2,60})"/
const NAMED_FIELDS = new RegExp(NAMED_FIELD, 'g')

/** The same few people fill most bodies. Empty where the value names nobody. */
const entryFor = memoize((match) => {
  const [, field, holder, name = field!, value = ''] = NAMED_FIELD.exec(match)!
  const kind = kindAt({ name, holder }, value)
  return kind ? `${kind} ${value}` : ''
})

export function notePeople(people: People, json: string): void {
  for (const match of json.match(NAMED_FIELDS) ?? []) {
    const entry = entryFor(match)
    if (entry) people.add(entry)
  }
  if (people.size > 2 * MAX_KNOWN_NAMES) trim(people)
}

export function mergePeople(into: People, from: People): void {
  for (const entry of from) into.add(entry)
  if (into.size > 2 * MAX_KNOWN_NAMES) trim(into)
}

/** The same ones in the same order, however the traffic was read. */
export function listPeople(people: People): [PersonalKind, string][] {
  return [...people]
    .sort()
    .slice(0, MAX_KNOWN_NAMES)
    .map((entry) => [entry.split(' ', 1)[0] as PersonalKind, entry.slice(entry.indexOf(' ') + 1)])
}

function trim(people: People): void {
  for (const entry of [...people].sort().slice(MAX_KNOWN_NAMES)) people.delete(entry)
}
