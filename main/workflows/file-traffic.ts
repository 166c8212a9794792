import { createReadStream, createWriteStream } from 'node:fs'
import { mkdtemp, rm } from 'node:fs/promises'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { pipeline } from 'node:stream/promises'
import type { Correction } from '../../shared/endpoints'
import { WharfError } from '../../shared/errors'
import type { ApiMetadata } from '../../shared/exchange'
import type { Summary } from '../inference/summary/summary'
import { isPipeOrDevice } from '../storage/locations'
import { readExchanges } from '../traffic/read/read-inputs'
import type { ReadOptions } from '../traffic/read/read-options'
import { NO_PROJECT, type Project } from './project/project'
import type { NumberedExchange, Traffic } from './traffic'

export interface FileTrafficOptions extends ReadOptions {
  project?: Project
}

/** The traffic in files and folders, or on standard input for `-`. As in a session, what two files share counts once. */
export function fileTraffic(inputs: readonly string[], options: FileTrafficOptions = {}): Traffic {
  return new FileTraffic(inputs, options)
}

class FileTraffic implements Traffic {
  readonly name: string
  readonly files: string[]
  readonly metadata: ApiMetadata = {}
  readonly project: Project
  readonly corrections: readonly Correction[]
  readonly #options: ReadOptions
  #inputs: readonly string[]
  #hasBeenRead = false
  #skipped = 0

  constructor(inputs: readonly string[], { project = NO_PROJECT, ...options }: FileTrafficOptions) {
    this.project = project
    this.corrections = project.corrections
    this.name = inputs.join(', ')
    this.files = [...inputs]
    this.#inputs = inputs
    this.#options = { skipOverlap: true, ...options }
  }

  async summarise(corrections: readonly Correction[] = this.corrections): Promise<Summary> {
    const { summarise } = await import('./summarise/summarise')
    const { summary, metadata } = await summarise(this.#inputs, {
      ...this.#nextPass(),
      corrections,
      secrets: this.project.secrets,
    })
    Object.assign(this.metadata, metadata)
    this.#refuseIfAllSkipped(summary.exchanges)
    return summary
  }

  async *exchanges(): AsyncGenerator<NumberedExchange[]> {
    let seq = 0
    for await (const batch of readExchanges(this.#inputs, this.#nextPass()))
      yield batch.map((exchange) => ({ seq: ++seq, exchange }))
    this.#refuseIfAllSkipped(seq)
  }

  /** Standard input and pipes are copied to a private folder for the length of `work`. */
  async rereadable<Result>(work: (traffic: Traffic) => Promise<Result>): Promise<Result> {
    const inputs = this.#inputs
    if (!inputs.some(isStream)) return work(this)
    const folder = await mkdtemp(join(tmpdir(), 'wharf-input-'))
    try {
      this.#inputs = inputs.map((input, index) =>
        isStream(input) ? join(folder, `input-${index + 1}`) : input,
      )
      for (const [index, input] of inputs.entries()) {
        if (!isStream(input)) continue
        const source = input === '-' ? process.stdin : createReadStream(input)
        await pipeline(source, createWriteStream(this.#inputs[index]!), { signal: this.#options.signal })
      }
      return await work(this)
    } finally {
      await rm(folder, { recursive: true, force: true })
    }
  }

  /** What is wrong with the files is told on the first pass only. */
  #nextPass(): ReadOptions {
    const { onWarning, onSkip, onFile, onUnresolved, ...always } = this.#options
    if (this.#hasBeenRead) return always
    this.#hasBeenRead = true
    return {
      ...always,
      onWarning,
      onUnresolved,
      onSkip: (message) => {
        this.#skipped++
        onSkip?.(message)
      },
      onFile: (file) => {
        if (file.state === 'read') this.files.push(file.name)
        onFile?.(file)
      },
      onMetadata: (found) => Object.assign(this.metadata, { ...found, ...this.metadata }),
    }
  }

  /** An empty result must not take the place of a good one. */
  #refuseIfAllSkipped(count: number): void {
    if (count === 0 && this.#skipped > 0)
      throw new WharfError('bad-input', `No entry of ${this.name} could be read, so nothing was written.`)
  }
}

function isStream(input: string): boolean {
  return input === '-' || isPipeOrDevice(input)
}
