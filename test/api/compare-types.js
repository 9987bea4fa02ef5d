// Compares two declaration files by structure, so that a type's name matters only where it is exported.
import { join } from 'node:path'
import ts from '@typescript/typescript6'
import { repository } from '../support/files.js'

const { SymbolFlags, TypeFlags, SignatureKind } = ts
const options = { strict: true, module: ts.ModuleKind.NodeNext, lib: ['lib.es2022.d.ts'], types: ['node'] }

// A value is `taken` from the user's program, or `given` to it. A type that is only `named` could be either.
const opposite = { taken: 'given', given: 'taken', named: 'named' }
/** Programs only hand these on: from `createPinner` to `createServer`, and from `loadConfig` to `createPinner`. */
const fixedDirections = { Pinner: 'given', Config: 'taken' }

const libraries = new Map()

function compile(texts) {
  // Beside node_modules, so that their imports resolve. TypeScript writes every path with forward slashes.
  const paths = texts.map((_, index) => join(repository, `compared-${index}.d.ts`).replaceAll('\\', '/'))
  const host = ts.createCompilerHost(options)
  const { getSourceFile } = host
  host.getCurrentDirectory = () => repository
  host.getSourceFile = (path, version) => {
    if (paths.includes(path)) return ts.createSourceFile(path, texts[paths.indexOf(path)], version)
    if (!libraries.has(path)) libraries.set(path, getSourceFile(path, version))
    return libraries.get(path)
  }
  const program = ts.createProgram(paths, options, host)
  return { checker: program.getTypeChecker(), files: paths.map((path) => program.getSourceFile(path)) }
}

const membersOf = (type) => (type.isUnion() ? type.types : [type])
const isOptional = (symbol) => Boolean(symbol.flags & SymbolFlags.Optional)
const isObject = (type) => Boolean(type.flags & (TypeFlags.Object | TypeFlags.Intersection))

/** What a program that was written against `released` would miss in `current`, a line each. */
export function brokenTypes(released, current) {
  const { checker, files } = compile([released, current])
  const show = (type) => checker.typeToString(type)
  const known = new Map()

  /** Such as `CID`, `Promise<T>` or `T[]`. */
  const isForeign = ({ symbol }) =>
    symbol?.flags & (SymbolFlags.Interface | SymbolFlags.Class) &&
    !files.includes(symbol.declarations[0].getSourceFile())

  /** Each problem starts with its path below these types. */
  function compare(before, after, wantedDirection) {
    const direction = fixedDirections[before.symbol?.name] ?? wantedDirection
    const key = `${before.id} ${after.id} ${direction}`
    if (before !== after && !known.has(key)) {
      // A type may hold itself.
      known.set(key, [])
      known.set(key, (before.isUnion() || after.isUnion() ? compareUnions : compareSingle)(before, after, direction))
    }
    return known.get(key) ?? []
  }
  const below = (step, ...types) => compare(...types).map((problem) => step + problem)

  function compareUnions(before, after, direction) {
    const [old, now] = [membersOf(before), membersOf(after)]
    const lost = old.flatMap((member) => {
      if (now.includes(member)) return []
      const tries = now.map((other) => ({ other, problems: compare(member, other, direction) }))
      if (tries.some(({ problems }) => problems.length === 0)) return []
      const alike = isObject(member) ? tries.filter(({ other }) => isObject(other)) : []
      return alike.length === 1 ? alike[0].problems : ` is no longer ${show(member)}`
    })
    if (direction !== 'given') return lost
    // A result may gain a case, such as an error code, but not a kind of value that its readers never met.
    const kindOf = (type) => (isObject(type) ? 'an object' : show(checker.getBaseTypeOfLiteralType(type)))
    const gained = new Set(now.map(kindOf).filter((kind) => !old.map(kindOf).includes(kind)))
    return [...lost, ...[...gained].map((kind) => ` may now be ${kind}`)]
  }

  function compareSingle(before, after, direction) {
    if (before.isTypeParameter() && after.isTypeParameter()) return []
    if (before.target && before.target === after.target && (isForeign(before) || checker.isTupleType(before))) {
      const now = checker.getTypeArguments(after)
      return checker.getTypeArguments(before).flatMap((type, index) => below('[]', type, now[index], direction))
    }
    if (checker.isArrayType(before) && checker.isArrayType(after) && direction !== 'given') {
      if (after.symbol.name === 'ReadonlyArray') {
        return below('[]', checker.getTypeArguments(before)[0], checker.getTypeArguments(after)[0], direction)
      }
    }
    if (isObject(before) && isObject(after) && !isForeign(before)) return compareObjects(before, after, direction)
    const [from, to] = direction === 'given' ? [after, before] : [before, after]
    // Nobody reads a `void`, and a named type may have become narrower where it is given.
    const fits =
      checker.isTypeAssignableTo(from, to) ||
      before.flags & TypeFlags.Void ||
      (direction === 'named' && isObject(before) && checker.isTypeAssignableTo(to, from))
    return fits ? [] : [` was ${show(before)}, and is ${show(after)}`]
  }

  function compareObjects(before, after, direction) {
    const added = new Map(after.getProperties().map((property) => [property.name, property]))
    const problems = before.getProperties().flatMap((old) => {
      const now = added.get(old.name)
      added.delete(old.name)
      if (!now) return `.${old.name} is gone`
      if (direction === 'taken' && isOptional(old) && !isOptional(now)) return `.${old.name} is now required`
      const [was, is] = [old, now].map((property) => checker.getTypeOfSymbol(property))
      if (direction !== 'taken' && isOptional(old) && !isOptional(now)) {
        return below(`.${old.name}`, checker.getNonNullableType(was), checker.getNonNullableType(is), direction)
      }
      return below(`.${old.name}`, was, is, direction)
    })
    for (const property of added.values()) {
      if (direction === 'taken' && !isOptional(property)) problems.push(`.${property.name} is new, and required`)
    }
    for (const { keyType, type } of checker.getIndexInfosOfType(before)) {
      const now = checker.getIndexInfosOfType(after).find((index) => index.keyType === keyType)
      problems.push(...(now ? below('[key]', type, now.type, direction) : ['[key] is gone']))
    }
    for (const kind of [SignatureKind.Call, SignatureKind.Construct]) {
      for (const old of checker.getSignaturesOfType(before, kind)) {
        const tries = checker.getSignaturesOfType(after, kind).map((now) => compareCalls(old, now, direction))
        if (!tries.some((found) => found.length === 0)) problems.push(...(tries[0] ?? [' can no longer be called']))
      }
    }
    return problems
  }

  function compareCalls(before, after, direction) {
    const problems = before.parameters.flatMap(({ name }, index) => {
      if (!after.parameters[index] && !ts.hasRestParameter(after.declaration)) return `(${name}) is gone`
      const [was, is] = [before, after].map((signature) => signature.getTypeParameterAtPosition(index))
      return below(`(${name})`, was, is, opposite[direction])
    })
    if (direction === 'given' && after.minArgumentCount > before.minArgumentCount) problems.push('() needs more')
    return [...problems, ...below('()', before.getReturnType(), after.getReturnType(), direction)]
  }

  const [before, after] = files.map((file) => {
    const symbols = checker.getExportsOfModule(checker.getSymbolAtLocation(file))
    const resolved = (symbol) => (symbol.flags & SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol)
    return new Map(symbols.map((symbol) => [symbol.name, resolved(symbol)]))
  })
  const meanings = [
    { flag: SymbolFlags.Value, typeOf: checker.getTypeOfSymbol, direction: 'given' },
    { flag: SymbolFlags.Type, typeOf: checker.getDeclaredTypeOfSymbol, direction: 'named' },
  ]
  const problems = [...before].flatMap(([name, old]) =>
    meanings.flatMap(({ flag, typeOf, direction }) => {
      if (!(old.flags & flag)) return []
      const now = after.get(name)
      return now?.flags & flag ? below(name, typeOf(old), typeOf(now), direction) : `${name} is gone`
    }),
  )
  return [...new Set(problems)]
}
