// What a client of Gitea sends. Like a real one, it fills in the same optional inputs every time.
//
// Each function prepares a request that will succeed. `reuse` gives a thing that one round of calls shares, `make` a
// new one, and `name` a name that nothing has yet. A thing is read as `thing('content.sha')`.
import { ADMIN } from './gitea.js'

const REPO = '/repos/{owner}/{repo}'
const PAGE = { page: 1, limit: 20 }
const DUE = '2031-03-01T00:00:00Z'
const AUTHOR = { name: 'Morgan Reed', email: 'morgan@example.com' }

const USERS = 'POST /admin/users'
const ORGS = 'POST /orgs'
const TEAMS = 'POST /orgs/{org}/teams'
const REPOS = 'POST /user/repos'
const LABELS = `POST ${REPO}/labels`
const MILESTONES = `POST ${REPO}/milestones`
const ISSUES = `POST ${REPO}/issues`
const COMMENTS = `POST ${REPO}/issues/{index}/comments`
const BRANCHES = `POST ${REPO}/branches`
const FILES = `POST ${REPO}/contents/{filepath}`
const RELEASES = `POST ${REPO}/releases`

/** A request about the round's repository. */
const inRepo = (prepare) => async (world) => {
  const repo = await world.reuse(REPOS)
  const { path, ...rest } = await prepare(world)
  return { path: { owner: repo('owner.login'), repo: repo('name'), ...path }, ...rest }
}
const idOf = async (thing) => (await thing)('id')
const issueOf = async ({ reuse }) => ({ index: (await reuse(ISSUES))('number') })
const orgOf = async ({ reuse }) => ({ org: (await reuse(ORGS))('username') })
const loginOf = async (user) => (await user)('login')
const repoSettings = (name) => ({
  name,
  description: `All about ${name}`,
  private: false,
  auto_init: true,
  default_branch: 'main',
})

export const operations = {
  'GET /user': () => ({}),
  'PATCH /user/settings': ({ name }) => ({
    body: { full_name: AUTHOR.name, location: name(), hide_email: true },
  }),
  [USERS]: ({ name }) => {
    const username = name()
    const account = { username, email: `${username}@example.com`, password: `Kp4-${username}-Zx9!` }
    return {
      body: {
        ...account,
        full_name: `Sam ${username}`,
        must_change_password: false,
        send_notify: false,
        visibility: 'public',
      },
    }
  },
  'GET /admin/users': () => ({ query: PAGE }),
  'GET /users/{username}': async ({ reuse }) => ({ path: { username: await loginOf(reuse(USERS)) } }),
  'GET /users/search': () => ({ query: { q: 'mor', ...PAGE } }),
  'PATCH /admin/users/{username}': async ({ reuse, name }) => {
    const username = await loginOf(reuse(USERS))
    return {
      path: { username },
      body: { login_name: username, source_id: 0, location: name(), active: true },
    }
  },
  'DELETE /admin/users/{username}': async ({ make }) => ({
    path: { username: await loginOf(make(USERS)) },
    query: { purge: true },
  }),

  [ORGS]: ({ name }) => ({
    body: { username: name(), full_name: 'Dock Workers', description: 'We load ships', visibility: 'public' },
  }),
  'GET /orgs': () => ({ query: PAGE }),
  'GET /orgs/{org}': async (world) => ({ path: await orgOf(world) }),
  'PATCH /orgs/{org}': async (world) => ({
    path: await orgOf(world),
    body: { description: 'We unload ships', location: world.name(), visibility: 'limited' },
  }),
  'DELETE /orgs/{org}': async ({ make }) => ({ path: { org: (await make(ORGS))('username') } }),
  [TEAMS]: async (world) => ({
    path: await orgOf(world),
    body: {
      name: world.name(),
      description: 'The night shift',
      permission: 'write',
      units: ['repo.code', 'repo.issues'],
      includes_all_repositories: false,
    },
  }),
  'GET /orgs/{org}/teams': async (world) => ({ path: await orgOf(world), query: PAGE }),
  'GET /teams/{id}': async ({ reuse }) => ({ path: { id: await idOf(reuse(TEAMS)) } }),
  'PATCH /teams/{id}': async ({ reuse, name }) => ({
    path: { id: await idOf(reuse(TEAMS)) },
    body: { name: name(), description: 'The day shift', permission: 'read' },
  }),
  'PUT /teams/{id}/members/{username}': async ({ reuse }) => ({
    path: { id: await idOf(reuse(TEAMS)), username: await loginOf(reuse(USERS)) },
  }),
  'DELETE /teams/{id}': async ({ make }) => ({ path: { id: await idOf(make(TEAMS)) } }),

  [REPOS]: ({ name }) => ({ body: repoSettings(name()) }),
  'POST /orgs/{org}/repos': async (world) => ({ path: await orgOf(world), body: repoSettings(world.name()) }),
  'GET /user/repos': () => ({ query: PAGE }),
  'GET /repos/search': () => ({ query: { q: 'a', sort: 'updated', order: 'desc', ...PAGE } }),
  'GET /topics/search': () => ({ query: { q: 'ship', ...PAGE } }),
  [`GET ${REPO}`]: inRepo(() => ({})),
  [`PATCH ${REPO}`]: inRepo(({ name }) => ({
    body: { description: `Moved to ${name()}`, has_wiki: true, has_issues: true },
  })),
  [`DELETE ${REPO}`]: async ({ make }) => {
    const repo = await make(REPOS)
    return { path: { owner: repo('owner.login'), repo: repo('name') } }
  },
  [`PUT ${REPO}/topics`]: inRepo(({ name }) => ({ body: { topics: ['shipping', name()] } })),
  [`PUT ${REPO}/collaborators/{collaborator}`]: inRepo(async ({ reuse }) => ({
    path: { collaborator: await loginOf(reuse(USERS)) },
    body: { permission: 'write' },
  })),

  [LABELS]: inRepo(({ name }) => ({
    body: { name: name(), color: '#00aabb', description: 'Needs a look', exclusive: false },
  })),
  [`GET ${REPO}/labels`]: inRepo(() => ({ query: PAGE })),
  [`PATCH ${REPO}/labels/{id}`]: inRepo(async ({ reuse, name }) => ({
    path: { id: await idOf(reuse(LABELS)) },
    body: { name: name(), color: '#aa00bb' },
  })),
  [`DELETE ${REPO}/labels/{id}`]: inRepo(async ({ make }) => ({ path: { id: await idOf(make(LABELS)) } })),
  [MILESTONES]: inRepo(({ name }) => ({
    body: { title: name(), description: 'The next release', due_on: DUE, state: 'open' },
  })),
  [`GET ${REPO}/milestones`]: inRepo(() => ({ query: { state: 'all', ...PAGE } })),
  [`DELETE ${REPO}/milestones/{id}`]: inRepo(async ({ make }) => ({
    path: { id: await idOf(make(MILESTONES)) },
  })),

  [ISSUES]: inRepo(async ({ reuse, name }) => ({
    body: {
      title: `The ${name()} is stuck`,
      body: 'It does not move.',
      labels: [await idOf(reuse(LABELS))],
      milestone: await idOf(reuse(MILESTONES)),
      assignees: [ADMIN],
      due_date: DUE,
    },
  })),
  [`GET ${REPO}/issues`]: inRepo(() => ({ query: { state: 'open', type: 'issues', ...PAGE } })),
  [`GET ${REPO}/issues/{index}`]: inRepo(async (world) => ({ path: await issueOf(world) })),
  [`PATCH ${REPO}/issues/{index}`]: inRepo(async (world) => ({
    path: await issueOf(world),
    body: { title: `The ${world.name()} is slow`, state: 'open' },
  })),
  [`DELETE ${REPO}/issues/{index}`]: inRepo(async ({ make }) => ({
    path: { index: (await make(ISSUES))('number') },
  })),
  [`POST ${REPO}/issues/{index}/times`]: inRepo(async (world) => ({
    path: await issueOf(world),
    body: { time: 900, created: '2024-05-01T09:00:00Z', user_name: ADMIN },
  })),
  [`POST ${REPO}/issues/{index}/reactions`]: inRepo(async (world) => ({
    path: await issueOf(world),
    body: { content: 'heart' },
  })),
  [COMMENTS]: inRepo(async (world) => ({
    path: await issueOf(world),
    body: { body: `Try the ${world.name()}.` },
  })),
  [`PATCH ${REPO}/issues/comments/{id}`]: inRepo(async ({ reuse, name }) => ({
    path: { id: await idOf(reuse(COMMENTS)) },
    body: { body: `Or the ${name()}.` },
  })),

  [BRANCHES]: inRepo(({ name }) => ({ body: { new_branch_name: name(), old_ref_name: 'main' } })),
  [`GET ${REPO}/branches`]: inRepo(() => ({ query: PAGE })),
  [`DELETE ${REPO}/branches/{branch}`]: inRepo(async ({ make }) => ({
    path: { branch: (await make(BRANCHES))('name') },
  })),
  [FILES]: inRepo(({ name }) => ({
    path: { filepath: `docs/${name()}.md` },
    body: { content: btoa(`# ${name()}\n`), message: 'Add a page', branch: 'main', author: AUTHOR },
  })),
  [`GET ${REPO}/contents/{filepath}`]: inRepo(async ({ reuse }) => ({
    path: { filepath: (await reuse(FILES))('content.path') },
    query: { ref: 'main' },
  })),
  [`PUT ${REPO}/contents/{filepath}`]: inRepo(async ({ make, name }) => {
    const file = await make(FILES)
    return {
      path: { filepath: file('content.path') },
      body: {
        sha: file('content.sha'),
        content: btoa(`# ${name()}\n`),
        message: 'Rewrite a page',
        branch: 'main',
      },
    }
  }),
  [`DELETE ${REPO}/contents/{filepath}`]: inRepo(async ({ make }) => {
    const file = await make(FILES)
    return {
      path: { filepath: file('content.path') },
      body: { sha: file('content.sha'), message: 'Drop a page', branch: 'main' },
    }
  }),
  [`GET ${REPO}/commits`]: inRepo(() => ({ query: { sha: 'main', stat: false, ...PAGE } })),
  [`POST ${REPO}/tags`]: inRepo(({ name }) => ({
    body: { tag_name: name(), target: 'main', message: 'A known good state' },
  })),
  [RELEASES]: inRepo(({ name }) => ({
    body: {
      tag_name: name(),
      target_commitish: 'main',
      name: 'Spring',
      body: 'Faster cranes.',
      draft: false,
      prerelease: false,
    },
  })),
  [`GET ${REPO}/releases`]: inRepo(() => ({ query: { draft: false, ...PAGE } })),
  [`PATCH ${REPO}/releases/{id}`]: inRepo(async ({ reuse }) => ({
    path: { id: await idOf(reuse(RELEASES)) },
    body: { name: 'Summer', prerelease: true },
  })),
  [`DELETE ${REPO}/releases/{id}`]: inRepo(async ({ make }) => ({
    path: { id: await idOf(make(RELEASES)) },
  })),
  'POST /markdown': ({ name }) => ({ body: { Text: `# ${name()}`, Mode: 'markdown', Wiki: false } }),
}
