import { protocol, session } from 'electron'
import { readRendererFile } from '../base/renderer-files'

const SCHEME = 'wharf'
export const APP_URL = `${SCHEME}://app/`
export const NETWORK_URLS = ['http://*/*', 'https://*/*', 'ws://*/*', 'wss://*/*']

/** Must run before the app is ready. */
export function registerAppScheme(): void {
  protocol.registerSchemesAsPrivileged([
    { scheme: SCHEME, privileges: { standard: true, secure: true, supportFetchAPI: true } },
  ])
}

/** Serves the interface from Wharf's own scheme, and cuts the window off from everything else. */
export function prepareSession(): void {
  protocol.handle(SCHEME, async ({ url }) => {
    const file = await readRendererFile(new URL(url).pathname.slice(1) || 'index.html')
    return file ? new Response(file.content, { headers: file.headers }) : new Response(null, { status: 404 })
  })

  const { defaultSession } = session
  const isAllowed = (permission: string): boolean => permission === 'clipboard-sanitized-write'
  defaultSession.setPermissionRequestHandler((_contents, permission, answer) => answer(isAllowed(permission)))
  defaultSession.setPermissionCheckHandler((_contents, permission) => isAllowed(permission))
  // Chromium would download dictionaries for the spell checker.
  defaultSession.setSpellCheckerEnabled(false)
  defaultSession.setSpellCheckerLanguages([])
  defaultSession.webRequest.onBeforeRequest({ urls: NETWORK_URLS }, (_request, answer) =>
    answer({ cancel: true }),
  )
}
