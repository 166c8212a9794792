// Verdaccio: a package registry with names at the root, and a console. It has no upstream registry.
// Routes are model-labelled after its route table.
import { createHash } from 'node:crypto'
import { writeFileSync } from 'node:fs'
import { join } from 'node:path'

export const programs = {
  verdaccio: 'npm install --global --ignore-scripts verdaccio@6',
  chromium: 'apt-get install chromium',
}
export const readyPath = '/-/ping'

export const routes = `
  GET /-/ping
  GET /-/whoami
  PUT /-/user/{user}
  GET /-/v1/search
  GET /-/npm/v1/user
  GET,POST /-/npm/v1/tokens
  GET /-/package/{package}/dist-tags
  PUT,DELETE /-/package/{package}/dist-tags/{tag}
  GET /-/verdaccio/data/packages
  GET /-/verdaccio/data/sidebar/{package}
  GET /-/verdaccio/data/package/readme/{package}
  POST /-/verdaccio/sec/login
  - /-/static/{file*}
  - /-/web/{page*}
  - /favicon.ico
  - /
  GET,PUT /{package}
  GET /{package}/{version}
  GET /{package}/-/{file}
  DELETE /{package}/-rev/{revision}
`

export const names = {
  learn: { users: ['ann', 'omar'], packages: ['tidy-dates', 'logger', 'kettle'], tags: ['beta', 'stable'] },
  check: { users: ['lena', 'raj'], packages: ['router', 'tiny-cache', 'walnut'], tags: ['canary', 'legacy'] },
}

export function start({ port, folder, run }) {
  const config = {
    storage: './storage',
    auth: { htpasswd: { file: './htpasswd' } },
    web: { gravatar: false },
    uplinks: {},
    packages: { '**': { access: '$all', publish: '$authenticated', unpublish: '$authenticated' } },
  }
  writeFileSync(join(folder, 'config.yaml'), JSON.stringify(config))
  run('verdaccio', ['--config', join(folder, 'config.yaml'), '--listen', `127.0.0.1:${port}`])
}

function publication(name, version) {
  const file = `${name}-${version}.tgz`
  const dist = {
    shasum: createHash('sha1').update(file).digest('hex'),
    tarball: `http://127.0.0.1/${name}/-/${file}`,
  }
  return {
    _id: name,
    name,
    readme: `# ${name}`,
    'dist-tags': { latest: version },
    versions: { [version]: { name, version, description: 'A small library', dist } },
    _attachments: {
      [file]: { content_type: 'application/octet-stream', data: btoa(file), length: file.length },
    },
  }
}

export async function drive({ users, packages, tags }, { call, browse, secret }) {
  await call('GET /-/ping')
  for (const name of users) {
    const account = { name, password: secret(`${name}-Secret-4711`) }
    const { token } = (await call(`PUT /-/user/org.couchdb.user:${name}`, account)).body
    call.headers = { Authorization: `Bearer ${secret(token)}` }
    for (const path of ['whoami', 'npm/v1/user', 'npm/v1/tokens']) await call(`GET /-/${path}`)
    await call('POST /-/verdaccio/sec/login', { username: name, password: account.password })
  }
  for (const name of packages) {
    await call(`GET /${name}`)
    for (const version of ['1.0.0', '1.1.0']) await call(`PUT /${name}`, publication(name, version))
    for (const rest of ['', '/1.0.0', `/-/${name}-1.1.0.tgz`]) await call(`GET /${name}${rest}`)
    for (const tag of tags)
      await call(`PUT /-/package/${name}/dist-tags/${tag}`, '"1.0.0"', { 'Content-Type': 'application/json' })
    await call(`GET /-/package/${name}/dist-tags`)
    await call(`DELETE /-/package/${name}/dist-tags/${tags[0]}`)
    await call(`GET /-/v1/search?text=${name}`)
  }
  await browse(async (visit) => {
    for (const page of ['/', ...packages.map((name) => `/-/web/detail/${name}`)]) await visit(page, 1500)
  })
  const { _rev } = (await call(`GET /${packages[1]}?write=true`)).body
  await call(`DELETE /${packages[1]}/-rev/${_rev}`)
}
