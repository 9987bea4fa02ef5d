// Dependencies point one way, those of types too.
import { readdirSync, readFileSync } from 'node:fs'
import { join, posix } from 'node:path'
import { expect, test } from 'vitest'
import { repository } from './support/files.js'

/** Lowest first. A file may import from its own layer and those before it. */
const layers = [
  'util/',
  'format/',
  'net/',
  'ledger/',
  'pack/',
  'store/',
  'providers/',
  'read/',
  'pins/',
  'space/',
  'features/',
  'web/',
  'web.ts',
  'options.ts',
  'config/',
  'pinner.ts',
  'internal.ts',
  'index.ts',
].map((layer) => `core/src/${layer}`)

/** The other features that each may use. */
const featureUses = {
  archive: ['lists', 'names', 'sets'],
  audit: ['links'],
  encryption: ['publish'],
  fleet: ['backup'],
  migrate: ['links', 'lists'],
  names: ['lists'],
  publish: ['names'],
  sets: ['lists', 'names', 'publish', 'receipts'],
}

const rankOf = (file) => layers.findIndex((layer) => file.startsWith(layer))

const sources = readdirSync(join(repository, 'packages'), { withFileTypes: true })
  .filter((entry) => entry.isDirectory())
  .flatMap(({ name }) =>
    readdirSync(join(repository, 'packages', name, 'src'), { recursive: true }).map((file) =>
      posix.join(name, 'src', file.replaceAll('\\', '/')),
    ),
  )
  .filter((file) => /\.tsx?$/.test(file) && !file.endsWith('.test.ts'))

const importPattern = /^(?:import|export)( type)?\s(?:[^'=]*?\sfrom )?'([^']+)'|(typeof )?\bimport\('([^']+)'\)/gm
const imports = sources.flatMap((file) =>
  [...readFileSync(join(repository, 'packages', file), 'utf8').matchAll(importPattern)].map((match) => {
    const name = (match[2] ?? match[4]).replace(/\?\w+$/, '')
    const target = name.startsWith('.') ? posix.join(posix.dirname(file), name) : name
    return { file, target, isLocal: name.startsWith('.'), isType: Boolean(match[1] ?? match[3]), isLazy: !match[2] }
  }),
)
const atRunTime = imports.filter(({ isType }) => !isType)
const show = (found) => found.map(({ file, target }) => `${file} -> ${target}`)
const packageOf = (file) => file.split('/')[0]

test('every file of core has a layer', () => {
  expect(atRunTime.length).toBeGreaterThan(sources.length)
  expect(imports.length).toBeGreaterThan(atRunTime.length)
  expect(sources.filter((file) => packageOf(file) === 'core' && rankOf(file) < 0)).toEqual([])
})

test('no part of core imports from a later layer', () => {
  expect(show(imports.filter(({ file, target, isLocal }) => isLocal && rankOf(target) > rankOf(file)))).toEqual([])
})

test('cli uses server and core, and server uses core, each only through its entry points', () => {
  const core = ['@carpin/core', '@carpin/core/internal', '@carpin/core/units', '@carpin/core/web']
  const allowed = { core: [], server: core, cli: [...core, '@carpin/server'] }
  const crosses = ({ file, target, isLocal }) =>
    isLocal
      ? packageOf(target) !== packageOf(file) && target !== '../package.json'
      : target.startsWith('@carpin/') && !allowed[packageOf(file)]?.includes(target)
  expect(show(imports.filter(crosses))).toEqual([])
})

/** Each circle among `[from, to]` pairs. */
function circlesIn(edges) {
  const cleared = new Set()
  const circles = new Set()
  const visit = (node, path) => {
    if (path.includes(node)) return circles.add([...path.slice(path.indexOf(node)), node].join(' -> '))
    if (cleared.has(node)) return
    for (const [from, to] of edges) if (from === node && to !== node) visit(to, [...path, node])
    cleared.add(node)
  }
  for (const [from] of edges) visit(from, [])
  return [...circles]
}

test('a circle is noticed', () => {
  expect(circlesIn(['ab', 'bc', 'bb', 'ca', 'cd'])).toEqual(['a -> b -> c -> a'])
})

test('no files import each other in a circle', () => {
  const eager = atRunTime.filter(({ isLocal, isLazy }) => isLocal && !isLazy)
  expect(circlesIn(eager.map(({ file, target }) => [file, target]))).toEqual([])
})

test('no folders import each other in a circle, even for types', () => {
  // A folder and its subfolder count as two. The files at the top of a package wire it up, and count one by one.
  const unitOf = (file) => (posix.dirname(file).endsWith('/src') ? file : posix.dirname(file))
  const local = imports.filter(({ isLocal }) => isLocal)
  expect(circlesIn(local.map(({ file, target }) => [unitOf(file), unitOf(target)]))).toEqual([])
})

test('a feature uses only the features that it names', () => {
  const featureOf = (file) => /^core\/src\/features\/(\w+)\//.exec(file)?.[1]
  const uses = {}
  for (const [from, to] of imports.map(({ file, target }) => [featureOf(file), featureOf(target)])) {
    if (from && to && from !== to) uses[from] = [...new Set([...(uses[from] ?? []), to])].sort()
  }
  expect(uses).toEqual(featureUses)
})

test('core reaches the network only through net/', () => {
  const doors = /^(undici|node:(https?|http2|tls|dgram|dns(\/promises)?))$/
  const outside = ({ file, target }) =>
    file.startsWith('core/') && !file.startsWith('core/src/net/') && doors.test(target)
  expect(show(atRunTime.filter(outside))).toEqual([])
})

test('the manifest lists just the packages that the source imports', () => {
  const { dependencies, peerDependencies } = JSON.parse(readFileSync(join(repository, 'package.json'), 'utf8'))
  const used = atRunTime
    // The dashboard's page is bundled whole, so its packages are needed only to build.
    .filter(({ file }) => !file.includes('/dashboard/page/'))
    .filter(({ isLocal, target }) => !isLocal && !/^(node:|#|@carpin\/)/.test(target))
    .map(({ target }) => /^(@[^/]+\/)?[^/]+/.exec(target)[0])
  expect([...new Set(used)].sort()).toEqual(Object.keys({ ...dependencies, ...peerDependencies }).sort())
})
