// A capture that the window started runs here, so that no other work of the engine can hold up its traffic.
import { serveParent } from '../../base/workers'
import { LiveCapture, type CaptureOptions } from './live-capture'

let capture: LiveCapture

const methods = {
  async start(options: CaptureOptions) {
    capture = await LiveCapture.start(options)
    // The error is reported through `ended`, which the caller awaits next.
    capture.ended.catch(() => {})
    return capture.info
  },
  stop: () => capture.stop(),
  ended: () => capture.ended,
}

export type ProxyWorker = typeof methods

serveParent(methods)
