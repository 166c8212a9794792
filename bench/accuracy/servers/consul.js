// Consul: keys with slashes, and verbs before names. Routes are model-labelled after its HTTP API reference.
import { setTimeout as sleep } from 'node:timers/promises'

export const programs = { consul: 'micromamba install -c conda-forge consul' }
export const readyPath = '/v1/catalog/service/consul?consistent'

export const routes = `
  GET,PUT,DELETE /v1/kv/{key*}
  PUT /v1/txn
  GET /v1/status/leader
  GET /v1/status/peers
  GET /v1/agent/members
  GET /v1/agent/services
  GET /v1/agent/checks
  PUT /v1/agent/service/register
  PUT /v1/agent/service/deregister/{service_id}
  PUT /v1/agent/service/maintenance/{service_id}
  GET /v1/agent/service/{service_id}
  PUT /v1/agent/check/register
  PUT /v1/agent/check/pass/{check_id}
  PUT /v1/agent/check/warn/{check_id}
  PUT /v1/agent/check/deregister/{check_id}
  GET /v1/catalog/datacenters
  GET /v1/catalog/nodes
  GET /v1/catalog/services
  PUT /v1/catalog/register
  PUT /v1/catalog/deregister
  GET /v1/catalog/service/{service_name}
  GET /v1/catalog/node/{node_name}
  GET /v1/health/node/{node}
  GET /v1/health/checks/{service}
  GET /v1/health/service/{service}
  GET /v1/health/state/{state}
  PUT /v1/session/create
  GET /v1/session/list
  GET /v1/session/info/{uuid}
  PUT /v1/session/renew/{uuid}
  PUT /v1/session/destroy/{uuid}
  PUT /v1/event/fire/{name}
  GET /v1/event/list
  GET,POST /v1/query
  GET,DELETE /v1/query/{uuid}
  GET /v1/query/{uuid}/execute
  PUT /v1/acl/bootstrap
  PUT /v1/acl/policy
  GET /v1/acl/policies
  GET,DELETE /v1/acl/policy/{id}
  PUT /v1/acl/token
  GET /v1/acl/tokens
  GET /v1/acl/token/self
  GET,DELETE /v1/acl/token/{accessor_id}
`

export const names = {
  learn: {
    services: ['web', 'billing', 'redis'],
    nodes: ['db-primary', 'edge'],
    keys: ['motd', 'config/web/port', 'config/web/tls/ciphers', 'config/billing/currency', 'flags/dark-mode'],
    events: ['deploy', 'flush-cache'],
  },
  check: {
    services: ['search', 'mailer', 'postgres'],
    nodes: ['bastion', 'worker-eu'],
    keys: ['banner', 'apps/search/shards', 'apps/mailer/smtp/relay/host', 'teams/ops', 'apps/search/lang'],
    events: ['restart', 'rotate-logs'],
  },
}

export async function start({ port, run, freePort }) {
  const ports = { http: port, dns: -1, grpc: -1, serf_wan: -1 }
  for (const name of ['server', 'serf_lan']) ports[name] = await freePort()
  const settings = [
    'disable_update_check = true',
    'acl { enabled = true, default_policy = "allow" }',
    ...Object.entries(ports).map(([name, number]) => `ports { ${name} = ${number} }`),
  ]
  run('consul', ['agent', '-dev', '-bind=127.0.0.1', '-node=local', ...settings.map((one) => `-hcl=${one}`)])
}

export async function drive({ services, nodes, keys, events }, { call, secret }) {
  await sleep(2000)
  call.headers = { 'X-Consul-Token': secret((await call('PUT /v1/acl/bootstrap')).body.SecretID) }
  for (const path of ['status/leader', 'status/peers', 'agent/members', 'catalog/datacenters'])
    await call(`GET /v1/${path}`)

  for (const [index, name] of services.entries()) {
    const extras = index > 0 && { Tags: ['internal'], Meta: { owner: 'platform' } }
    await call('PUT /v1/agent/service/register', { Name: name, Port: 8000 + index, ...extras })
    await call('PUT /v1/agent/check/register', { Name: `${name}-alive`, ServiceID: name, TTL: '10m' })
    await call(`PUT /v1/agent/check/${index ? 'pass' : 'warn'}/${name}-alive`)
    await call(`GET /v1/agent/service/${name}`)
  }
  await call('PUT /v1/agent/service/register', { Port: 80 })
  for (const Node of nodes) await call('PUT /v1/catalog/register', { Node, Address: '127.0.0.1' })
  for (const path of ['agent/services', 'agent/checks', 'catalog/services', 'catalog/nodes'])
    await call(`GET /v1/${path}`)
  for (const name of services) {
    await call(`GET /v1/catalog/service/${name}`)
    await call(`GET /v1/health/service/${name}${name === services[1] ? '?passing=true' : ''}`)
  }
  for (const name of services.slice(1)) await call(`GET /v1/health/checks/${name}`)
  for (const node of [...nodes, 'local']) await call(`GET /v1/catalog/node/${node}`)
  await call('GET /v1/health/node/local')
  for (const state of ['passing', 'warning', 'any']) await call(`GET /v1/health/state/${state}`)

  for (const key of keys) await call(`PUT /v1/kv/${key}`, `value of ${key}`)
  for (const key of keys) await call(`GET /v1/kv/${key}`)
  await call(`GET /v1/kv/${keys[1].split('/')[0]}?recurse=true`)
  await call(`GET /v1/kv/${keys[1]}x`)
  await call(`PUT /v1/kv/${keys[1]}?cas=1`, 'too late')
  await call('PUT /v1/txn', [{ KV: { Verb: 'get', Key: keys[0] } }])

  for (const name of services.slice(0, 2)) {
    const { ID: session } = (await call('PUT /v1/session/create', { Name: `${name}-leader`, TTL: '60s' }))
      .body
    await call(`PUT /v1/kv/locks/${name}?acquire=${session}`, 'local')
    await call(`GET /v1/session/info/${session}`)
    await call('GET /v1/session/list')
    await call(`PUT /v1/session/renew/${session}`)
    await call(`PUT /v1/session/destroy/${session}`)

    const { ID: query } = (await call('POST /v1/query', { Name: name, Service: { Service: name } })).body
    for (const path of ['', `/${query}`, `/${query}/execute`]) await call(`GET /v1/query${path}`)
    await call(`DELETE /v1/query/${query}`)

    const Rules = `service "${name}" { policy = "write" }`
    const { ID: policy } = (await call('PUT /v1/acl/policy', { Name: name, Rules })).body
    const token = (await call('PUT /v1/acl/token', { Description: name, Policies: [{ ID: policy }] })).body
    await call('GET /v1/acl/token/self', undefined, { 'X-Consul-Token': secret(token.SecretID) })
    for (const path of ['policies', 'tokens', `policy/${policy}`, `token/${token.AccessorID}`])
      await call(`GET /v1/acl/${path}`)
    await call(`DELETE /v1/acl/token/${token.AccessorID}`)
    await call(`DELETE /v1/acl/policy/${policy}`)
  }
  await call('GET /v1/acl/tokens', undefined, { 'X-Consul-Token': null })
  for (const name of events) await call(`PUT /v1/event/fire/${name}`, 'now')
  await call('GET /v1/event/list')
  await call('GET /v1/services')

  for (const key of keys.slice(0, 3)) await call(`DELETE /v1/kv/${key}`)
  await call(`PUT /v1/agent/service/maintenance/${services[0]}?enable=true&reason=upgrade`)
  for (const name of services.slice(0, 2)) {
    await call(`PUT /v1/agent/check/deregister/${name}-alive`)
    await call(`PUT /v1/agent/service/deregister/${name}`)
  }
  await call('PUT /v1/catalog/deregister', { Node: nodes[0] })
}
