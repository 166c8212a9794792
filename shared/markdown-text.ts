import { inertLine } from './inert-line'

/**
 * Markdown in which no tag or image is left to act. A word joiner, which has no width, breaks each of them
 * up. Unlike an escape it is harmless inside code too, so there is no need to tell what is code.
 */
export function withoutHtml(markdown: string): string {
  return markdown.replace(/<(?!https?:\/\/[^\s<>]*>)|!(?=\[)/g, '$&\u2060')
}

/** Names come from outside, and must not become markup, links or mentions. A word joiner has no width. */
export function markdownText(text: string): string {
  return inertLine(text)
    .replace(/[\\`*_[\]|~#!$]/g, '\\$&')
    .replace(/@|#(?=\d)|:(?=\/\/)|www(?=\.)/gi, '$&\u2060')
    .replace(/[&<>]/g, (mark) => `&#${mark.charCodeAt(0)};`)
}

export function markdownCode(text: string): string {
  const longest = (text.match(/`+/g) ?? []).reduce((most, run) => Math.max(most, run.length), 0)
  const [fence, space] = ['`'.repeat(longest + 1), longest > 0 ? ' ' : '']
  return `${fence}${space}${inertLine(text)}${space}${fence}`
}
