import { createCipheriv, createDecipheriv, randomBytes } from 'node:crypto'
import { mkdirSync, readFileSync, rmSync } from 'node:fs'
import { join } from 'node:path'
import { WharfError } from '../../../shared/errors'
import type { SecretProtection, Settings } from '../../../shared/storage'
import { writeFile } from '../backends/local/local-write'
import { errorAt } from '../errors'
import { systemKeychain, type Keychain } from './keychain'

const FORMAT = 1
const CIPHER = 'aes-256-gcm'

type SecretFile = { format: number } & (
  | { protection: 'file'; values: Settings }
  | { protection: 'keychain'; nonce: string; tag: string; encrypted: string }
)

/**
 * Sets of secrets, each in a file that only the user can read. Where there is a keychain the file is
 * encrypted and the keychain holds its key, since some keychains take nothing as long as a private key.
 */
export class SecretStore {
  readonly folder: string
  readonly #keychain: Keychain

  constructor(home: string, keychain: Keychain = systemKeychain) {
    this.folder = join(home, 'secrets')
    this.#keychain = keychain
  }

  /** How a secret saved now would be protected. */
  protection(): Promise<SecretProtection> {
    return this.#keychain.get('availability').then(
      () => 'keychain',
      () => 'file',
    )
  }

  /** `id` becomes a file name. */
  async save(id: string, values: Settings): Promise<SecretProtection> {
    const key = await this.#keyFor(id).catch(() => undefined)
    const file: SecretFile = key ? encrypt(values, key) : { format: FORMAT, protection: 'file', values }
    const path = this.#pathOf(id)
    try {
      mkdirSync(this.folder, { recursive: true, mode: 0o700 })
      await writeFile(id, path, Buffer.from(JSON.stringify(file)), { mode: 0o600, touch: () => {} })
    } catch (thrown) {
      throw errorAt(path, thrown)
    }
    return file.protection
  }

  async load(id: string): Promise<Settings> {
    const file = this.#read(id)
    if (file?.format !== FORMAT) throw unreadable(`${this.#pathOf(id)} is missing or damaged`)
    if (file.protection === 'file') return file.values
    const key = await this.#keychain.get(id).catch(() => {
      throw unreadable('the system keychain is locked or cannot be reached')
    })
    try {
      const decipher = createDecipheriv(
        CIPHER,
        Buffer.from(key ?? '', 'base64'),
        Buffer.from(file.nonce, 'base64'),
      )
      decipher.setAuthTag(Buffer.from(file.tag, 'base64'))
      return JSON.parse(decipher.update(file.encrypted, 'base64', 'utf8') + decipher.final('utf8'))
    } catch {
      throw unreadable('the system keychain no longer holds their key')
    }
  }

  async remove(id: string): Promise<void> {
    const hadKey = this.#read(id)?.protection === 'keychain'
    rmSync(this.#pathOf(id), { force: true })
    // If the keychain is locked the key stays in it, which is harmless once the secrets are gone.
    if (hadKey) await this.#keychain.remove(id).catch(() => {})
  }

  async #keyFor(id: string): Promise<Buffer> {
    const known = await this.#keychain.get(id)
    if (known) return Buffer.from(known, 'base64')
    const key = randomBytes(32)
    await this.#keychain.set(id, key.toString('base64'))
    return key
  }

  #read(id: string): SecretFile | undefined {
    try {
      return JSON.parse(readFileSync(this.#pathOf(id), 'utf8'))
    } catch {
      // The parser's message would quote the secrets.
      return undefined
    }
  }

  #pathOf(id: string): string {
    return join(this.folder, `${id}.json`)
  }
}

function encrypt(values: Settings, key: Buffer): SecretFile {
  const nonce = randomBytes(12)
  const cipher = createCipheriv(CIPHER, key, nonce)
  const encrypted = Buffer.concat([cipher.update(JSON.stringify(values)), cipher.final()]).toString('base64')
  const tag = cipher.getAuthTag().toString('base64')
  return { format: FORMAT, protection: 'keychain', nonce: nonce.toString('base64'), tag, encrypted }
}

function unreadable(cause: string): WharfError {
  return new WharfError('denied', `the saved secrets cannot be read, because ${cause}`)
}
