import { expect, test } from 'vitest'
import { maskBody } from '../secrets'
import { readEventStream } from './event-stream'

test.each([
  ['line feeds', 'data: a\n\ndata: b\n\n', ['a', 'b']],
  ['carriage returns', 'data: a\r\rdata: b\r\r', ['a', 'b']],
  ['mixed line ends', 'data: a\r\ndata: b\n\r\n', ['a\nb']],
  ['a byte order mark', '\ufeffdata: a\n\n', ['a']],
  ['no space, or two', 'data:a\ndata:  b\n\n', ['a\n b']],
  ['a field without a colon', 'data\ndata\n\n', ['\n']],
  ['a line separator in a value', 'data: a\u2028b\n\n', ['a\u2028b']],
  ['comments and other fields', ': hi\ndatabase: a\n\n\n\ndata: b\n\n', [undefined, 'b']],
])('a stream with %s', (_title, text, data) => {
  expect(Array.from(readEventStream(text), (event) => event.data)).toEqual(data)
})

test('an event is complete only after its blank line', () => {
  expect([...readEventStream('id: 1\ndata: a\n\ndata: b\n')]).toEqual([
    { data: 'a', dataSpans: [{ start: 12, end: 13 }], otherLines: ['id: 1'], isComplete: true },
    { data: 'b', dataSpans: [{ start: 21, end: 22 }], otherLines: [], isComplete: false },
  ])
})

test.each([
  'data: {"token":\r\nid: 1\r\ndata:"hush"}\r\n\r\n',
  '\ufeffdata: {"token":"hush"}\r\r',
  'data: {"a":"\u2028","token":"hush"}\n\n',
  'data: hello\ndata: [{"name":"token","value":"hush"}]',
])('the secret in %j is masked in place', (text) => {
  expect(maskBody({ text }, 'text/event-stream').text).toBe(text.replace('hush', 'REDACTED'))
})
