// Electron's main process under `npm run dev`: the real desktop app, whose page then comes from the dev server.
import { createRequire } from 'node:module'
import { app, BrowserWindow, protocol, session } from 'electron'
import type { WindowEvent } from '../../shared/bridge'
import { packagePath } from '../base/paths'
import { APP_URL, NETWORK_URLS } from '../desktop/session'

const devServer = new URL(process.env.WHARF_DEV_URL!)
const scheme = new URL(APP_URL).protocol.slice(0, -1)

async function fetchSource({ url, headers }: Request): Promise<Response> {
  const { pathname, search } = new URL(url)
  const address = pathname === '/' ? devServer.href : devServer.origin + pathname + search
  // Vite tells a stylesheet that is linked from one that is imported by this header.
  const answer = await fetch(address, { headers: { accept: headers.get('accept') ?? '*/*' } })
  return new Response(await answer.arrayBuffer(), answer)
}

function restartEngine(): void {
  const event: WindowEvent = { name: 'host:engineStatus', payload: { state: 'restarting' } }
  for (const { webContents } of BrowserWindow.getAllWindows()) {
    webContents.send('event', event)
    void webContents.executeJavaScript("wharf.call('desktop:restartEngine')")
  }
}

// By now the app has set up its session, and it has yet to load the page.
app.once('browser-window-created', () => {
  protocol.unhandle(scheme)
  protocol.handle(scheme, fetchSource)
  session.defaultSession.webRequest.onBeforeRequest({ urls: NETWORK_URLS }, ({ url }, answer) =>
    answer({ cancel: !url.startsWith(`ws://${devServer.host}/`) }),
  )
  process.send!('started')
})
process.on('message', restartEngine)
process.on('disconnect', () => app.exit())

createRequire(__filename)(packagePath('dist/node/desktop.cjs'))
