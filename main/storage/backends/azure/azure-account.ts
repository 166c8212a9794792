import type { Settings } from '../../../../shared/storage'

export interface Account {
  name: string
  container: string
  /** Without a final slash. */
  endpoint: string
  /** In base64. With neither this nor a token, requests are anonymous. */
  key?: string
  /** A query string. */
  sasToken?: string
}

/** The settings, with a connection string filling in what they leave out. */
export function readAccount(settings: Settings): Account {
  const pairs = (settings.connection_string ?? '').matchAll(/(\w+)=([^;]*)/g)
  const given = new Map([...pairs].map(([, name, value]) => [name!.toLowerCase(), value!.trim()]))
  const name = settings.account ?? given.get('accountname') ?? ''
  const suffix = given.get('endpointsuffix') ?? 'core.windows.net'
  const endpoint =
    settings.endpoint ?? given.get('blobendpoint') ?? (name && `https://${name}.blob.${suffix}`)
  const sasToken = settings.sas_token ?? given.get('sharedaccesssignature')
  return {
    name,
    container: settings.container ?? '',
    endpoint: endpoint.replace(/\/+$/, ''),
    key: (settings.account_key ?? given.get('accountkey'))?.trim(),
    // The portal offers the token by itself and at the end of a URL.
    sasToken: sasToken?.trim().replace(/^.*\?/, ''),
  }
}

export function accountSettingsError(settings: Settings): string | undefined {
  const { name, container, endpoint, key, sasToken } = readAccount(settings)
  if (!endpoint || (key && !name)) return 'Give the storage account, or a connection string that names it.'
  if (!/^https?:\/\/[^\s/]+/.test(endpoint)) return "The connection string's BlobEndpoint is not an address."
  // The endpoint is no secret, and is shown in lists and messages.
  if (endpoint.includes('?'))
    return 'The endpoint cannot have a query. Give what follows the "?" as the SAS token.'
  if (name && !/^[a-z\d]{3,24}$/.test(name))
    return 'A storage account is 3 to 24 lower-case letters and digits.'
  if (!/^\$?[a-z\d][a-z\d-]{2,62}$/.test(container)) {
    return 'A container is 3 to 63 lower-case letters, digits and hyphens.'
  }
  if (key && !/^[A-Za-z\d+/]+=*$/.test(key))
    return 'The account key should be base64, as the portal shows it.'
  if (sasToken && !/(?:^|&)sig=/.test(sasToken)) return 'The SAS token has no signature (sig=).'
  return undefined
}
