import { Component, type ReactNode } from 'react'
import { toWharfError } from '../../shared/errors'
import { ErrorState } from './feedback'

/** Keeps an error in one view from blanking the window. */
export class ErrorBoundary extends Component<{ children: ReactNode }, { error?: Error }> {
  override state: { error?: Error } = {}

  static getDerivedStateFromError(thrown: unknown): { error: Error } {
    return { error: toWharfError(thrown) }
  }

  override render(): ReactNode {
    const { error } = this.state
    if (!error) return this.props.children
    return (
      <ErrorState
        title="This view could not be shown"
        error={error}
        onRetry={() => this.setState({ error: undefined })}
      />
    )
  }
}
