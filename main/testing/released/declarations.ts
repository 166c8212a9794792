import ts from 'typescript'

export function openProgram(files: string[]): ts.Program {
  return ts.createProgram(files, {
    strict: true,
    target: ts.ScriptTarget.ESNext,
    module: ts.ModuleKind.Preserve,
    lib: ['lib.esnext.d.ts'],
    types: ['node'],
  })
}

export function followAlias(checker: ts.TypeChecker, symbol: ts.Symbol): ts.Symbol {
  return symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol
}

export const isOurs = (node: ts.Node): boolean => !node.getSourceFile().fileName.includes('/node_modules/')

/** All that the declaration file `entry` exports and refers to, as one file with a declaration a line. */
export function bundleDeclarations(entry: string): string {
  const program = openProgram([entry])
  const checker = program.getTypeChecker()
  const names = new Map<ts.Symbol, string>()
  const imports = new Set<string>()
  const lines: string[] = []

  function include(symbol: ts.Symbol, wanted = symbol.name): string {
    if (names.has(symbol)) return names.get(symbol)!
    let name = wanted
    for (let count = 2; [...names.values()].includes(name); count++) name = `${wanted}${count}`
    names.set(symbol, name)
    for (const declaration of symbol.declarations!) {
      const text = ts.isSourceFile(declaration)
        ? `declare namespace ${name} { ${exportsOf(symbol)} }`
        : (ts.isVariableDeclaration(declaration) ? 'declare const ' : '') + print(declaration)
      lines.push(text.replace(/^export /, '').replace(/\s+/g, ' '))
    }
    return name
  }

  function exportsOf(module: ts.Symbol): string {
    const members = checker.getExportsOfModule(module).map((member) => {
      const name = include(followAlias(checker, member), member.name)
      return name === member.name ? name : `${name} as ${member.name}`
    })
    return `export { ${members.join(', ')} }`
  }

  /** The name in the bundle, if `node` names something that stands at the top of one of our files. */
  function bundledName(node: ts.Node): string | undefined {
    const symbol = checker.getSymbolAtLocation(node)
    if (!symbol) return undefined
    const target = followAlias(checker, symbol)
    const [declaration] = target.declarations ?? []
    if (declaration && isOurs(declaration)) {
      const statement = ts.isVariableDeclaration(declaration) ? declaration.parent.parent : declaration
      return ts.isSourceFile(statement.parent) ? include(target) : undefined
    }
    const [local] = symbol.declarations ?? []
    const from = local && isOurs(local) && ts.findAncestor(local, ts.isImportDeclaration)?.moduleSpecifier
    if (from) imports.add(`import type { ${local.getText()} } from ${from.getText()}`)
    return undefined
  }

  function print(node: ts.Node): string {
    if (ts.isJSDoc(node)) return ''
    if (ts.isIdentifier(node)) return bundledName(node) ?? node.text
    const imported = ts.isImportTypeNode(node) && node.qualifier && bundledName(node.qualifier)
    if (imported)
      return imported + (node.typeArguments ? `<${node.typeArguments.map(print).join(', ')}>` : '')
    const children = node.getChildren().filter((child) => !ts.isJSDoc(child) && child.getWidth() > 0)
    if (children.length === 0) return node.getText()
    const gap = (child: ts.Node, index: number) => (index > 0 && child.getStart() > child.pos ? ' ' : '')
    return children.map((child, index) => gap(child, index) + print(child)).join('')
  }

  const exported = exportsOf(checker.getSymbolAtLocation(program.getSourceFile(entry)!)!)
  return [...imports, ...lines, exported, ''].join('\n')
}
