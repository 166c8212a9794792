// Syncthing: calls named like procedures, and a console that fetches templates and translations and polls.
// Routes are model-labelled after its REST reference.
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'

export const programs = { syncthing: 'apt-get install syncthing', chromium: 'apt-get install chromium' }
export const readyPath = '/'

const READS = `system/status system/version system/connections system/discovery system/error system/log
  system/ping system/upgrade system/debug system/browse svc/report svc/lang svc/deviceid svc/random/string
  stats/device stats/folder db/status db/completion db/browse db/file db/need db/ignores folder/errors
  cluster/pending/devices cluster/pending/folders events events/disk config config/insync config/options
  config/restart-required config/gui config/folders config/devices config/defaults/folder
  config/defaults/device config/defaults/ignores`
const ACTIONS = 'db/scan db/ignores system/error system/error/clear system/pause system/resume'

export const routes = `
  ${READS.replace(/(\S+)\s*/g, 'GET /rest/$1\n')}
  ${ACTIONS.replace(/(\S+)\s*/g, 'POST /rest/$1\n')}
  PUT /rest/config
  PATCH /rest/config/options
  POST /rest/config/folders
  GET,PATCH,DELETE /rest/config/folders/{id}
  GET,PATCH /rest/config/devices/{id}
  - /assets/{file*}
  - /syncthing/{file*}
  - /vendor/{file*}
  - /theme-assets/{file*}
  - /{file}
  - /
`

export const names = {
  learn: { folders: ['photos', 'tax-papers', 'music'], file: 'notes/todo.txt', language: 'de' },
  check: { folders: ['scans', 'thesis', 'game-saves'], file: 'drafts/one.md', language: 'fr' },
}

const API_KEY = 'mQ7vTn2LxKp9RwYc4HbZs6FdJu3AeGt8'
const OFFLINE = {
  listenAddress: 'tcp://127.0.0.1:0',
  globalAnnounceEnabled: false,
  localAnnounceEnabled: false,
  relaysEnabled: false,
  natEnabled: false,
  crashReportingEnabled: false,
  startBrowser: false,
  urAccepted: -1,
  autoUpgradeIntervalH: 0,
  stunKeepaliveStartS: 0,
}

export async function start({ port, folder, run }) {
  await run('syncthing', ['generate', '--home=.', '--no-default-folder', '--skip-port-probing'])
  const file = join(folder, 'config.xml')
  const options = Object.entries(OFFLINE).map(([name, value]) => `<${name}>${value}</${name}>`)
  const config = readFileSync(file, 'utf8')
  writeFileSync(file, config.replace(/<options>.*<\/options>/s, `<options>${options.join('')}</options>`))
  for (const { folders, file: name } of Object.values(names))
    for (const id of folders) {
      mkdirSync(join(folder, id, name, '..'), { recursive: true })
      writeFileSync(join(folder, id, name), id)
    }
  const gui = [`--gui-address=127.0.0.1:${port}`, `--gui-apikey=${API_KEY}`]
  run('syncthing', ['serve', '--home=.', '--no-browser', '--no-upgrade', ...gui], { STMONITORED: 'yes' })
}

export async function drive({ folders, file, language }, { call, browse, secret }) {
  call.headers = { 'X-API-Key': secret(API_KEY) }
  const { myID } = (await call('GET /rest/system/status')).body
  secret((await call('GET /rest/config/gui')).body.apiKey)
  for (const id of folders) await call('POST /rest/config/folders', { id, label: id, path: `~/${id}` })
  await browse(async (visit, page) => {
    await visit('/', 4000)
    await page.locator('button.panel-heading').first().click()
    for (const id of folders.slice(0, 2)) {
      await call(`POST /rest/db/scan?folder=${id}`)
      await call(`GET /rest/config/folders/${id}`)
      await call(`PATCH /rest/config/folders/${id}`, { rescanIntervalS: 600 })
      await call(`POST /rest/db/ignores?folder=${id}`, { ignore: ['*.tmp'] })
      for (const view of ['browse', 'need', 'ignores']) await call(`GET /rest/db/${view}?folder=${id}`)
      await call(`GET /rest/db/file?folder=${id}&file=${file}`)
    }
    await page.locator('[ng-click="rescanAllFolders()"]').click()
    await page.locator('[ng-click="addFolder()"]').click()
    await page.waitForTimeout(2000)
    await visit(`/?lang=${language}`, 11_000)
    for (const { value } of await page.context().cookies()) secret(value)
  })
  await call('GET /rest/db/status?folder=missing')
  await call('GET /rest/system/status', undefined, { 'X-API-Key': null })
  await call(`PATCH /rest/config/devices/${myID}`, { name: 'laptop' })
  await call('PATCH /rest/config/options', { maxSendKbps: 500 })
  await call('POST /rest/system/error', 'The disk is nearly full')
  for (const path of ['system/error', 'system/ping', 'system/log', 'config/folders', 'config/devices'])
    await call(`GET /rest/${path}`)
  await call(`GET /rest/config/devices/${myID}`)
  for (const action of ['error/clear', 'pause', 'resume']) await call(`POST /rest/system/${action}`)
  for (const id of folders.slice(1)) await call(`DELETE /rest/config/folders/${id}`)
}
