import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { existsSync, mkdtempSync } from 'node:fs'
import { rm } from 'node:fs/promises'
import { tmpdir } from 'node:os'
import { delimiter, join } from 'node:path'
import { toWharfError, WharfError } from '../../shared/errors'

export interface OpenBrowser {
  /** Resolves when the browser has ended and its profile is gone. */
  closed: Promise<void>
  close(): Promise<void>
}

const MAC_APPS = ['Google Chrome', 'Chromium', 'Microsoft Edge', 'Brave Browser']
const WINDOWS_PROGRAMS = [
  'Google/Chrome/Application/chrome.exe',
  'Chromium/Application/chrome.exe',
  'Microsoft/Edge/Application/msedge.exe',
  'BraveSoftware/Brave-Browser/Application/brave.exe',
]
const COMMANDS = [
  'google-chrome',
  'google-chrome-stable',
  'chromium',
  'chromium-browser',
  'microsoft-edge',
  'brave-browser',
]
/** Turns off the browser's background requests, which would fill the capture, and QUIC, which bypasses the proxy. */
const QUIET_FLAGS = [
  '--no-first-run',
  '--no-default-browser-check',
  '--disable-quic',
  '--disable-background-networking',
  '--disable-component-update',
  '--disable-sync',
]

/** `WHARF_BROWSER`, or else the first Chromium-family browser that is installed. */
export function findBrowser(env: NodeJS.ProcessEnv = process.env): string | undefined {
  return env.WHARF_BROWSER || candidates(env).find((path) => existsSync(path))
}

function candidates(env: NodeJS.ProcessEnv): string[] {
  if (process.platform === 'darwin')
    return MAC_APPS.map((name) => `/Applications/${name}.app/Contents/MacOS/${name}`)
  const [names, folders] =
    process.platform === 'win32'
      ? [WINDOWS_PROGRAMS, [env.PROGRAMFILES, env['PROGRAMFILES(X86)'], env.LOCALAPPDATA]]
      : [COMMANDS, env.PATH?.split(delimiter) ?? []]
  return names.flatMap((name) => folders.flatMap((folder) => (folder ? join(folder, name) : [])))
}

/** What makes a Chromium-family browser use the proxy, for loopback too, and accept its certificates. */
function proxyFlags(proxyUrl: string, keyHash: string): string[] {
  return [
    `--proxy-server=${proxyUrl}`,
    '--proxy-bypass-list=<-loopback>',
    `--ignore-certificate-errors-spki-list=${keyHash}`,
  ]
}

/** Opens a browser on a throw-away profile. The user's own profile and the system's settings stay as they are. */
export async function openBrowser(proxyUrl: string, keyHash: string): Promise<OpenBrowser> {
  const program = findBrowser()
  if (!program)
    throw new WharfError(
      'not-found',
      'No Chrome, Chromium, Edge or Brave was found. Install one, or set WHARF_BROWSER to its path.',
    )
  const profile = mkdtempSync(join(tmpdir(), 'wharf-browser-'))
  // Chromium refuses to start as root with its sandbox on.
  const asRoot = process.getuid?.() === 0 ? ['--no-sandbox'] : []
  const flags = [`--user-data-dir=${profile}`, ...proxyFlags(proxyUrl, keyHash), ...QUIET_FLAGS, ...asRoot]
  const child = spawn(program, [...flags, 'about:blank'], { stdio: 'ignore' })
  const closed = new Promise((resolve) => child.on('close', resolve))
    .then(() => rm(profile, { recursive: true, force: true, maxRetries: 5 }))
    // What is left is in the system's temporary folder.
    .catch(() => {})
  await once(child, 'spawn').catch((thrown) => Promise.reject(toWharfError(thrown, program)))
  return {
    closed,
    close() {
      child.kill()
      return closed
    },
  }
}
