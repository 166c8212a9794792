// A container registry: names with slashes in the middle of a path. Routes are the OCI distribution specification's.
import { createHash } from 'node:crypto'
import { writeFileSync } from 'node:fs'
import { join } from 'node:path'

export const programs = { 'docker-registry': 'apt-get install docker-registry' }
export const readyPath = '/v2/'

export const routes = `
  GET /v2
  GET /v2/_catalog
  GET /v2/{name*}/tags/list
  GET,HEAD,PUT,DELETE /v2/{name*}/manifests/{reference}
  POST /v2/{name*}/blobs/uploads
  GET,PATCH,PUT,DELETE /v2/{name*}/blobs/uploads/{reference}
  GET,HEAD,DELETE /v2/{name*}/blobs/{digest}
`

export const names = {
  learn: { alpine: ['latest', '3.19'], 'acme/web': ['v1.2.0'], 'acme/tools/linter': ['latest', 'nightly'] },
  check: { busybox: ['stable'], 'shop/checkout': ['2.0', 'canary'], 'lab/ml/gpu/trainer': ['latest'] },
}

const MANIFEST = 'application/vnd.oci.image.manifest.v1+json'
const BYTES = { 'Content-Type': 'application/octet-stream' }

export function start({ port, folder, run }) {
  const storage = { inmemory: {}, delete: { enabled: true } }
  const config = JSON.stringify({ version: '0.1', storage, http: { addr: `127.0.0.1:${port}` } })
  writeFileSync(join(folder, 'config.yml'), config)
  run('docker-registry', ['serve', 'config.yml'])
}

export async function drive(images, { call }) {
  const next = ({ headers }) => headers.location.replace(/^http:\/\/[^/]+/, '')
  async function pushBlob(name, mediaType, content) {
    const digest = `sha256:${createHash('sha256').update(content).digest('hex')}`
    await call(`HEAD /v2/${name}/blobs/${digest}`)
    const opened = await call(`POST /v2/${name}/blobs/uploads/`)
    const sent = await call(`PATCH ${next(opened)}`, content, BYTES)
    await call(`PUT ${next(sent)}&digest=${digest}`)
    await call(`HEAD /v2/${name}/blobs/${digest}`)
    return { mediaType: `application/vnd.oci.image.${mediaType}`, size: content.length, digest }
  }

  await call('GET /v2/')
  for (const [index, [name, tags]] of Object.entries(images).entries()) {
    const config = await pushBlob(name, 'config.v1+json', JSON.stringify({ os: 'linux', author: name }))
    const layer = await pushBlob(name, 'layer.v1.tar', `The files of ${name}`)
    const manifest = { schemaVersion: 2, mediaType: MANIFEST, config, layers: [layer] }
    for (const tag of tags)
      await call(`PUT /v2/${name}/manifests/${tag}`, manifest, { 'Content-Type': MANIFEST })

    await call(`GET /v2/${name}/tags/list`)
    const { headers } = await call(`HEAD /v2/${name}/manifests/${tags[0]}`, undefined, { Accept: MANIFEST })
    const digest = headers['docker-content-digest']
    for (const reference of [tags.at(-1), digest, 'lastest'])
      await call(`GET /v2/${name}/manifests/${reference}`, undefined, { Accept: MANIFEST })
    for (const blob of [config, layer]) await call(`GET /v2/${name}/blobs/${blob.digest}`)
    await call(`GET /v2/_catalog${index ? '?n=10' : ''}`)
    if (index === 0) continue

    const abandoned = await call(`POST /v2/${name}/blobs/uploads/`)
    await call(`DELETE ${next(await call(`GET ${next(abandoned)}`))}`)
    await call(`DELETE /v2/${name}/manifests/${digest}`)
    await call(`DELETE /v2/${name}/blobs/${layer.digest}`)
  }
  await call('GET /v2/nobody/nothing/tags/list')
}
