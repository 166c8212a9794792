// The page that a QR code leads a phone to. The proxy serves it itself, with nothing from elsewhere.
import type { X509Certificate } from 'node:crypto'
import type { IncomingMessage, ServerResponse } from 'node:http'
import { PASSWORD_HEADER, PROXY_USER } from '../../../shared/client-setup'
import { Html, markup } from '../../base/html'

interface Setup {
  password: string
  /** That of a forward proxy's authority. A reverse proxy has none. */
  certificate: X509Certificate | undefined
  /** Lets a browser through a reverse proxy. */
  cookie: string
}

/** The address is a secret, so no cache keeps it and no other site is told of it. */
const PRIVATE = {
  'Cache-Control': 'no-store',
  'Referrer-Policy': 'no-referrer',
  'X-Content-Type-Options': 'nosniff',
  'Content-Security-Policy':
    "default-src 'none'; style-src 'unsafe-inline'; img-src data:; frame-ancestors 'none'",
}

const STYLE = new Html(`
  :root { color-scheme: light dark; --line: #8884; }
  body { max-width: 34rem; margin: 0 auto; padding: 8px 20px 32px; font: 16px/1.5 system-ui, sans-serif; }
  h1 { font-size: 1.5rem; margin-bottom: .5rem; }
  dl { display: grid; grid-template-columns: auto 1fr; gap: 6px 20px; }
  dl, details { margin: 12px 0; padding: 12px 16px; border: 1px solid var(--line); border-radius: 10px; }
  dd { margin: 0; }
  dd, code { font-family: ui-monospace, monospace; overflow-wrap: anywhere; -webkit-user-select: all; user-select: all; }
  summary { font-weight: 600; }
  ol { padding-left: 20px; }
  li { margin: 10px 0; }
  small { display: block; margin: 12px 0; opacity: .8; }
  .button { display: block; margin: 8px 0; padding: 10px; border-radius: 8px; background: #0b7194; color: #fff;
    font-weight: 600; text-align: center; text-decoration: none; }`)

export function sendSetup(
  request: IncomingMessage,
  response: ServerResponse,
  file: string,
  setup: Setup,
): void {
  const { certificate, cookie } = setup
  if (certificate && /^wharf-ca\.(?:pem|crt)$/.test(file)) {
    // iOS offers to install what Safari shows. Android installs only what has been saved.
    const disposition = file.endsWith('.crt') ? `attachment; filename="${file}"` : 'inline'
    const type = { 'Content-Type': 'application/x-x509-ca-cert', 'Content-Disposition': disposition }
    return void response.writeHead(200, { ...PRIVATE, ...type }).end(certificate.toString())
  }
  const page = markup`<!doctype html><html lang="en"><meta charset="utf-8">
    <meta name="viewport" content="width=device-width, initial-scale=1"><link rel="icon" href="data:,">
    <title>Set up this device for Wharf</title><style>${STYLE}</style>
    <main><h1>Record this device</h1>
    ${certificate ? forwardSteps(request, setup.password, certificate) : reverseSteps(request, setup.password)}</main>`
  const headers = {
    ...PRIVATE,
    'Content-Type': 'text/html; charset=utf-8',
    ...(!certificate && { 'Set-Cookie': cookie }),
  }
  response.writeHead(200, headers).end(Buffer.from(page.text))
}

/** Where this device has reached the proxy, which holds behind a forwarded port too. */
function addressOf({ headers: { host = '' } }: IncomingMessage): { server: string; port: string } {
  const [, server = '', port = '80'] = /^(.*?)(?::(\d+))?$/.exec(host) ?? []
  return { server, port }
}

function forwardSteps(request: IncomingMessage, password: string, { fingerprint256 }: X509Certificate): Html {
  const { server, port } = addressOf(request)
  const isAndroid = /Android/.test(request.headers['user-agent'] ?? '')
  return markup`
    <p>Trust Wharf’s certificate, then give your Wi-Fi network this proxy.</p>
    <dl><dt>Server<dd>${server}<dt>Port<dd>${port}<dt>User name<dd>${PROXY_USER}<dt>Password<dd>${password}</dl>
    <details ${!isAndroid && 'open'}><summary>iPhone and iPad</summary><ol>
      <li>In Safari, download the certificate and choose Allow.
        <a class="button" href="wharf-ca.pem">Download for iOS</a>
      <li>In Settings, open <b>General › VPN &amp; Device Management</b>, and install “Wharf capture authority”.
      <li>Under <b>General › About › Certificate Trust Settings</b>, turn on full trust for it.
      <li>Under <b>Wi-Fi › your network › Configure Proxy</b>, choose Manual, turn on Authentication, and enter the values above.
    </ol></details>
    <details ${isAndroid && 'open'}><summary>Android</summary><ol>
      <li>Save the certificate. <a class="button" href="wharf-ca.crt">Download for Android</a>
      <li>In Settings, search for <b>CA certificate</b>, choose it, and pick the file.
      <li>Edit your Wi-Fi network, set <b>Proxy</b> to Manual, and enter the server and port.
      <li>Chrome then asks for the user name and password.
    </ol><small>Android’s settings have no field for a proxy’s password, so an app must send it itself. An app also
      trusts this certificate only if its network security configuration allows user certificates.</small></details>
    <small>Before you trust the certificate, check that its SHA-256 fingerprint is the one on your computer’s screen:
      <code>${fingerprint256}</code></small>
    <small>When you are done, turn the proxy off and remove the certificate.</small>`
}

function reverseSteps(request: IncomingMessage, password: string): Html {
  const { server, port } = addressOf(request)
  return markup`
    <p>This browser can use the proxy until the capture stops. No certificate is needed.</p>
    <a class="button" href="/">Open the API</a>
    <p>An app must use this address in place of the API’s, and send the header with each request.</p>
    <dl><dt>Address<dd>http://${server}:${port}<dt>Header<dd>${PASSWORD_HEADER}<dt>Value<dd>${password}</dl>
    <small>The address is plain HTTP, which iOS and Android apps must be built to allow.</small>`
}
