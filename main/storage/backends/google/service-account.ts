import { createPrivateKey, sign, type KeyObject } from 'node:crypto'
import { readFile, stat } from 'node:fs/promises'
import { toWharfError, WharfError } from '../../../../shared/errors'
import { textOf } from '../../layers/text'

const MAX_FILE_BYTES = 100_000
const ASSERTION_SECONDS = 3600

export interface ServiceAccount {
  email: string
  key: KeyObject
  keyId?: string
}

/** Errors never quote the file, which holds a private key. */
export async function readServiceAccount(path: string): Promise<ServiceAccount> {
  const wrong = (fault: string): WharfError => new WharfError('bad-input', `${path} ${fault}`)
  const file = await readJson(path)
  if (!file) throw wrong('is not the JSON key of a service account: it is not valid JSON, or is too large')
  if (file.installed || file.web) throw wrong('describes an OAuth client: give its ID and secret instead')
  const { client_email: email, private_key: pem, private_key_id: keyId } = file
  if (!email || !pem)
    throw wrong('is not the key of a service account: it needs client_email and private_key')
  try {
    return { email: String(email), key: createPrivateKey(String(pem)), keyId: keyId?.toString() }
  } catch {
    throw wrong('has a private_key that cannot be read')
  }
}

/** The JSON Web Token that a service account exchanges for an access token. */
export function assertionOf(account: ServiceAccount, scope: string, tokenUrl: string): string {
  const iat = Math.floor(Date.now() / 1000)
  const header = { alg: 'RS256', typ: 'JWT', kid: account.keyId }
  const claims = { iss: account.email, scope, aud: tokenUrl, iat, exp: iat + ASSERTION_SECONDS }
  const signed = [header, claims]
    .map((part) => Buffer.from(JSON.stringify(part)).toString('base64url'))
    .join('.')
  return `${signed}.${signAs(account, signed).toString('base64url')}`
}

export function signAs({ key }: ServiceAccount, text: string): Buffer {
  return sign('RSA-SHA256', Buffer.from(text), key)
}

async function readJson(path: string): Promise<Record<string, unknown> | undefined> {
  try {
    if ((await stat(path)).size > MAX_FILE_BYTES) return undefined
    return JSON.parse(textOf(await readFile(path)).trim())
  } catch (thrown) {
    if (thrown instanceof SyntaxError) return undefined
    throw toWharfError(thrown, path)
  }
}
