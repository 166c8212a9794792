import type { RecordWriter } from '../../traffic/write/record-writer'
import { decodeExchange } from '../decode'
import { openForwardProxy, type ForwardProxyOptions } from '../proxy/forward'
import { openReverseProxy, type ReverseProxyOptions } from '../proxy/reverse'
import type { RunningProxy } from '../proxy/server'
import type { ExchangeListener } from '../raw-exchange'
import { Recorder, type RecordOptions } from './recorder'

/** A reverse proxy that records to `writer`. Closing it waits for the last records, and leaves the writer open. */
export function startReverseProxy(
  writer: RecordWriter,
  options: ReverseProxyOptions & RecordOptions,
): Promise<RunningProxy> {
  return recordedProxy(writer, options, (watcher) => openReverseProxy(options, watcher))
}

/** A forward proxy that records to `writer`, in the same way. */
export function startForwardProxy(
  writer: RecordWriter,
  options: ForwardProxyOptions & RecordOptions,
): Promise<RunningProxy> {
  return recordedProxy(writer, options, (watcher) => openForwardProxy(options, watcher))
}

async function recordedProxy(
  writer: RecordWriter,
  options: RecordOptions,
  open: (watcher: ExchangeListener) => Promise<RunningProxy>,
): Promise<RunningProxy> {
  const recorder = new Recorder(writer, options)
  const proxy = await open({
    onEnd: (raw) => void recorder.record(decodeExchange(raw, options.maxBodyBytes)),
  })
  return { ...proxy, close: () => proxy.close().then(() => recorder.settled()) }
}
