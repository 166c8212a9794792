import { expect, test } from 'vitest'
import { isLoopback, listeningUrl } from './hosts'

test('only addresses that no other computer reaches are loopback', () => {
  const hosts = ['127.0.0.1', 'LOCALHOST', '::1', '0.0.0.0', '::', '', '10.0.0.1', 'localhost.example.com']
  expect(hosts.filter(isLoopback)).toEqual(['127.0.0.1', 'LOCALHOST', '::1'])
})

test('a server on every interface is reached on loopback', () => {
  expect(['0.0.0.0', '::1'].map((host) => listeningUrl(host, 80))).toEqual([
    'http://127.0.0.1:80',
    'http://[::1]:80',
  ])
})
