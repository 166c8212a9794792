// PouchDB Server: databases and documents named at the root. Routes are model-labelled after CouchDB's reference.
export const programs = { 'pouchdb-server': 'npm install --global --ignore-scripts pouchdb-server' }
export const readyPath = '/'

export const routes = `
  GET /
  GET /_all_dbs
  GET /_uuids
  GET /_active_tasks
  GET /_session
  POST /_replicate
  GET,PUT,POST,DELETE /{db}
  GET,POST /{db}/_all_docs
  POST /{db}/_bulk_docs
  GET /{db}/_changes
  POST /{db}/_compact
  POST /{db}/_find
  GET,POST /{db}/_index
  POST /{db}/_revs_diff
  GET /{db}/_security
  GET,PUT /{db}/_design/{ddoc}
  GET /{db}/_design/{ddoc}/_view/{view}
  GET,PUT /{db}/_local/{docid}
  GET,HEAD,PUT,DELETE /{db}/{docid}
  GET,PUT,DELETE /{db}/{docid}/{attname}
`

export const names = {
  learn: {
    databases: { recipes: ['pancakes', 'lentil-soup'], contacts: ['ada', 'grace'], inventory: ['bolt-m4'] },
    views: ['reports', 'by_title', 'search', 'recent'],
    files: ['notes.txt', 'readme.md'],
  },
  check: {
    databases: { films: ['metropolis', 'the-kid'], plants: ['fern', 'basil'], tickets: ['printer-jam'] },
    views: ['stats', 'titles', 'admin', 'everything'],
    files: ['summary.txt', 'history.csv'],
  },
}

export function start({ port, run }) {
  run('pouchdb-server', ['--in-memory', '--host', '127.0.0.1', '--port', String(port)])
}

export async function drive({ databases, views, files }, { call }) {
  call.headers = { Accept: 'application/json' }
  for (const path of ['', '_session', '_all_dbs', '_uuids?count=2']) await call(`GET /${path}`)
  for (const [index, [db, ids]] of Object.entries(databases).entries()) {
    await call(`PUT /${db}`)
    for (const [position, id] of ids.entries()) {
      const fields = { title: id, rank: position, ...(position > 0 && { tags: ['new'] }) }
      const created = await call(`PUT /${db}/${id}`, fields)
      await call(`GET /${db}/${id}`)
      const changed = await call(`PUT /${db}/${id}`, { ...fields, rank: 5, _rev: created.body.rev })
      if (position > 0) await call(`DELETE /${db}/${id}?rev=${changed.body.rev}`)
      else if (files[index]) {
        const file = `/${db}/${id}/${files[index]}`
        const attached = await call(`PUT ${file}?rev=${changed.body.rev}`, `About ${id}`)
        await call(`GET ${file}`)
        await call(`DELETE ${file}?rev=${attached.body.rev}`)
      }
    }
    const posted = await call(`POST /${db}`, { title: 'Untitled', rank: 9 })
    await call(`GET /${db}/${posted.body.id}?revs=true`)
    await call(`GET /${db}`)
    await call(`GET /${db}/_all_docs${index ? '?include_docs=true&limit=10' : ''}`)
    if (index > 1) continue

    await call(`POST /${db}/_bulk_docs`, { docs: [1, 2].map((rank) => ({ title: `Draft ${rank}`, rank })) })
    await call(`POST /${db}/_all_docs`, { keys: [ids[0]] })
    await call(`GET /${db}/_changes?since=${index}`)
    const [design, view] = views.slice(index * 2)
    await call(`PUT /${db}/_design/${design}`, {
      views: { [view]: { map: 'function (d) { emit(d.title) }' } },
    })
    await call(`GET /${db}/_design/${design}`)
    await call(`GET /${db}/_design/${design}/_view/${view}?limit=5`)
    await call(`POST /${db}/_index`, { index: { fields: ['rank'] } })
    await call(`GET /${db}/_index`)
    await call(`POST /${db}/_find`, { selector: { rank: { $gt: 1 } }, ...(index && { limit: 2 }) })
    await call(`GET /${db}/_security`)
    await call(`POST /${db}/_compact`, {})
  }
  const [[first, [id]], [second]] = Object.entries(databases)
  await call(`HEAD /${first}/${id}`)
  await call(`PUT /${first}`)
  await call(`PUT /${first}/${id}`, { title: 'A conflict' })
  await call(`GET /${first}/${id}s`)
  await call(`GET /${first.slice(0, -1)}`)
  await call('POST /_replicate', { source: first, target: second })
  for (const path of ['_active_tasks', '_all_dbs']) await call(`GET /${path}`)
  for (const db of [first, second]) await call(`DELETE /${db}`)
}
