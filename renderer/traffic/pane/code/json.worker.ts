import { jsonLines } from './json'

self.addEventListener('message', ({ data }: MessageEvent<string>) =>
  self.postMessage(jsonLines(data), { transfer: [] }),
)
