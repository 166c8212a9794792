// RabbitMQ's management plugin: several names in a row, and a console that polls.
// Routes are model-labelled after the reference that it serves at /api.
import { writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { basicAuth } from '../clients.js'

// Debian's command on the PATH is a wrapper that changes user and writes to /var.
const SERVER = '/usr/lib/rabbitmq/bin/rabbitmq-server'
const INSTALL = 'apt-get install rabbitmq-server'
export const programs = { [SERVER]: INSTALL, epmd: INSTALL, chromium: 'apt-get install chromium' }
export const readyPath = '/'

export const routes = `
  GET /api/overview
  GET /api/whoami
  GET /api/extensions
  GET /api/auth
  GET /api/cluster-name
  GET /api/nodes
  GET /api/connections
  GET /api/channels
  GET /api/vhosts
  GET,PUT,DELETE /api/vhosts/{name}
  GET /api/exchanges
  GET /api/exchanges/{vhost}
  GET,PUT,DELETE /api/exchanges/{vhost}/{name}
  GET /api/exchanges/{vhost}/{name}/bindings/source
  GET /api/exchanges/{vhost}/{name}/bindings/destination
  POST /api/exchanges/{vhost}/{name}/publish
  GET /api/queues
  GET /api/queues/{vhost}
  GET,PUT,DELETE /api/queues/{vhost}/{name}
  GET /api/queues/{vhost}/{name}/bindings
  DELETE /api/queues/{vhost}/{name}/contents
  POST /api/queues/{vhost}/{name}/get
  GET,POST /api/bindings/{vhost}/e/{exchange}/q/{queue}
  DELETE /api/bindings/{vhost}/e/{exchange}/q/{queue}/{props}
  GET /api/users
  GET,PUT,DELETE /api/users/{name}
  GET /api/users/{user}/permissions
  GET /api/users/{user}/topic-permissions
  GET /api/permissions
  GET,PUT /api/permissions/{vhost}/{user}
  GET /api/policies
  GET /api/operator-policies
  GET,PUT,DELETE /api/policies/{vhost}/{name}
  GET /api/aliveness-test/{vhost}
  GET /api/health/checks/alarms
  - /js/{file*}
  - /css/{file}
  - /img/{file}
  - /{file}
  - /
`

export const names = {
  learn: [
    { vhost: '%2F', exchange: 'events', queues: ['emails', 'thumbnails'], user: 'alice', policy: 'expiry' },
    { vhost: 'staging', exchange: 'orders', queues: ['orders.paid'], user: 'ci-bot', policy: 'short' },
  ],
  check: [
    { vhost: '%2F', exchange: 'logs', queues: ['audit', 'alerts.sms'], user: 'omar', policy: 'trim' },
    { vhost: 'shop', exchange: 'stock', queues: ['restock'], user: 'reporter', policy: 'one-day' },
  ],
}

const [ADMIN, PASSWORD] = ['operator', 'plum-Harbour-71']

export async function start({ port, folder, run, freePort }) {
  const settings = `
    listeners.tcp = none
    distribution.listener.interface = 127.0.0.1
    management.tcp.ip = 127.0.0.1
    management.tcp.port = ${port}
    collect_statistics_interval = 1000
    default_user = ${ADMIN}
    default_pass = ${PASSWORD}
  `
  writeFileSync(join(folder, 'rabbitmq.conf'), settings.replace(/^ +/gm, ''))
  writeFileSync(join(folder, 'plugins'), '[rabbitmq_management].')
  const erlang = { ERL_EPMD_ADDRESS: '127.0.0.1', ERL_EPMD_PORT: String(await freePort()) }
  run('epmd', [], erlang)
  run(SERVER, [], {
    ...erlang,
    RABBITMQ_NODENAME: 'bench@localhost',
    RABBITMQ_DIST_PORT: String(await freePort()),
    // Left alone, the ports for clustering and for syslog are open on every interface.
    RABBITMQ_SERVER_ADDITIONAL_ERL_ARGS:
      '-kernel inet_dist_use_interface {127,0,0,1} -syslog protocol {rfc3164,udp,[{ip,{127,0,0,1}}]}',
    RABBITMQ_CONFIG_FILE: join(folder, 'rabbitmq.conf'),
    RABBITMQ_ENABLED_PLUGINS_FILE: join(folder, 'plugins'),
    RABBITMQ_MNESIA_BASE: join(folder, 'data'),
    RABBITMQ_LOG_BASE: folder,
  })
}

export async function drive(tenants, { call, browse, secret }) {
  call.headers = { Authorization: basicAuth(ADMIN, secret(PASSWORD)) }
  secret(call.headers.Authorization.split(' ')[1])
  for (const { vhost, exchange, queues, user, policy } of tenants) {
    await call(`PUT /api/vhosts/${vhost}`, {})
    await call(`PUT /api/users/${user}`, { password: secret(`${user}-Quince-42`), tags: 'monitoring' })
    secret((await call(`GET /api/users/${user}`)).body.password_hash)
    await call(`PUT /api/permissions/${vhost}/${user}`, { configure: '', write: '.*', read: '.*' })
    await call(`PUT /api/exchanges/${vhost}/${exchange}`, { type: 'topic', durable: true })
    await call(`PUT /api/policies/${vhost}/${policy}`, { pattern: '.*', definition: { 'max-length': 100 } })
    for (const [index, queue] of queues.entries()) {
      await call(`PUT /api/queues/${vhost}/${queue}`, index ? {} : { durable: true })
      await call(`POST /api/bindings/${vhost}/e/${exchange}/q/${queue}`, { routing_key: `to.${queue}` })
      await call(`GET /api/bindings/${vhost}/e/${exchange}/q/${queue}`)
      const message = {
        properties: {},
        routing_key: `to.${queue}`,
        payload: 'Hi',
        payload_encoding: 'string',
      }
      await call(`POST /api/exchanges/${vhost}/${exchange}/publish`, message)
      const peek = { count: 1, ackmode: 'ack_requeue_true', encoding: 'auto' }
      await call(`POST /api/queues/${vhost}/${queue}/get`, peek)
      await call(`GET /api/queues/${vhost}/${queue}`)
    }
    for (const kind of ['vhosts', 'queues', 'exchanges', 'aliveness-test'])
      await call(`GET /api/${kind}/${vhost}`)
    await call(`GET /api/permissions/${vhost}/${user}`)
    await call(`GET /api/policies/${vhost}/${policy}`)
  }
  await call('GET /api/queues/%2F/nothing')
  await call('PUT /api/exchanges/%2F/untyped', { type: 'unknown' })
  await call('GET /api/overview', undefined, { Authorization: null })
  await call('GET /api/health/checks/alarms')

  await browse(async (visit, page) => {
    await visit('/')
    await page.fill('[name=username]', ADMIN)
    await page.fill('[name=password]', PASSWORD)
    await page.click('[value=Login]')
    await page.waitForTimeout(6000)
    for (const tab of ['connections', 'channels', 'exchanges', 'queues', 'users', 'policies'])
      await visit(`/#/${tab}`, 1000)
    for (const { vhost, exchange, queues, user } of tenants)
      for (const screen of [
        `queues/${vhost}/${queues[0]}`,
        `exchanges/${vhost}/${exchange}`,
        `users/${user}`,
      ])
        await visit(`/#/${screen}`, 1000)
  })

  for (const { vhost, exchange, queues, user, policy } of tenants) {
    await call(`DELETE /api/bindings/${vhost}/e/${exchange}/q/${queues[0]}/to.${queues[0]}`)
    await call(`DELETE /api/queues/${vhost}/${queues[0]}/contents`)
    await call(`DELETE /api/queues/${vhost}/${queues[0]}`)
    await call(`DELETE /api/exchanges/${vhost}/${exchange}`)
    await call(`DELETE /api/policies/${vhost}/${policy}`)
    await call(`DELETE /api/users/${user}`)
  }
  await call(`DELETE /api/vhosts/${tenants[1].vhost}`)
}
