// Path parameters whose values may hold slashes.

/** The name in `{+name}` or `{name+}`. */
export function withoutPlus(name: string): string {
  return name.replace(/^\+|\+$/, '')
}

/** Whether the value of a path parameter may hold slashes. `declared` is its parameter object, if it has one. */
export function spansSegments(
  template: string,
  name: string,
  declared: Record<string, unknown> = {},
): boolean {
  return (
    declared['x-multi-segment'] === true ||
    declared['x-ms-skip-url-encoding'] === true ||
    template.includes(`{+${name}}`) ||
    template.includes(`{${name}+}`)
  )
}
