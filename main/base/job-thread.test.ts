import { expect, test } from 'vitest'
import { WharfError } from '../../shared/errors'
import { jobThread } from './job-thread'
import type { Md5Worker } from '../storage/md5.worker'

const thread = jobThread<Md5Worker>('md5')

test.each(['before', 'during'])('a job cancelled %s its call fails with the reason given', async (when) => {
  const controller = new AbortController()
  const reason = new WharfError('cancelled', 'Enough.')
  if (when === 'before') controller.abort(reason)
  const result = thread({ home: '' }, { signal: controller.signal, report() {} }).call('digest')
  controller.abort(reason)
  await expect(result).rejects.toBe(reason)
})
