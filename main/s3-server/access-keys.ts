import { randomBytes } from 'node:crypto'
import { WharfError } from '../../shared/errors'
import type { Keys } from './auth/signature'

/** An access key is part of a header, in which `/`, `,` and spaces are separators. */
const ACCESS_KEY = /^[\w.@+-]{1,128}$/
const SECRET_KEY = /^[!-~]{1,256}$/

/** As long as Amazon's, since some clients check. */
export function randomKeys(): Keys {
  return {
    accessKey: `WHRF${randomBytes(8).toString('hex').toUpperCase()}`,
    secretKey: randomBytes(20).toString('hex'),
  }
}

/** The keys that were given, with random ones for those that were not. */
export function chooseKeys(given: Partial<Keys>): Keys {
  const random = randomKeys()
  const { accessKey = random.accessKey, secretKey = random.secretKey } = given
  if (!ACCESS_KEY.test(accessKey)) {
    throw new WharfError('usage', 'An access key is 1 to 128 letters, digits or any of _ . @ + -')
  }
  if (!SECRET_KEY.test(secretKey)) {
    throw new WharfError('usage', 'A secret key is 1 to 256 ASCII characters, without spaces.')
  }
  return { accessKey, secretKey }
}
