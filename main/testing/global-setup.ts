import type { TestProject } from 'vitest/node'
import { lastChange } from '../../.ci/build.js'

/** Looked up once for a run, so that saving a file in the middle of it starts no second build. */
export function setup(project: TestProject) {
  const provide = () => project.provide('sourcesChangedAt', lastChange('node'))
  provide()
  project.onTestsRerun(provide)
}
