import { connect, type Socket } from 'node:net'
import ssh2, { type SFTPWrapper } from 'ssh2'
import { WharfError } from '../../../../shared/errors'
import type { Settings } from '../../../../shared/storage'
import { notFound, reasonOf, StallError } from '../../errors'
import { fingerprintOf } from './host-keys'
import { credentialsOf, hostKeyError } from './sftp-login'

const { NO_SUCH_FILE, PERMISSION_DENIED, OP_UNSUPPORTED } = ssh2.utils.sftp.STATUS_CODE

type Done<Result> = (error?: Error | null, result?: Result) => void

/** One SSH connection. Once it has failed, every request fails, and a new session is needed. */
export class SftpSession {
  /** Gives the fingerprint of the server's key. */
  readonly ready: Promise<string>
  readonly #socket: Socket
  readonly #waiting = new Set<(error: WharfError) => void>()
  #sftp: SFTPWrapper | undefined
  #failure: WharfError | undefined

  constructor(settings: Settings) {
    const credentials = credentialsOf(settings)
    const { host = '', port, user, password = '', timeout } = settings
    const server = `${host}:${port}`
    const cut = (): void => this.#fail(new WharfError('unavailable', `the connection was cut (${server})`))
    const client = new ssh2.Client()
    let fingerprint = ''

    this.#socket = connect({ host, port: Number(port), noDelay: true, keepAlive: true })
    this.#socket.setTimeout(Number(timeout) * 1000).on('close', cut)
    this.#socket.on('timeout', () => {
      if (this.#waiting.size > 0) this.#fail(new StallError(server, Number(timeout)))
    })
    client.on('end', cut).on('error', (error) => {
      // An SSH agent failure is not final: other authentication methods follow.
      if (error.level !== 'agent') this.#fail(connectionError(error, server, user))
    })
    client.on('keyboard-interactive', (_name, _help, _language, prompts, answer) =>
      answer(prompts.map(() => password)),
    )
    this.ready = this.#wait<string>((done) => {
      client.on('ready', () =>
        client.sftp((error, sftp) => {
          if (error) return this.#fail(new WharfError('unsupported', `${server} does not offer SFTP`))
          this.#sftp = sftp.on('end', cut).on('close', cut).on('error', cut)
          done(null, fingerprint)
        }),
      )
      const hostVerifier = (key: Buffer): boolean => {
        const fault = hostKeyError(settings, key)
        if (fault) this.#fail(fault)
        fingerprint = fingerprintOf(key)
        return !fault
      }
      client.connect({ ...credentials, sock: this.#socket, hostVerifier, readyTimeout: 0 })
    })
  }

  get failure(): WharfError | undefined {
    return this.#failure
  }

  /** Makes one request. An extension that the server lacks fails with `unsupported`. */
  ask<Result = void>(send: (sftp: SFTPWrapper, done: Done<Result>) => void): Promise<Result> {
    return this.#wait((done) => {
      try {
        send(this.#sftp!, done)
      } catch (thrown) {
        done(Object.assign(thrown as Error, { code: OP_UNSUPPORTED }))
      }
    })
  }

  close(): void {
    this.#fail(new WharfError('unavailable', 'the connection was closed', { retryable: false }))
  }

  /** The socket keeps the process alive only while an answer is awaited. */
  #wait<Result>(start: (done: Done<Result>) => void): Promise<Result> {
    return new Promise((resolve, reject) => {
      if (this.#failure) return reject(this.#failure)
      this.#waiting.add(reject)
      this.#socket.ref()
      start((error, result) => {
        // Without a status the channel has gone, which is about to be reported with its cause.
        if (error && !('code' in error))
          return void setImmediate(() => this.#fail(new WharfError('unavailable', 'the connection was cut')))
        this.#waiting.delete(reject)
        if (this.#waiting.size === 0) this.#socket.unref()
        if (error) reject(statusError(error))
        else resolve(result as Result)
      })
    })
  }

  #fail(error: WharfError): void {
    this.#failure ??= error
    for (const reject of this.#waiting) reject(this.#failure)
    this.#waiting.clear()
    this.#socket.destroy()
  }
}

function connectionError(
  error: Error & { level?: string; errors?: unknown[] },
  server: string,
  user?: string,
): WharfError {
  if (error.level === 'client-authentication') {
    return new WharfError('denied', `${server} did not accept the password or key of ${user}`)
  }
  return new WharfError('unavailable', `${reasonOf(error.errors?.[0] ?? error).message} (${server})`, {
    cause: error,
  })
}

function statusError(error: Error & { code?: unknown }): WharfError {
  if (error.code === NO_SUCH_FILE) return notFound()
  if (error.code === PERMISSION_DENIED) return new WharfError('denied', 'permission denied')
  if (error.code === OP_UNSUPPORTED) return new WharfError('unsupported', 'the server does not support this')
  // SFTP has one generic status for all other errors. Callers that know the cause give a better message.
  return new WharfError('conflict', `the server refused (${error.message})`, { cause: error })
}
