import { createHash } from 'node:crypto'
import { S3Client, type S3ClientConfig } from '@aws-sdk/client-s3'
import type { Settings } from '../../../../shared/storage'
import { OutboundAgent } from '../../../base/outbound-proxy'
import { awsProfiles } from './aws-profiles'
import { checkIsS3, translateError, type ServerInfo } from './s3-errors'

/** A server may be silent for minutes while it copies an object or joins its parts. */
const SLOW_CALL_TIMEOUT_FACTOR = 30

export interface S3Server extends ServerInfo {
  /** Equal for two servers when one can copy the other's objects. */
  identity: string
  isAmazon: boolean
  region: string
  client: S3Client
  patientClient: S3Client
}

export async function connect(settings: Settings): Promise<S3Server> {
  const { env } = process
  // The SDK's notice about future Node versions is nothing that a user of Wharf can act on.
  env.AWS_SDK_JS_NODE_VERSION_SUPPORT_WARNING_DISABLED ??= 'true'
  const profileName = settings.profile ?? env.AWS_PROFILE ?? 'default'
  const profile = awsProfiles().find(({ name }) => name === profileName)
  const endpoint = settings.endpoint ?? env.AWS_ENDPOINT_URL_S3 ?? env.AWS_ENDPOINT_URL ?? profile?.endpoint
  const region = settings.region || env.AWS_REGION || env.AWS_DEFAULT_REGION || profile?.region || 'us-east-1'
  const facts = {
    host: endpoint ? new URL(endpoint).host : 's3.amazonaws.com',
    timeoutSeconds: Number(settings.timeout),
  }
  const config: S3ClientConfig = {
    ...credentialsOf(settings),
    endpoint: endpoint || undefined,
    region,
    forcePathStyle: settings.path_style ? settings.path_style === 'true' : Boolean(endpoint),
    followRegionRedirects: true,
    maxAttempts: 1,
    // The SDK's own checksums need `aws-chunked` bodies, which many servers refuse. Content-MD5 is sent.
    requestChecksumCalculation: 'WHEN_REQUIRED',
    responseChecksumValidation: 'WHEN_REQUIRED',
    logger: { debug() {}, info() {}, warn() {}, error() {} },
  }
  return {
    ...facts,
    identity: ['s3', endpoint, settings.access_key_id, settings.profile, settings.anonymous].join(' '),
    isAmazon: !endpoint,
    region,
    client: createClient(config, facts),
    patientClient: createClient(config, {
      ...facts,
      timeoutSeconds: facts.timeoutSeconds * SLOW_CALL_TIMEOUT_FACTOR,
    }),
  }
}

function credentialsOf(settings: Settings): S3ClientConfig {
  const { access_key_id = '', secret_access_key = '', session_token, profile, anonymous } = settings
  const credentials = {
    accessKeyId: access_key_id,
    secretAccessKey: secret_access_key,
    sessionToken: session_token,
  }
  if (anonymous === 'true') return { credentials, signer: { sign: async (request) => request } }
  return access_key_id ? { credentials } : { profile }
}

function createClient(config: S3ClientConfig, facts: ServerInfo): S3Client {
  const timeout = facts.timeoutSeconds * 1000
  // Requests are never queued, since the wait for a socket would count as a stall.
  const agent = { maxSockets: Infinity }
  const requestHandler = {
    connectionTimeout: timeout,
    socketTimeout: timeout,
    httpAgent: agent,
    httpsAgent: new OutboundAgent({ ...agent, keepAlive: true }),
  }
  const client = new S3Client({ ...config, requestHandler })
  client.middlewareStack.add(
    (next, { commandName = '' }) =>
      async (args) => {
        const result = await next(args).catch((thrown) => {
          throw translateError(thrown, facts)
        })
        checkIsS3(commandName, result.output, facts.host)
        return result
      },
    { step: 'initialize', priority: 'high' },
  )
  client.middlewareStack.add(
    (next, { commandName }) =>
      (args) => {
        adjustRequest(commandName, args.request as Request)
        return next(args)
      },
    { step: 'build', priority: 'low' },
  )
  return client
}

interface Request {
  headers: Record<string, string>
  body: string
}

function adjustRequest(command: string | undefined, { headers, body }: Request): void {
  // The signature covers Content-MD5, so hashing the body a second time would add nothing.
  if (headers['content-md5']) headers['x-amz-content-sha256'] = 'UNSIGNED-PAYLOAD'
  // The upload has been accepted already, and asking again would cost each part a new connection.
  if (command === 'UploadPartCommand') delete headers.Expect
  // Servers older than the SDK's CRC headers insist on it.
  if (command === 'DeleteObjectsCommand')
    headers['content-md5'] = createHash('md5').update(body).digest('base64')
}
