// Vault: secrets under paths with slashes, behind several verbs. Routes follow the description that it
// serves at /v1/sys/internal/specs/openapi, with each engine at its default mount; spans are model-labelled.
export const programs = { vault: 'micromamba install -c conda-forge vault' }
export const readyPath = '/v1/sys/health'

export const routes = `
  GET /v1/sys/health
  GET /v1/sys/seal-status
  GET /v1/sys/mounts
  POST /v1/sys/mounts/{path}
  GET /v1/sys/auth
  POST /v1/sys/auth/{path}
  GET /v1/sys/policies/acl
  GET,POST,DELETE /v1/sys/policies/acl/{name}
  POST /v1/sys/capabilities-self
  GET /v1/secret/config
  GET,POST,PATCH,DELETE /v1/secret/data/{path*}
  GET,POST,DELETE /v1/secret/metadata/{path*}
  GET /v1/secret/subkeys/{path*}
  POST /v1/secret/undelete/{path*}
  POST /v1/secret/destroy/{path*}
  GET /v1/transit/keys
  GET,POST /v1/transit/keys/{name}
  POST /v1/transit/keys/{name}/rotate
  POST /v1/transit/encrypt/{name}
  POST /v1/transit/decrypt/{name}
  GET /v1/auth/userpass/users
  GET,POST,DELETE /v1/auth/userpass/users/{username}
  POST /v1/auth/userpass/users/{username}/password
  POST /v1/auth/userpass/login/{username}
  POST /v1/auth/token/create
  GET /v1/auth/token/lookup-self
  POST /v1/auth/token/renew-self
  POST /v1/auth/token/revoke
  GET /v1/auth/approle/role
  GET,POST,DELETE /v1/auth/approle/role/{role_name}
  GET /v1/auth/approle/role/{role_name}/role-id
  POST /v1/auth/approle/role/{role_name}/secret-id
  POST /v1/auth/approle/login
  GET /v1/identity/entity/id/{id}
`

export const names = {
  learn: {
    paths: ['wifi', 'shop/database', 'shop/prod/payments', 'team/ops/pager'],
    users: ['alice', 'bruno'],
    apps: ['orders', 'nightly-backup'],
  },
  check: {
    paths: ['printer', 'blog/smtp', 'blog/staging/cache', 'infra/eu/dns/zone'],
    users: ['chen', 'dara'],
    apps: ['invoices', 'log-shipper'],
  },
}

const ROOT_TOKEN = 'root-4Xk9mPq2Lw7ZbT5vNc8R'

export function start({ port, run }) {
  const flags = [`-dev-listen-address=127.0.0.1:${port}`, `-dev-root-token-id=${ROOT_TOKEN}`]
  run('vault', ['server', '-dev', '-dev-no-store-token', ...flags])
}

export async function drive({ paths, users, apps }, { call, secret }) {
  const as = (token) => ({ 'X-Vault-Token': token && secret(token) })
  for (const path of ['health', 'seal-status']) await call(`GET /v1/sys/${path}`)
  call.headers = as(ROOT_TOKEN)
  await call('POST /v1/sys/mounts/transit', { type: 'transit' })
  for (const type of ['userpass', 'approle']) await call(`POST /v1/sys/auth/${type}`, { type })

  for (const name of apps) {
    await call(`POST /v1/sys/policies/acl/${name}`, { policy: 'path "secret/*" { capabilities = ["read"] }' })
    await call(`GET /v1/sys/policies/acl/${name}`)
    await call(`POST /v1/transit/keys/${name}`, { type: 'aes256-gcm96' })
    const { data } = (await call(`POST /v1/transit/encrypt/${name}`, { plaintext: btoa(name) })).body
    await call(`POST /v1/transit/keys/${name}/rotate`)
    await call(`POST /v1/transit/decrypt/${name}`, { ciphertext: data.ciphertext })
    await call(`GET /v1/transit/keys/${name}`)

    const role = `/v1/auth/approle/role/${name}`
    await call(`POST ${role}`, { token_policies: [name], token_ttl: '1h' })
    await call(`GET ${role}`)
    const { role_id } = (await call(`GET ${role}/role-id`)).body.data
    const secret_id = secret((await call(`POST ${role}/secret-id`)).body.data.secret_id)
    secret(
      (await call('POST /v1/auth/approle/login', { role_id, secret_id }, as(null))).body.auth.client_token,
    )
  }

  for (const path of ['sys/mounts', 'sys/auth', 'secret/config']) await call(`GET /v1/${path}`)
  for (const [index, path] of paths.entries()) {
    const data = { username: 'service', password: secret(`Walnut-${index}-${path.length}-ferry`) }
    await call(`POST /v1/secret/data/${path}`, { data, ...(index === 1 && { options: { cas: 0 } }) })
    await call(`GET /v1/secret/data/${path}`)
    if (index === 0) continue
    const patch = { 'Content-Type': 'application/merge-patch+json' }
    await call(`PATCH /v1/secret/data/${path}`, { data: { username: 'admin' } }, patch)
    await call(`GET /v1/secret/metadata/${path}`)
  }
  await call(`GET /v1/secret/data/${paths[1]}?version=1`)
  await call(`GET /v1/secret/data/${paths[1]}s`)
  await call(`POST /v1/secret/data/${paths[0]}`, { username: 'not wrapped in data' })
  await call(`GET /v1/secret/metadata/${paths[1].split('/')[0]}?list=true`)

  for (const user of users) {
    const password = secret(`${user}-Marble-58`)
    await call(`POST /v1/auth/userpass/users/${user}`, { password, token_policies: [apps[0]] })
    await call(`GET /v1/auth/userpass/users/${user}`)
    const { auth } = (await call(`POST /v1/auth/userpass/login/${user}`, { password }, as(null))).body
    const theirs = as(auth.client_token)
    await call('GET /v1/auth/token/lookup-self', undefined, theirs)
    await call('POST /v1/auth/token/renew-self', { increment: '1h' }, theirs)
    await call('POST /v1/sys/capabilities-self', { paths: [`secret/data/${paths[0]}`] }, theirs)
    await call('GET /v1/sys/mounts', undefined, theirs)
    await call(`GET /v1/identity/entity/id/${auth.entity_id}`)
    await call(`POST /v1/auth/userpass/users/${user}/password`, { password: secret(`${user}-Cedar-93`) })
  }
  const { auth } = (await call('POST /v1/auth/token/create', { policies: apps, ttl: '10m' })).body
  await call('POST /v1/auth/token/revoke', { token: secret(auth.client_token) })
  for (const path of ['sys/policies/acl', 'transit/keys', 'auth/userpass/users', 'auth/approle/role'])
    await call(`GET /v1/${path}?list=true`)

  for (const path of paths.slice(1, 3)) {
    await call(`GET /v1/secret/subkeys/${path}`)
    await call(`POST /v1/secret/metadata/${path}`, { max_versions: 5 })
    await call(`DELETE /v1/secret/data/${path}`)
    await call(`POST /v1/secret/undelete/${path}`, { versions: [2] })
    await call(`POST /v1/secret/destroy/${path}`, { versions: [1] })
    await call(`DELETE /v1/secret/metadata/${path}`)
  }
  await call(`DELETE /v1/auth/userpass/users/${users[1]}`)
  await call(`DELETE /v1/auth/approle/role/${apps[1]}`)
  await call(`DELETE /v1/sys/policies/acl/${apps[1]}`)
}
