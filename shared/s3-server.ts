import { powerShellWord, shellWord } from './quoting'

/** One request that an S3 server has finished with. It holds no signature and no content. */
export interface ServedRequest {
  /** Milliseconds since 1970. */
  startedAt: number
  durationMs: number
  method: string
  /** S3's name for it, such as `PutObject`. Absent for one that the server does not have. */
  operation?: string
  bucket: string
  key: string
  /** 0 if the connection closed first. */
  status: number
  error?: { code: string; message: string }
  bytesReceived: number
  bytesSent: number
}

/** All that a client needs to reach a server. */
export interface S3Access {
  endpoint: string
  region: string
  accessKey: string
  secretKey: string
}

/** How many requests the window's log keeps. */
export const LOG_LENGTH = 5000

export type Client = 'shell' | 'powershell' | 'javascript' | 'python' | 'rclone' | 's3cmd'

export function pathOfRequest({ bucket, key }: ServedRequest): string {
  return key === '' ? `/${bucket}` : `/${bucket}/${key}`
}

/** Text to paste into a client. */
export function clientSettings(client: Client, access: S3Access): string {
  return SETTINGS[client](access).join('\n')
}

const SETTINGS: Record<Client, (access: S3Access) => string[]> = {
  shell: (access) => environment(access).map(([name, value]) => `export ${name}=${shellWord(value)}`),
  powershell: (access) =>
    environment(access).map(([name, value]) => `$env:${name} = ${powerShellWord(value)}`),
  javascript: ({ endpoint, region, accessKey, secretKey }) => [
    'const s3 = new S3Client({',
    `  endpoint: "${endpoint}",`,
    `  region: "${region}",`,
    '  forcePathStyle: true,',
    '  credentials: {',
    `    accessKeyId: "${accessKey}",`,
    `    secretAccessKey: ${JSON.stringify(secretKey)},`,
    '  },',
    '})',
  ],
  python: ({ endpoint, region, accessKey, secretKey }) => [
    's3 = boto3.client(',
    '    "s3",',
    `    endpoint_url="${endpoint}",`,
    `    region_name="${region}",`,
    `    aws_access_key_id="${accessKey}",`,
    `    aws_secret_access_key=${JSON.stringify(secretKey)},`,
    ')',
  ],
  rclone: ({ endpoint, accessKey, secretKey }) => [
    '[wharf]',
    'type = s3',
    'provider = Other',
    `endpoint = ${endpoint}`,
    `access_key_id = ${accessKey}`,
    `secret_access_key = ${secretKey}`,
  ],
  s3cmd: ({ endpoint, accessKey, secretKey }) => [
    '[default]',
    `host_base = ${endpoint.replace('http://', '')}`,
    `host_bucket = ${endpoint.replace('http://', '')}`,
    'use_https = False',
    `access_key = ${accessKey}`,
    `secret_key = ${secretKey}`,
  ],
}

function environment({ endpoint, region, accessKey, secretKey }: S3Access): [string, string][] {
  return Object.entries({
    AWS_ENDPOINT_URL: endpoint,
    AWS_ACCESS_KEY_ID: accessKey,
    AWS_SECRET_ACCESS_KEY: secretKey,
    AWS_REGION: region,
    AWS_DEFAULT_REGION: region,
  })
}
