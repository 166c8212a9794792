import type { Field, Settings } from '../../../../shared/storage'
import type { BackendDefinition } from '../../registry'

/** The two ways to sign in to Google, which Cloud Storage and Drive share. */
export const SIGN_IN_FIELDS: Field[] = [
  {
    key: 'service_account_file',
    label: 'Service account file',
    kind: 'file',
    help: 'Its JSON key. Or give an OAuth client instead, and sign in with your browser.',
  },
  {
    key: 'client_id',
    label: 'OAuth client ID',
    help: 'Your own, of the type “Desktop app”.',
  },
  { key: 'client_secret', label: 'OAuth client secret', kind: 'secret' },
  {
    key: 'refresh_token',
    label: 'Refresh token',
    kind: 'secret',
    help: 'Filled in when you sign in.',
    advanced: true,
  },
  {
    key: 'endpoint',
    label: 'Endpoint',
    kind: 'url',
    help: 'An emulator that stands in for Google, sign-in included.',
    advanced: true,
  },
]

export function signInSettingsError({
  service_account_file,
  client_id,
  client_secret,
}: Settings): string | undefined {
  if (Boolean(service_account_file) === Boolean(client_id)) {
    return 'Give either a service account file or an OAuth client ID.'
  }
  return client_id && !client_secret ? "Give the OAuth client's secret too." : undefined
}

export function browserSignIn(scope: string): BackendDefinition['signIn'] {
  return async (settings, context) => {
    if (!settings.client_id) return undefined
    const { signInWithBrowser } = await import('./browser-sign-in')
    return signInWithBrowser(settings, scope, context)
  }
}
