import type { ReactNode } from 'react'
import { Method } from '../ui/badges'

/** A label such as `GET /pets`, with its method in colour. */
export function OperationName({ operation }: { operation: string }): ReactNode {
  const [, method, path] = /^([A-Z-]+) (\/.*)$/s.exec(operation) ?? []
  if (!method) return <span title={operation}>{operation}</span>
  return (
    <span className="operation-name" title={operation}>
      <Method method={method} />{' '}
      <span className="mono">
        <bdi>{path}</bdi>
      </span>
    </span>
  )
}
