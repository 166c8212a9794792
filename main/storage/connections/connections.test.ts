import * as fs from 'node:fs'
import { join } from 'node:path'
import { expect, it, onTestFinished } from 'vitest'
import { tempFolder } from '../../testing/temp'
import { MemoryBackend } from '../backends/memory/memory-backend'
import { awsProfiles } from '../backends/s3/aws-profiles'
import { openFolder, writeLocation } from '../locations'
import { registerBackend, unregisterBackend } from '../registry'
import { Connections } from './connections'
import type { Keychain } from './keychain'
import { SecretStore } from './secret-store'

const SECRET = 'very-secret-value'
const bucket = { name: 'b', type: 's3', settings: { access_key_id: 'id', secret_access_key: SECRET } }

function keychainIn(items: Map<string, string>, isOpen = () => true): Keychain {
  const unlocked = async () => (isOpen() ? items : Promise.reject(new Error('locked')))
  return {
    get: async (account) => (await unlocked()).get(account),
    set: async (account, text) => void (await unlocked()).set(account, text),
    remove: async (account) => void (await unlocked()).delete(account),
  }
}

function filesHolding(home: string, text: string) {
  const paths = fs.readdirSync(home, { recursive: true, encoding: 'utf8' }).map((path) => join(home, path))
  return paths.filter((path) => fs.statSync(path).isFile() && fs.readFileSync(path).includes(text))
}

it('encrypts secrets where there is a keychain, and says when it is locked', async () => {
  const [home, items] = [tempFolder(), new Map()]
  let isOpen = true
  const connections = new Connections(
    home,
    new SecretStore(
      home,
      keychainIn(items, () => isOpen),
    ),
  )
  expect(await connections.save(bucket)).toBe('keychain')
  expect([filesHolding(home, SECRET), await connections.load('b')]).toEqual([[], bucket])
  isOpen = false
  await expect(connections.load('b')).rejects.toThrow('keychain is locked')
  isOpen = true
  await connections.remove('b')
  expect([items.size, fs.readdirSync(join(home, 'secrets'))]).toEqual([0, []])
})

it('otherwise keeps them in one private file, and never lists them', async () => {
  const home = tempFolder()
  const connections = new Connections(
    home,
    new SecretStore(
      home,
      keychainIn(new Map(), () => false),
    ),
  )
  expect(await connections.save(bucket)).toBe('file')
  await connections.update('b', { region: 'eu-west-1' })
  expect(filesHolding(home, SECRET).map((path) => fs.statSync(path).mode & 0o777)).toEqual([0o600])
  expect(connections.list()).toEqual([
    {
      name: 'b',
      type: 's3',
      settings: { access_key_id: 'id', region: 'eu-west-1' },
      secretKeys: ['secret_access_key'],
    },
  ])
  await connections.update('b', { access_key_id: '', secret_access_key: '' })
  expect(filesHolding(home, SECRET)).toEqual([])
})

it.for([
  ['a:b', 'local', { root: '/' }, 'letters, digits'],
  ['a', 'ftp', {}, 'no storage type "ftp"'],
  ['a', 'memory', {}, 'cannot be saved'],
  ['a', 's3', { endpont: 'x' }, 'no setting "endpont"'],
  ['a', 's3', { endpoint: 'ftp://x' }, 'http or https'],
  ['a', 's3', { path_style: 'perhaps' }, 'true or false'],
  ['a', 's3', { access_key_id: 'x' }, 'Give both'],
  ['a', 'sftp', { user: 'u' }, 'Host (host) is needed'],
  ['a', 'sftp', { host: 'h', user: 'u', port: '70000' }, 'from 1 to 65535'],
  ['a', 'multi', { targets: 'x:' }, 'at least two'],
] as const)('refuses %s of type %s with %j', async ([name, type, settings, message]) => {
  await expect(new Connections(tempFolder()).save({ name, type, settings })).rejects.toThrow(message)
})

it('refuses a connection that contains itself', async () => {
  const home = tempFolder()
  await new Connections(home).save({ name: 'loop', type: 'multi', settings: { targets: `${home},loop:` } })
  await expect(openFolder('loop:', { home })).rejects.toThrow('leads back to itself')
})

it('opens a backend that outside code has registered', async () => {
  const [home, backend] = [tempFolder(), new MemoryBackend()]
  registerBackend({
    type: 'own',
    label: 'Own',
    description: '',
    scheme: 'own',
    fields: [],
    open: () => backend,
  })
  onTestFinished(() => void unregisterBackend('own'))
  await new Connections(home).save({ name: 'mine', type: 'own', settings: {} })
  await writeLocation('mine:a/b', 'text', { home })
  expect(await (await openFolder('own://a')).stat('b')).toMatchObject({ size: 4 })
})

it('finds AWS profiles in both files', () => {
  const [config, credentials] = [join(tempFolder(), 'config'), join(tempFolder(), 'credentials')]
  fs.writeFileSync(
    config,
    '\ufeff[default]\r\nregion = eu-west-1\r\n[sso-session x]\r\nregion = no\r\n[profile r2]\r\nendpoint_url=https://r2.test',
  )
  fs.writeFileSync(credentials, '[r2]\naws_secret_access_key = s\n[work]\n')
  expect(awsProfiles({ AWS_CONFIG_FILE: config, AWS_SHARED_CREDENTIALS_FILE: credentials })).toEqual([
    { name: 'default', region: 'eu-west-1' },
    { name: 'r2', endpoint: 'https://r2.test' },
    { name: 'work' },
  ])
})
