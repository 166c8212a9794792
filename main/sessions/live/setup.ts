import { networkInterfaces } from 'node:os'
import type { CaptureInfo, CaptureSetup } from '../../../shared/calls/capture'
import { forwardProxySetup, PROXY_USER, reverseProxySetup, withPassword } from '../../../shared/client-setup'
import { isEveryInterface, listeningUrl } from '../../../shared/hosts'
import { findBrowser } from '../../capture/browser'
import { certificateOf, openAuthority } from '../../capture/proxy/authority'
import type { Credentials } from './control'

/** Interfaces of containers, virtual machines and VPNs, which a phone is least likely to reach. */
const VIRTUAL_INTERFACE = /^(?:docker|br-|bridge|veth|virbr|vmnet|vbox|vmware|virtualbox|u?tun|tap|wg)/i

/** How to send traffic through a capture's proxy. */
export async function setupOf(
  home: string,
  capture: CaptureInfo,
  credentials?: Credentials,
): Promise<CaptureSetup> {
  const { url, settings } = capture
  const phone = credentials && {
    user: PROXY_USER,
    password: credentials.password,
    pageUrls: networkUrls(capture).map((each) => each + credentials.setupPath),
  }
  if (settings.target)
    return { clients: reverseProxySetup(url, phone?.password), canOpenBrowser: false, phone }
  const authority = await openAuthority(home)
  const { certificateFile, bundleFile } = authority
  const isWindows = process.platform === 'win32'
  return {
    clients: forwardProxySetup({
      url: withPassword(url, phone?.password),
      certificateFile,
      bundleFile,
      isWindows,
    }),
    certificateFile,
    canOpenBrowser: findBrowser() !== undefined,
    phone: phone && { ...phone, fingerprint: (await certificateOf(authority)).fingerprint256 },
  }
}

/** Where other devices reach the proxy, the likeliest first. */
function networkUrls({ url, settings: { address = '' } }: CaptureInfo): string[] {
  if (!isEveryInterface(address)) return [url]
  return Object.entries(networkInterfaces())
    .sort(([a], [b]) => Number(VIRTUAL_INTERFACE.test(a)) - Number(VIRTUAL_INTERFACE.test(b)))
    .flatMap(([, addresses = []]) =>
      addresses.filter(({ family, internal }) => family === 'IPv4' && !internal),
    )
    .map((each) => listeningUrl(each.address, Number(new URL(url).port || 80)))
}
