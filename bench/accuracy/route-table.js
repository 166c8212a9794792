/**
 * Labels exchanges from a server's routes, one a line: `GET,PUT /kv/{key*}`. A star lets a parameter span
 * segments. The first line that matches wins, and a line whose methods are `-` marks files that are no API.
 */
export function labeller(table) {
  const routes = table
    .trim()
    .split(/\s*\n\s*/)
    .map((line) => {
      const [methods, template] = line.split(' ')
      const source = template
        .replaceAll('.', '\\.')
        .replace(/\{(\w+)(\*?)\}/g, (_, name, star) => `(?<${name}>${star ? '.+' : '[^/]+'})`)
      return { methods: methods.split(','), template, pattern: new RegExp(`^${source}/?$`) }
    })
  return (exchange) => {
    const { method, url } = exchange.request
    const { pathname } = new URL(url)
    const route = routes.find(
      ({ methods, pattern }) => (methods[0] === '-' || methods.includes(method)) && pattern.test(pathname),
    )
    if (!route || route.methods[0] === '-') return { ...exchange, isListed: Boolean(route) }
    const values = Object.entries(route.pattern.exec(pathname).groups ?? {})
    return {
      ...exchange,
      isListed: true,
      operation: `${method} ${route.template.replaceAll('*', '')}`,
      spans: values.filter(([, value]) => value.includes('/')).map(([name]) => name),
    }
  }
}
