// Node-RED: an API at the root, beside its editor's files and socket. Routes are model-labelled after its
// admin API reference and its route table. Message catalogues and icons count as files, not as the API.
export const programs = {
  'node-red': 'npm install --global --ignore-scripts node-red@4',
  chromium: 'apt-get install chromium',
}
export const readyPath = '/flows'

export const routes = `
  - /nodes/messages
  - /plugins/messages
  GET /auth/login
  GET /settings
  GET,POST /settings/user
  GET /theme
  GET /diagnostics
  GET /plugins
  GET /icons
  GET /nodes
  GET /nodes/{module}
  GET,PUT /nodes/{module}/{set}
  GET,POST /flows
  GET,POST /flows/state
  POST /flow
  GET,PUT,DELETE /flow/{id}
  POST /inject/{id}
  GET /context/global
  GET,DELETE /context/global/{key}
  GET /context/flow/{id}
  GET,POST /library/local/flows/{path*}
  - /locales/{file*}
  - /icons/{file*}
  - /red/{file*}
  - /vendor/{file*}
  - /types/{file*}
  - /debug/view/{file*}
  - /favicon.ico
  - /comms
  - /
`

export const names = {
  learn: {
    flows: ['heating', 'doorbell', 'garden'],
    saved: ['starter', 'home/lights', 'home/cellar/pump'],
    sets: ['mqtt', 'watch'],
  },
  check: {
    flows: ['alarm', 'weather', 'garage'],
    saved: ['blank', 'office/printer', 'farm/barn/fan'],
    sets: ['udp', 'exec'],
  },
}

export function start({ port, folder, run }) {
  const settings = [
    'uiHost=127.0.0.1',
    'telemetry.enabled=false',
    'editorTheme.tours=false',
    'externalModules.palette.allowInstall=false',
    'runtimeState.enabled=true',
  ]
  run('node-red', ['--userDir', folder, '--port', String(port), ...settings.flatMap((one) => ['-D', one])])
}

export async function drive({ flows, saved, sets }, { call, browse }) {
  call.headers = { Accept: 'application/json' }
  for (const path of ['auth/login', 'settings', 'diagnostics', 'nodes', 'nodes/node-red'])
    await call(`GET /${path}`)
  const ids = []
  for (const label of flows) {
    const [trigger, store] = ['a1', 'b2'].map(
      (tail) => Buffer.from(label).toString('hex').padEnd(14, 7) + tail,
    )
    const rules = [{ t: 'set', p: label, pt: 'global', to: 'on', tot: 'str' }]
    const nodes = [
      { id: trigger, type: 'inject', x: 100, y: 80, props: [], wires: [[store]] },
      { id: store, type: 'change', x: 300, y: 80, rules, wires: [[]] },
    ]
    const { id } = (await call('POST /flow', { label, nodes })).body
    const { body: flow } = await call(`GET /flow/${id}`)
    await call(`POST /inject/${trigger}`)
    await call(`PUT /flow/${id}`, { ...flow, info: `Looks after the ${label}` })
    await call(`GET /context/global/${label}`)
    await call(`GET /context/flow/${id}`)
    ids.push(id)
  }
  for (const path of saved) {
    await call(`POST /library/local/flows/${path}.json`, [{ id: 'c3', type: 'comment', name: path }])
    await call(`GET /library/local/flows/${path}.json`)
  }
  await call(`GET /library/local/flows/${saved[1].split('/')[0]}`)
  for (const set of sets) {
    await call(`GET /nodes/node-red/${set}`)
    await call(`PUT /nodes/node-red/${set}`, { enabled: false })
  }
  await browse(async (visit, page) => {
    await visit('/')
    await page.locator('.red-ui-flow-node-group').first().waitFor()
    await page.locator('.red-ui-flow-node-button').first().click()
    await page.locator('.red-ui-tabs-add a').first().click()
    await page.click('#red-ui-header-button-deploy')
    await page.waitForTimeout(3000)
  })
  await call('GET /context/global')
  await call('GET /flow/0000000000000000')
  await call('POST /flows/state', { state: 'asleep' })
  for (const state of ['stop', 'start']) await call('POST /flows/state', { state })
  await call('GET /flows/state')
  for (const label of flows.slice(1)) await call(`DELETE /context/global/${label}`)
  for (const id of ids.slice(1)) await call(`DELETE /flow/${id}`)
}
