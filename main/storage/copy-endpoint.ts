import type { Entry, Features, HashKind } from '../../shared/storage'
import type {
  Backend,
  Cancellable,
  CopyOptions,
  OpenFile,
  ReadOptions,
  RemoveOptions,
  WriteOptions,
} from './backend'
import type { Content } from './content'

/** What a copy or move needs of its source and target. `Storage` implements it, and documents each member. */
export interface CopyEndpoint {
  readonly backend: Backend
  readonly features: Features
  locationOf(key: string): string
  findFile(key: string, options?: Cancellable): Promise<Entry | undefined>
  open(key: string, options?: ReadOptions): Promise<OpenFile>
  write(
    key: string,
    content: Content | (() => Content | Promise<Content>),
    options?: WriteOptions,
  ): Promise<Entry>
  hash(key: string, kind: HashKind, options?: Cancellable): Promise<string>
  copy(from: string, to: string, options?: CopyOptions & { to?: CopyEndpoint }): Promise<Entry>
  remove(key: string, options?: RemoveOptions): Promise<void>
  flush(): Promise<void>
}
