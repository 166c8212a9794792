// Commands that send a client's traffic through a proxy, ready to paste.
import { powerShellWord, shellWord } from './quoting'

/** Clients insist on a user name, though the proxy checks only the password. */
export const PROXY_USER = 'wharf'
/** Where a reverse proxy takes its password, since `Authorization` is the API's. */
export const PASSWORD_HEADER = 'Wharf-Password'

export interface ClientSetup {
  client: 'curl' | 'Node' | 'Python'
  text: string
  note?: string
}

export interface ForwardSetup {
  url: string
  certificateFile: string
  bundleFile: string
  isWindows: boolean
}

/** A proxy's address as clients take it, with the password if there is one. */
export function withPassword(url: string, password: string | undefined): string {
  if (!password) return url
  // Some of what `encodeURIComponent` leaves would need quoting in a shell.
  const escaped = password.replace(/[^\w.-]/g, (mark) => `%${mark.charCodeAt(0).toString(16)}`)
  return url.replace('//', `//${PROXY_USER}:${escaped}@`)
}

export function reverseProxySetup(url: string, password?: string): ClientSetup[] {
  if (password) {
    const headers = JSON.stringify({ [PASSWORD_HEADER]: password })
    return [
      { client: 'curl', text: `curl -H ${shellWord(`${PASSWORD_HEADER}: ${password}`)} ${url}/` },
      { client: 'Node', text: `await fetch('${url}/', { headers: ${headers} })` },
      { client: 'Python', text: `requests.get("${url}/", headers=${headers})` },
    ]
  }
  return [
    { client: 'curl', text: `curl ${url}/` },
    { client: 'Node', text: `await fetch('${url}/')` },
    { client: 'Python', text: `requests.get("${url}/")` },
  ]
}

/** What most HTTP clients and their runtimes read from the environment. */
export function proxyEnvironment({
  url,
  certificateFile,
  bundleFile,
  isWindows,
}: ForwardSetup): Record<string, string> {
  const bundleNames = [
    'SSL_CERT_FILE',
    'REQUESTS_CA_BUNDLE',
    'CURL_CA_BUNDLE',
    'GIT_SSL_CAINFO',
    'AWS_CA_BUNDLE',
  ]
  return {
    HTTP_PROXY: url,
    HTTPS_PROXY: url,
    NO_PROXY: '',
    ...(!isWindows && { http_proxy: url, https_proxy: url, no_proxy: '' }),
    NODE_USE_ENV_PROXY: '1',
    NODE_EXTRA_CA_CERTS: certificateFile,
    ...Object.fromEntries(bundleNames.map((name) => [name, bundleFile])),
  }
}

export function forwardProxySetup({
  url,
  certificateFile,
  bundleFile,
  isWindows,
}: ForwardSetup): ClientSetup[] {
  // Clients differ in which case they read. Windows does not tell the two apart.
  const proxy = { http_proxy: url, https_proxy: url, no_proxy: '', ...(!isWindows && { NO_PROXY: '' }) }
  const withVariables = (variables: Record<string, string>, command: string): string => {
    const entries = Object.entries({ ...proxy, ...variables })
    return isWindows
      ? [...entries.map(([name, value]) => `$env:${name} = ${powerShellWord(value)}`), command].join('\n')
      : [...entries.map(([name, value]) => `${name}=${shellWord(value)}`), command].join(' \\\n')
  }
  const curl = isWindows
    ? `curl.exe --proxy ${url} --ssl-no-revoke --cacert ${powerShellWord(bundleFile)}`
    : `curl --proxy ${url} --noproxy '' --cacert ${shellWord(bundleFile)}`
  return [
    { client: 'curl', text: `${curl} https://api.example.com/` },
    {
      client: 'Node',
      text: withVariables({ NODE_USE_ENV_PROXY: '1', NODE_EXTRA_CA_CERTS: certificateFile }, 'node app.js'),
      note: 'Node reads the proxy from these since versions 22.21 and 24.5. On older ones, your HTTP library has to.',
    },
    {
      client: 'Python',
      text: withVariables(
        { REQUESTS_CA_BUNDLE: bundleFile, SSL_CERT_FILE: bundleFile },
        `${isWindows ? 'python' : 'python3'} app.py`,
      ),
      note: 'For requests, httpx and urllib.',
    },
  ]
}
