import { TIMEOUT_FIELD } from '../../connections/fields'
import type { BackendDefinition } from '../../registry'
import { browserSignIn, signInSettingsError, SIGN_IN_FIELDS } from '../google/fields'

const SERVICE = {
  origin: 'https://storage.googleapis.com',
  // `read_write` is not enough to change an object's metadata.
  scope: 'https://www.googleapis.com/auth/devstorage.full_control',
}

export const definition: BackendDefinition = {
  type: 'gcs',
  label: 'Google Cloud Storage',
  description: 'A bucket in Google Cloud.',
  caveat: "Written from Google's API documents, and not yet tried against the real service.",
  fields: [
    { key: 'bucket', label: 'Bucket', required: true },
    ...SIGN_IN_FIELDS,
    {
      key: 'anonymous',
      label: 'Send no credentials',
      kind: 'flag',
      help: 'For public buckets.',
      advanced: true,
    },
    TIMEOUT_FIELD,
  ],
  check(settings) {
    if (!/^[a-z\d][a-z\d_.-]{2,221}$/.test(settings.bucket ?? '')) {
      return 'Give the bucket\'s bare name: lower-case letters, digits, "-", "_" and ".".'
    }
    return settings.anonymous === 'true' ? undefined : signInSettingsError(settings)
  },
  signIn: browserSignIn(SERVICE.scope),
  async open(settings) {
    const [{ GcsBackend }, { GoogleApi }] = await Promise.all([
      import('./gcs-backend'),
      import('../google/google-api'),
    ])
    return new GcsBackend(await GoogleApi.open(settings, SERVICE), settings.bucket!)
  },
}
