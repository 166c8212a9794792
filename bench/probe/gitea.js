// An empty Gitea that talks to no other host.
import { writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { basicAuth, scriptClient } from '../accuracy/clients.js'
import { freePort, withServer } from '../real-server.js'

export const ADMIN = 'morgan'
export const API = '/api/v1'

const PASSWORD = 'Vq7-tide-Lm3-harbour'

export const gitea = {
  programs: { gitea: 'micromamba install -c conda-forge gitea' },
  readyPath: '/api/healthz',
  async start({ port, folder, run }) {
    writeFileSync(join(folder, 'app.ini'), settings(port, folder))
    // Containers often have no other user than root.
    const env = { GITEA_WORK_DIR: folder, GITEA_I_AM_BEING_UNSAFE_RUNNING_AS_ROOT: 'true' }
    const config = ['--config', join(folder, 'app.ini')]
    const user = ['--username', ADMIN, '--password', PASSWORD, '--email', `${ADMIN}@example.com`]
    await run('gitea', ['migrate', ...config], env)
    await run(
      'gitea',
      ['admin', 'user', 'create', '--admin', '--must-change-password=false', ...user, ...config],
      env,
    )
    run('gitea', ['web', ...config], env)
  },
}

/** Gives `work` the origin of a new Gitea, and the `Authorization` header of its administrator. */
export async function withGitea(work) {
  const port = await freePort()
  const origin = `http://127.0.0.1:${port}`
  return withServer(gitea, port, async () => {
    const { body } = await scriptClient(origin)(
      `POST ${API}/users/${ADMIN}/tokens`,
      { name: 'bench', scopes: ['all'] },
      { Authorization: basicAuth(ADMIN, PASSWORD) },
    )
    return work({ origin, authorization: `token ${body.sha1}` })
  })
}

function settings(port, folder) {
  return `
[server]
HTTP_ADDR = 127.0.0.1
HTTP_PORT = ${port}
ROOT_URL = http://127.0.0.1:${port}/
DISABLE_SSH = true
OFFLINE_MODE = true
[database]
DB_TYPE = sqlite3
PATH = ${join(folder, 'gitea.db')}
SQLITE_JOURNAL_MODE = WAL
[security]
INSTALL_LOCK = true
DISABLE_WEBHOOKS = true
[repository]
DISABLE_MIGRATIONS = true
[mirror]
ENABLED = false
[picture]
DISABLE_GRAVATAR = true
ENABLE_FEDERATED_AVATAR = false
[openid]
ENABLE_OPENID_SIGNIN = false
[actions]
ENABLED = false
[cron.update_checker]
ENABLED = false
[log]
LEVEL = Warn
`
}
