import type { ComponentType, ReactNode } from 'react'
import { withoutHtml } from '../../shared/markdown-text'
import { JsonView } from '../ui/json-view'
import { withSegmentsFilled, type RequestOptions } from './multi-segment'
import { ownSchemaList } from './preview-schemas'

type Markdown = ComponentType<{ source?: unknown }>

interface System {
  fn: {
    resolveSubtree(spec: unknown, path: unknown, options: object): unknown
    buildRequest(options: RequestOptions): unknown
    execute(options: RequestOptions): unknown
  }
}

/** References are resolved only against a web address, which the desktop's page does not have. It is never asked for. */
const BASE = 'https://preview.invalid/'

/** Swagger UI writes these labels of a parameter in HTML, and sends them the way of a description. */
const OWN_LABEL = /^<i>(Available values|Default value|Example)<\/i> :/

/** Keeps Swagger UI offline, and shows HTML in a description as the text that it is. */
export function previewPlugin({ fn: { resolveSubtree, buildRequest, execute } }: System): object {
  return {
    fn: {
      resolveSubtree: (spec: unknown, path: unknown, options: object) =>
        resolveSubtree(spec, path, { ...options, baseDoc: BASE }),
      buildRequest: (options: RequestOptions) => buildRequest(withSegmentsFilled(options)),
      execute: (options: RequestOptions) => execute(withSegmentsFilled(options)),
    },
    // The React wrapper does not pass `validatorUrl` on, so the badge that would use it is taken out.
    components: { onlineValidatorBadge: () => null },
    wrapComponents: {
      Models: ownSchemaList,
      // Swagger UI's own component has fixed colours.
      SyntaxHighlighter: () =>
        function Code({ children, language }: { children: string; language?: string }): ReactNode {
          return language === 'json' ? (
            <JsonView text={children} />
          ) : (
            <pre className="code-block">{children}</pre>
          )
        },
      Markdown: (Original: Markdown) =>
        function TextOnly({ source, ...rest }: { source?: unknown }): ReactNode {
          return (
            <Original
              {...rest}
              source={typeof source === 'string' ? withoutHtml(source.replace(OWN_LABEL, '*$1:*')) : source}
            />
          )
        },
    },
  }
}
