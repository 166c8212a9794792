import { parentPort, Worker, type WorkerOptions } from 'node:worker_threads'
import { toWharfError, WharfError } from '../../shared/errors'
import { packagePath } from './paths'
import { RpcPeer, type Methods } from './rpc'

export interface WorkerHandle<Remote extends Methods<Remote>> {
  call: RpcPeer<Remote>['call']
  notify: RpcPeer<Remote>['notify']
  /** False once it has died or been stopped. */
  isRunning(): boolean
  stop(): Promise<void>
}

/** Starts the thread built from `NAME.worker.ts`. `local` holds the functions that it may call back. */
export function startWorker<Remote extends Methods<Remote>>(
  name: string,
  local: object = {},
  options: WorkerOptions = {},
): WorkerHandle<Remote> {
  const worker = new Worker(packagePath('dist', 'node', `${name}.worker.cjs`), options)
  const peer = new RpcPeer<Remote>((message) => worker.postMessage(message), local)
  worker.on('message', (message) => void peer.receive(message))
  worker.on('error', (error) => peer.fail(toWharfError(error, `The ${name} thread stopped`)))
  worker.on('exit', () => peer.fail(new WharfError('internal', `The ${name} thread stopped.`)))
  return {
    call: peer.call.bind(peer),
    notify: peer.notify.bind(peer),
    isRunning: () => !peer.hasFailed,
    async stop() {
      peer.fail(new WharfError('cancelled', 'Cancelled.'))
      await worker.terminate()
    },
  }
}

/** Inside a worker: offers `methods` to the thread that started it, and returns the way back. */
export function serveParent<Parent extends Methods<Parent>>(methods: object): RpcPeer<Parent> {
  const port = parentPort!
  const peer = new RpcPeer<Parent>((message) => port.postMessage(message), methods)
  port.on('message', (message) => void peer.receive(message))
  return peer
}
