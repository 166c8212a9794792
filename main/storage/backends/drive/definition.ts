import { TIMEOUT_FIELD } from '../../connections/fields'
import type { BackendDefinition } from '../../registry'
import { browserSignIn, signInSettingsError, SIGN_IN_FIELDS } from '../google/fields'

const SERVICE = { origin: 'https://www.googleapis.com', scope: 'https://www.googleapis.com/auth/drive' }
/** An id by itself, or the address of the folder in a browser. */
const FOLDER_ID = /^(?:https:.*\/folders\/)?([\w-]+)\/?(?:\?.*)?$/

export const definition: BackendDefinition = {
  type: 'drive',
  label: 'Google Drive',
  description: 'My Drive, a shared drive, or a folder in either.',
  caveat: "Written from Google's API documents, and not yet tried against the real service.",
  fields: [
    {
      key: 'folder',
      label: 'Folder',
      default: 'root',
      placeholder: 'All of My Drive',
      help: 'The link or ID of a folder or shared drive.',
    },
    ...SIGN_IN_FIELDS,
    TIMEOUT_FIELD,
  ],
  check(settings) {
    if (!FOLDER_ID.test(settings.folder ?? '')) return "Give the folder's link or ID, not its name or path."
    return signInSettingsError(settings)
  },
  signIn: browserSignIn(SERVICE.scope),
  async open(settings) {
    const [{ DriveBackend }, { GoogleApi }] = await Promise.all([
      import('./drive-backend'),
      import('../google/google-api'),
    ])
    return new DriveBackend(await GoogleApi.open(settings, SERVICE), FOLDER_ID.exec(settings.folder!)![1]!)
  },
}
