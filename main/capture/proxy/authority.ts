import { createHash, createPrivateKey, randomUUID, X509Certificate } from 'node:crypto'
import { existsSync } from 'node:fs'
import { mkdir, readFile, rename, rm, writeFile } from 'node:fs/promises'
import { join } from 'node:path'
import { rootCertificates } from 'node:tls'
import { toWharfError, WharfError } from '../../../shared/errors'
import { wharfHome } from '../../base/paths'
import type { Identity } from './identity'

/** The certificate authority that the forward proxy uses to decrypt HTTPS. Clients must be configured to trust it. */
export interface Authority {
  certificateFile: string
  /** The same certificate with the public ones, for clients that take a single file. */
  bundleFile: string
  /** The SHA-256 of its public key, in base64. */
  keyHash: string
  identityFor(hostname: string): Promise<Identity>
}

const KEY_FILE = 'authority.key'
const CERTIFICATE_FILE = 'wharf-ca.pem'
const BUNDLE_FILE = 'ca-bundle.pem'

/** Opens the user's own authority, and makes it on first use. */
export async function openAuthority(home: string = wharfHome()): Promise<Authority> {
  const folder = join(home, 'certificates')
  if (!existsSync(folder)) await createAuthority(folder)
  const { identity, certificate } = await readAuthority(folder)
  const publicKey = certificate.publicKey.export({ type: 'spki', format: 'der' })
  return {
    certificateFile: join(folder, CERTIFICATE_FILE),
    bundleFile: join(folder, BUNDLE_FILE),
    keyHash: createHash('sha256').update(publicKey).digest('base64'),
    identityFor: async (hostname) => (await import('./certificates')).createHostIdentity(identity, hostname),
  }
}

export async function certificateOf({ certificateFile }: Authority): Promise<X509Certificate> {
  return new X509Certificate(await readFile(certificateFile))
}

/** The folder appears whole, so that two processes that start at once agree on one authority. */
async function createAuthority(folder: string): Promise<void> {
  const { key, cert } = await (await import('./certificates')).createAuthorityIdentity()
  const draft = `${folder}-${randomUUID()}`
  try {
    await mkdir(draft, { recursive: true, mode: 0o700 })
    await writeFile(join(draft, KEY_FILE), key, { mode: 0o600 })
    await writeFile(join(draft, CERTIFICATE_FILE), cert)
    await writeFile(join(draft, BUNDLE_FILE), `${cert}${rootCertificates.join('\n')}\n`)
    await rename(draft, folder)
  } catch (thrown) {
    await rm(draft, { recursive: true, force: true })
    if (!existsSync(folder)) throw toWharfError(thrown, folder)
  }
}

async function readAuthority(folder: string): Promise<{ identity: Identity; certificate: X509Certificate }> {
  try {
    const key = await readFile(join(folder, KEY_FILE), 'utf8')
    const cert = await readFile(join(folder, CERTIFICATE_FILE), 'utf8')
    const certificate = new X509Certificate(cert)
    if (!certificate.checkPrivateKey(createPrivateKey(key)))
      throw new Error('its key does not fit its certificate')
    if (Date.parse(certificate.validTo) < Date.now()) throw new Error('it has expired')
    return { identity: { key, cert }, certificate }
  } catch (thrown) {
    const cause = toWharfError(thrown).message
    throw new WharfError(
      'corrupt',
      `The certificate authority in ${folder} cannot be used (${cause}). Delete that folder to get a new one.`,
    )
  }
}
