// All that a Gitea holds, as its API shows it.
import { scriptClient } from '../accuracy/clients.js'
import { API } from './gitea.js'

const OF_REPO =
  `labels milestones?state=all issues?state=all issues/comments times branches tags releases collaborators
  commits?stat=false&verification=false&files=false`.split(/\s+/)

/** Every thing by a name such as `/repos/ann/blog/labels 7`. */
export async function takeSnapshot({ origin, authorization }) {
  const call = scriptClient(origin)
  call.headers = { Authorization: authorization }
  const things = new Map()
  async function read(path) {
    const { status, body } = await call(`GET ${API}${path}`)
    // A repository without commits answers 409.
    if (status >= 400 && status !== 409) throw new Error(`GET ${path}: ${status}`)
    return status === 409 ? [] : (body ?? [])
  }
  async function keepAll(path) {
    const all = new Map()
    for (let page = 1, size = -1; all.size > size; page++) {
      size = all.size
      const body = await read(`${path}${path.includes('?') ? '&' : '?'}limit=50&page=${page}`)
      for (const thing of body.data ?? body)
        all.set(thing.id ?? thing.name ?? thing.sha ?? thing.content, thing)
    }
    for (const [key, thing] of all) things.set(`${path.split('?')[0]} ${key}`, thing)
    return [...all.values()]
  }

  things.set('/user/settings', await read('/user/settings'))
  await keepAll('/admin/users')
  for (const { username } of await keepAll('/admin/orgs'))
    for (const { id } of await keepAll(`/orgs/${username}/teams`)) await keepAll(`/teams/${id}/members`)
  for (const { full_name: name } of await keepAll('/repos/search')) {
    for (const part of OF_REPO) {
      const listed = await keepAll(`/repos/${name}/${part}`)
      if (part.startsWith('issues?'))
        for (const { number } of listed) await keepAll(`/repos/${name}/issues/${number}/reactions`)
    }
  }
  return things
}

/** What was there and has changed or gone, and what is new. */
export function compareSnapshots(before, after) {
  const changed = []
  for (const [name, thing] of before) {
    const now = after.get(name)
    const fields =
      now && Object.keys({ ...thing, ...now }).filter((key) => textOf(thing[key]) !== textOf(now[key]))
    if (!now || fields.length > 0) changed.push(`${name}: ${now ? fields.join(', ') : 'gone'}`)
  }
  return { changed, added: [...after.keys()].filter((name) => !before.has(name)) }
}

/** Gitea lists a team's `units` in another order each time. */
function textOf(value) {
  return JSON.stringify(Array.isArray(value) && typeof value[0] === 'string' ? value.toSorted() : value)
}
