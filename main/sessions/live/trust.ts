// Which upstream certificates a capture accepts.
import { createHash, X509Certificate } from 'node:crypto'
import { mkdir, readFile, writeFile } from 'node:fs/promises'
import { basename, dirname, join } from 'node:path'
import type { CaptureSettings } from '../../../shared/calls/capture'
import { isErrorOfKind, toWharfError, WharfError } from '../../../shared/errors'
import type { TrustOptions } from '../../capture/upstreams'

export async function trustOf({
  insecure,
  insecureHosts,
  upstreamCaFile,
}: Partial<CaptureSettings>): Promise<TrustOptions> {
  return {
    insecure,
    insecureHosts,
    upstreamCa: upstreamCaFile && (await readAuthorities(upstreamCaFile)).join(''),
  }
}

/** For a capture that is over. An authority whose file has gone is not trusted, and hinders no other request. */
export function remainingTrustOf(settings: Partial<CaptureSettings>): Promise<TrustOptions> {
  return trustOf(settings).catch((thrown) =>
    isErrorOfKind(thrown, 'not-found')
      ? trustOf({ ...settings, upstreamCaFile: undefined })
      : Promise.reject(thrown),
  )
}

/**
 * Copies the certificates of `file`, with those of `earlier`, into the data folder, and gives the copy's path.
 * A file that was chosen in a browser is an upload, which goes when Wharf stops.
 */
export async function keepAuthority(home: string, file: string, earlier: string = ''): Promise<string> {
  const pem = [...new Set([...certificatesIn(Buffer.from(earlier)), ...(await readAuthorities(file))])].join(
    '',
  )
  const hash = createHash('sha256').update(pem).digest('hex').slice(0, 16)
  const copy = join(home, 'upstream-authorities', hash, basename(file))
  await mkdir(dirname(copy), { recursive: true })
  await writeFile(copy, pem)
  return copy
}

async function readAuthorities(file: string): Promise<string[]> {
  const bytes = await readFile(file).catch((thrown) =>
    Promise.reject(toWharfError(thrown, `The certificate authority ${file}`)),
  )
  const certificates = certificatesIn(bytes)
  if (certificates.length > 0) return certificates
  throw new WharfError('bad-input', `${basename(file)}: it is not a certificate in PEM or DER form`)
}

/** As PEM, and none if any is damaged. PEM is ASCII, so without its zero bytes it reads the same in UTF-16. */
function certificatesIn(bytes: Buffer): string[] {
  const text = bytes.toString('latin1').replaceAll('\0', '')
  const found = [...text.matchAll(/-----BEGIN CERTIFICATE-----([^-]+)-----END/g)]
  const encoded = found.length > 0 ? found.map(([, base64]) => Buffer.from(base64!, 'base64')) : [bytes]
  try {
    return encoded.map((each) => new X509Certificate(each).toString())
  } catch {
    return []
  }
}
