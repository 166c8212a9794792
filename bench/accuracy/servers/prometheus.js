// Prometheus: calls named like procedures, all in one envelope, and a console. It watches only itself.
// Routes are model-labelled after its HTTP API reference.
import { writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { setTimeout as sleep } from 'node:timers/promises'

export const programs = {
  prometheus: 'micromamba install -c conda-forge prometheus',
  chromium: 'apt-get install chromium',
}
export const readyPath = '/-/ready'

export const routes = `
  GET,POST /api/v1/query
  GET,POST /api/v1/query_range
  GET /api/v1/query_exemplars
  GET /api/v1/format_query
  GET,POST /api/v1/series
  GET,POST /api/v1/labels
  GET /api/v1/label/{name}/values
  GET /api/v1/metadata
  GET /api/v1/scrape_pools
  GET /api/v1/targets
  GET /api/v1/targets/metadata
  GET /api/v1/rules
  GET /api/v1/alerts
  GET /api/v1/alertmanagers
  GET /api/v1/features
  GET /api/v1/notifications/live
  GET /api/v1/status/config
  GET /api/v1/status/flags
  GET /api/v1/status/runtimeinfo
  GET /api/v1/status/buildinfo
  GET /api/v1/status/tsdb
  GET /api/v1/status/walreplay
  POST /api/v1/admin/tsdb/snapshot
  POST /api/v1/admin/tsdb/delete_series
  POST /api/v1/admin/tsdb/clean_tombstones
  GET /-/healthy
  GET /-/ready
  POST /-/reload
  GET /federate
  - /{page*}
`

export const names = {
  learn: { labels: ['job', 'instance', 'handler', '__name__'], metrics: ['up', 'go_goroutines'] },
  check: { labels: ['code', 'version', 'quantile'], metrics: ['go_threads', 'process_open_fds'] },
}

export function start({ port, folder, run }) {
  const address = `127.0.0.1:${port}`
  const rules = [
    { alert: 'Running', expr: 'up == 1' },
    { record: 'job:up', expr: 'sum by (job) (up)' },
  ]
  writeFileSync(join(folder, 'rules.yml'), JSON.stringify({ groups: [{ name: 'basics', rules }] }))
  const config = {
    global: { scrape_interval: '1s', evaluation_interval: '1s' },
    rule_files: ['rules.yml'],
    scrape_configs: [{ job_name: 'self', static_configs: [{ targets: [address] }] }],
  }
  writeFileSync(join(folder, 'prometheus.yml'), JSON.stringify(config))
  run('prometheus', [`--web.listen-address=${address}`, '--web.enable-admin-api', '--web.enable-lifecycle'])
}

export async function drive({ labels, metrics }, { call, browse }) {
  await browse(async (visit) => {
    for (const page of ['targets', 'rules', 'alerts', 'status', 'tsdb-status', 'flags', 'config'])
      await visit(`/${page}`, 1000)
    await visit(`/graph?g0.expr=${metrics[0]}&g0.tab=0`)
  })
  await sleep(1000)
  const now = Math.round(Date.now() / 1000)
  const form = { 'Content-Type': 'application/x-www-form-urlencoded' }
  for (const metric of metrics) {
    await call(`GET /api/v1/query?query=${metric}`)
    await call('POST /api/v1/query', `query=sum(${metric})`, form)
    await call(`GET /api/v1/query_range?query=${metric}&start=${now - 60}&end=${now}&step=5`)
    await call(`GET /api/v1/series?match[]=${metric}`)
    await call(`GET /api/v1/metadata?metric=${metric}`)
    await call(`GET /api/v1/targets/metadata?metric=${metric}`)
    await call(`GET /federate?match[]=${metric}`)
  }
  await call('GET /api/v1/labels')
  for (const label of labels) await call(`GET /api/v1/label/${label}/values`)
  await call('GET /api/v1/query?query=sum(')
  await call('GET /api/v1/status/walreplay')
  for (const action of ['snapshot', `delete_series?match[]=${metrics[1]}`, 'clean_tombstones'])
    await call(`POST /api/v1/admin/tsdb/${action}`)
  for (const line of ['GET /-/healthy', 'GET /-/ready', 'POST /-/reload']) await call(line)
}
