import type { CaptureInfo, CaptureSetup } from '../../../shared/calls/capture'
import { forwardProxySetup, reverseProxySetup } from '../../../shared/client-setup'
import { findBrowser } from '../../capture/browser'
import { openAuthority } from '../../capture/proxy/authority'

/** How to send traffic through a capture's proxy. */
export async function setupOf(home: string, { url, settings }: CaptureInfo): Promise<CaptureSetup> {
  if (settings.target) return { clients: reverseProxySetup(url), canOpenBrowser: false }
  const { certificateFile, bundleFile } = await openAuthority(home)
  return {
    clients: forwardProxySetup({ url, certificateFile, bundleFile, isWindows: process.platform === 'win32' }),
    certificateFile,
    canOpenBrowser: findBrowser() !== undefined,
  }
}
