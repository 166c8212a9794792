import ts from 'typescript'
import { followAlias, isOurs, openProgram } from './declarations'

/** `in` for a value that a program gives to the library, `out` for one that it gets. */
type Flow = 'in' | 'out'

/** Programs only hand these back to the library, so their members are free to change. */
const OPAQUE_TYPES = ['Summary']

const isOptional = (symbol: ts.Symbol) => Boolean(symbol.flags & ts.SymbolFlags.Optional)
const membersOf = (type: ts.Type) => (type.isUnion() ? type.types : [type])
const isStructured = (type: ts.Type) => Boolean(type.flags & ts.TypeFlags.StructuredType)
const isPublic = ({ name, valueDeclaration }: ts.Symbol) =>
  !name.startsWith('#') &&
  !(valueDeclaration && ts.getCombinedModifierFlags(valueDeclaration) & ts.ModifierFlags.Private)

/**
 * What would stop a program that was written for the declarations in `releasedFile`. The compiler's own
 * assignability will not do: it misses a dropped option or parameter, and refuses a class with a new method.
 */
export function libraryBreaks(releasedFile: string, currentFile: string): string[] {
  const program = openProgram([releasedFile, currentFile])
  const checker = program.getTypeChecker()
  const compared = new Map<string, string[]>()
  const text = (type: ts.Type) => checker.typeToString(type)

  function compareModules(old: ts.Symbol, current: ts.Symbol, prefix: string): string[] {
    return checker.getExportsOfModule(old).flatMap((member) => {
      const path = prefix + member.name
      const successor = checker.tryGetMemberInModuleExports(member.name, current)
      if (!successor) return `${path}: is gone`
      const [was, is] = [followAlias(checker, member), followAlias(checker, successor)]
      if (was.flags & ts.SymbolFlags.Module) return compareModules(was, is, `${path}.`)
      if (was.flags & ts.SymbolFlags.Value)
        return compare(checker.getTypeOfSymbol(was), checker.getTypeOfSymbol(is), 'out', path)
      // Which way a type flows shows only in the functions that use it, and those are compared above.
      if (OPAQUE_TYPES.includes(member.name)) return []
      const [oldType, type] = [was, is].map((symbol) => checker.getDeclaredTypeOfSymbol(symbol))
      const names = checker.getPropertiesOfType(type).map(({ name }) => name)
      return checker
        .getPropertiesOfType(oldType)
        .filter((property) => isPublic(property) && !property.name.startsWith('__@'))
        .flatMap(({ name }) => (names.includes(name) ? [] : `${path}.${name}: is gone`))
    })
  }

  /** Each pair of types is compared once, which also ends the descent into recursive types. */
  function compare(old: ts.Type, current: ts.Type, flow: Flow, path: string): string[] {
    if (old === current || OPAQUE_TYPES.includes(old.symbol?.name)) return []
    if (!isStructured(old) && !isStructured(current)) return compareSingle(old, current, flow, path)
    if (old.isUnion() || current.isUnion()) return compareUnions(old, current, flow, path)
    const key = `${Reflect.get(old, 'id')} ${Reflect.get(current, 'id')} ${flow}`
    if (!compared.has(key)) {
      compared.set(key, [])
      compared.set(key, compareSingle(old, current, flow, path))
    }
    return compared.get(key)!
  }

  function compareUnions(old: ts.Type, current: ts.Type, flow: Flow, path: string): string[] {
    // A fault inside a member says more than that it differs from an unrelated one.
    const distance = (faults: string[]) => (faults[0]?.startsWith(`${path}: went`) ? 1000 : faults.length)
    const closest = (attempts: string[][]) => attempts.toSorted((a, b) => distance(a) - distance(b))[0]!
    const [olds, currents] = [membersOf(old), membersOf(current)]
    if (flow === 'in')
      return olds.flatMap((was) => closest(currents.map((is) => compare(was, is, flow, path))))
    // One more kind of error or event is an addition. A result that may be missing is not.
    const isAddition = (is: ts.Type) =>
      olds.some((was) => was.flags === is.flags) && (is.isStringLiteral() || currents.length > olds.length)
    const lost = olds.filter((was) => was.isStringLiteral() && !checker.isTypeAssignableTo(was, current))
    return [
      ...lost.map((was) => `${path}: is never ${text(was)}`),
      ...currents.flatMap((is) =>
        isAddition(is) ? [] : closest(olds.map((was) => compare(was, is, flow, path))),
      ),
      ...olds
        .filter((was) => isStructured(was) && currents.length > olds.length)
        .flatMap((was) => closest(currents.map((is) => compare(was, is, flow, path)))),
    ]
  }

  function compareSingle(old: ts.Type, current: ts.Type, flow: Flow, path: string): string[] {
    if (old.isTypeParameter() && current.isTypeParameter()) return []
    const [was, is] = [old, current] as ts.TypeReference[]
    const isForeign = (type: ts.Type) =>
      checker.isTupleType(type) ||
      (type.symbol?.flags & (ts.SymbolFlags.Class | ts.SymbolFlags.Interface) &&
        !type.symbol.declarations!.some(isOurs))
    // Each use of a generic class is a new type, so following its methods would never end.
    if (!isForeign(old) && was.target?.isClassOrInterface() && was.target !== old && is.target)
      return compare(was.target, is.target, flow, path)
    const areArrays = checker.isArrayType(old) && checker.isArrayType(current)
    if (areArrays || (isForeign(old) && was.target && was.target === is.target)) {
      const successors = checker.getTypeArguments(is)
      return checker.getTypeArguments(was).flatMap((each, at) => compare(each, successors[at], flow, path))
    }
    if ([old, current].every((type) => isStructured(type) && !isForeign(type)))
      // Only the library makes instances of its classes, whichever way they then travel.
      return compareObjects(old, current, old.isClass() ? 'out' : flow, path)
    const [from, to] = flow === 'in' ? [old, current] : [current, old]
    return checker.isTypeAssignableTo(from, to) ? [] : [`${path}: went from ${text(old)} to ${text(current)}`]
  }

  function compareObjects(old: ts.Type, current: ts.Type, flow: Flow, path: string): string[] {
    const propertiesOf = (type: ts.Type) =>
      new Map(checker.getPropertiesOfType(type).map((property) => [property.name, property]))
    const [olds, currents] = [propertiesOf(old), propertiesOf(current)]
    const faults = [...olds.values()].filter(isPublic).flatMap((was) => {
      const is = currents.get(was.name)
      if (!is) return `${path}.${was.name}: is gone`
      return compare(checker.getTypeOfSymbol(was), checker.getTypeOfSymbol(is), flow, `${path}.${was.name}`)
    })
    for (const [name, is] of currents)
      if (flow === 'in' && isPublic(is) && !isOptional(is) && !olds.has(name))
        faults.push(`${path}.${name}: is new and required`)
    const [oldValues, values] = [old.getStringIndexType(), current.getStringIndexType()]
    if (oldValues)
      faults.push(...(values ? compare(oldValues, values, flow, `${path}[]`) : [`${path}[]: is gone`]))
    for (const kind of [ts.SignatureKind.Call, ts.SignatureKind.Construct])
      for (const was of checker.getSignaturesOfType(old, kind)) {
        const attempts = checker
          .getSignaturesOfType(current, kind)
          .map((is) => compareCalls(was, is, flow, path))
        faults.push(
          ...(attempts.find((each) => each.length === 0) ?? attempts[0] ?? [`${path}: cannot be called`]),
        )
      }
    return faults
  }

  function compareCalls(old: ts.Signature, current: ts.Signature, flow: Flow, path: string): string[] {
    const arity = ({ parameters }: ts.Signature) =>
      parameters
        .map(({ valueDeclaration }) => valueDeclaration as ts.ParameterDeclaration)
        .filter((parameter) => !parameter.dotDotDotToken && !checker.isOptionalParameter(parameter)).length
    const faults = old.parameters.flatMap(({ name }, at) => {
      if (!current.parameters[at]) return `${path}(${name}): is gone`
      const [was, is] = [old, current].map((signature) => signature.getTypeParameterAtPosition(at))
      return compare(was, is, flow === 'in' ? 'out' : 'in', `${path}(${name})`)
    })
    if (flow === 'out' && arity(current) > arity(old))
      faults.push(`${path}: needs ${arity(current)} arguments`)
    if (old.getReturnType().flags & ts.TypeFlags.Void) return faults
    return [...faults, ...compare(old.getReturnType(), current.getReturnType(), flow, `${path}()`)]
  }

  const [old, current] = [releasedFile, currentFile].map((file) =>
    checker.getSymbolAtLocation(program.getSourceFile(file)!)!,
  )
  const unresolved = program
    .getSemanticDiagnostics(program.getSourceFile(releasedFile))
    .map(({ messageText }) => `${releasedFile}: ${ts.flattenDiagnosticMessageText(messageText, ' ')}`)
  return [...new Set([...unresolved, ...compareModules(old, current, '')])]
}
