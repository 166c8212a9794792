import { TIMEOUT_FIELD } from '../../connections/fields'
import type { BackendDefinition } from '../../registry'
import { accountSettingsError, readAccount } from './azure-account'

export const definition: BackendDefinition = {
  type: 'azure',
  label: 'Azure Blob',
  description: 'A container in an Azure storage account.',
  caveat: "Tested against Azurite, Microsoft's emulator, but not against Azure itself.",
  fields: [
    { key: 'container', label: 'Container', required: true },
    { key: 'account', label: 'Storage account' },
    { key: 'account_key', label: 'Account key', kind: 'secret' },
    { key: 'sas_token', label: 'SAS token', kind: 'secret', help: 'Instead of the account key.' },
    {
      key: 'connection_string',
      label: 'Connection string',
      kind: 'secret',
      help: 'Instead of the three above.',
    },
    {
      key: 'endpoint',
      label: 'Endpoint',
      kind: 'url',
      placeholder: 'https://ACCOUNT.blob.core.windows.net',
      help: 'For Azurite: http://127.0.0.1:10000/devstoreaccount1',
      advanced: true,
    },
    TIMEOUT_FIELD,
  ],
  check: accountSettingsError,
  async open(settings) {
    const { AzureBackend } = await import('./azure-backend')
    return new AzureBackend(readAccount(settings), Number(settings.timeout))
  },
}
