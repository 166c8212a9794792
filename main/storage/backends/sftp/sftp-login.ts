import { readFileSync } from 'node:fs'
import ssh2, { type ConnectConfig } from 'ssh2'
import { WharfError } from '../../../../shared/errors'
import type { Settings } from '../../../../shared/storage'
import { reasonOf } from '../../errors'
import { textOf } from '../../layers/text'
import { checkKnownHosts, fingerprintOf, knownHostsPath } from './host-keys'

export function credentialsOf({ user, password, key_file, passphrase, agent }: Settings): ConnectConfig {
  if (password || key_file) {
    const privateKey = key_file ? readPrivateKey(key_file, passphrase) : undefined
    return { username: user, password, tryKeyboard: Boolean(password), privateKey, passphrase, agent }
  }
  const socket = agent ?? process.env.SSH_AUTH_SOCK ?? (process.platform === 'win32' ? 'pageant' : undefined)
  if (!socket) throw new WharfError('denied', 'it has no password or key, and no SSH agent is running')
  return { username: user, agent: socket }
}

/** Why the host key must be rejected, if so. An unknown key is trusted on first use. */
export function hostKeyError({ host, port, host_key }: Settings, key: Buffer): WharfError | undefined {
  const offered = fingerprintOf(key)
  const isChanged = host_key
    ? host_key.replace(/=$/, '') !== offered
    : checkKnownHosts(host!, Number(port), key) === 'changed'
  if (!isChanged) return undefined
  return new WharfError(
    'denied',
    `the host key of ${host} has changed: it is ${offered}, not ${host_key ?? `the one in ${knownHostsPath()}`}. ` +
      "Someone may be posing as the server. If its key was really replaced, set the connection's host_key to the new one",
  )
}

function readPrivateKey(path: string, passphrase: string | undefined): Buffer {
  let text: string
  try {
    text = textOf(readFileSync(path))
  } catch (thrown) {
    throw new WharfError('denied', `the private key ${path} cannot be read: ${reasonOf(thrown).message}`)
  }
  const key = Buffer.from(text.trim().replace(/\r\n?/g, '\n'))
  const parsed = ssh2.utils.parseKey(key, passphrase)
  if (parsed instanceof Error)
    throw new WharfError('denied', `the private key ${path} cannot be used: ${parsed.message}`)
  if (!parsed.isPrivateKey())
    throw new WharfError('denied', `${path} is a public key; choose the private one`)
  return key
}
