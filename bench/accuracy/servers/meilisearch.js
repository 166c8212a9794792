// Meilisearch: a plain REST API with many literal siblings. Routes are model-labelled after its API reference.
import { setTimeout as sleep } from 'node:timers/promises'

export const programs = { meilisearch: 'micromamba install -c conda-forge meilisearch' }
export const readyPath = '/health'

export const routes = `
  GET /health
  GET /version
  GET /stats
  GET,POST /indexes
  GET,PATCH,DELETE /indexes/{index_uid}
  GET /indexes/{index_uid}/stats
  GET,POST /indexes/{index_uid}/search
  GET,POST,PUT /indexes/{index_uid}/documents
  POST /indexes/{index_uid}/documents/fetch
  POST /indexes/{index_uid}/documents/delete-batch
  GET,DELETE /indexes/{index_uid}/documents/{document_id}
  GET,PATCH /indexes/{index_uid}/settings
  GET,PUT /indexes/{index_uid}/settings/filterable-attributes
  GET,PUT /indexes/{index_uid}/settings/sortable-attributes
  GET,PUT,DELETE /indexes/{index_uid}/settings/stop-words
  GET,PUT /indexes/{index_uid}/settings/synonyms
  GET /indexes/{index_uid}/settings/ranking-rules
  POST /multi-search
  GET /tasks
  GET /tasks/{task_uid}
  GET,POST /keys
  GET,PATCH,DELETE /keys/{key}
`

export const names = {
  learn: { books: ['dune', 'emma', 'moby-dick'], products: [101, 102, 103] },
  check: { songs: ['yesterday', 'hey-jude', 'help'], articles: [7, 8, 9] },
}

const MASTER_KEY = 'Zr8Kq3Vn6Tb1Xm5Wd9Hs2Lc7'

export function start({ port, run }) {
  run('meilisearch', ['--no-analytics', `--http-addr=127.0.0.1:${port}`, `--master-key=${MASTER_KEY}`])
}

export async function drive(indexes, { call, secret }) {
  async function finish(line, body) {
    const { taskUid } = (await call(line, body)).body
    do await sleep(400)
    while (!(await call(`GET /tasks/${taskUid}`)).body.finishedAt)
  }
  for (const path of ['health', 'indexes']) await call(`GET /${path}`)
  call.headers = { Authorization: `Bearer ${secret(MASTER_KEY)}` }
  await call('GET /version')
  for (const [uid, ids] of Object.entries(indexes)) {
    const index = `/indexes/${uid}`
    await call('POST /indexes', { uid })
    await call(`PATCH ${index}`, { primaryKey: 'id' })
    await call(
      `POST ${index}/documents`,
      ids.map((id, rank) => ({ id, title: `About ${id}`, rank })),
    )
    await call(`PUT ${index}/documents`, [{ id: ids[0], rank: 9 }])
    for (const kind of ['filterable', 'sortable'])
      await call(`PUT ${index}/settings/${kind}-attributes`, ['rank'])
    await call(`PUT ${index}/settings/stop-words`, ['the', 'a'])
    await call(`PUT ${index}/settings/synonyms`, { [uid]: ['things'] })
    await finish(`PATCH ${index}/settings`, { pagination: { maxTotalHits: 500 } })
    for (const path of ['', '/stats', '/settings', '/documents?limit=2', '/search?q=about'])
      await call(`GET ${index}${path}`)
    for (const setting of ['filterable-attributes', 'stop-words', 'synonyms', 'ranking-rules'])
      await call(`GET ${index}/settings/${setting}`)
    for (const id of ids.slice(0, 2)) await call(`GET ${index}/documents/${id}`)
    await call(`POST ${index}/search`, { q: 'abuot' })
    await call(`POST ${index}/search`, { filter: 'rank > 1', sort: ['rank:desc'], limit: 5 })
    await call(`POST ${index}/documents/fetch`, { filter: 'rank = 9' })
    await call(`DELETE ${index}/documents/${ids[1]}`)
    await call(`DELETE ${index}/settings/stop-words`)
    await finish(`POST ${index}/documents/delete-batch`, [ids[2]])

    const rights = { actions: ['search'], indexes: [uid], expiresAt: null }
    const key = (await call('POST /keys', rights)).body
    await call(`POST ${index}/search`, { q: uid }, { Authorization: `Bearer ${secret(key.key)}` })
    await call(`PATCH /keys/${key.uid}`, { name: `Search in ${uid}` })
    await call(`GET /keys/${key.uid}`)
    await call(`DELETE /keys/${key.uid}`)
  }
  const uids = Object.keys(indexes)
  await call('POST /multi-search', { queries: uids.map((indexUid) => ({ indexUid, q: 'about' })) })
  await call(`GET /indexes/${uids[0].slice(0, -1)}`)
  await call(`POST /indexes/${uids[0]}/search`, { filter: 'title = x' })
  await call('POST /indexes', {})
  for (const { key } of (await call('GET /keys')).body.results) secret(key)
  for (const path of ['indexes', 'stats', 'tasks?limit=5']) await call(`GET /${path}`)
  await finish(`DELETE /indexes/${uids[1]}`)
}
