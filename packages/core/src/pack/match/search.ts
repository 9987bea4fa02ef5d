import { CID } from 'multiformats/cid'
import { code as rawCodec } from 'multiformats/codecs/raw'
import type { PackSettings } from '../../format/unixfs/types.ts'
import { foldersOf, newFolder, type TreeEntry, type TreeFolder } from '../../format/unixfs/write/tree.ts'
import { sameRoot } from '../../util/cid.ts'
import { type Choices, candidatesFor } from './candidates.ts'
import type { Hasher } from './hasher.ts'

/** The part of the input that an old tool may have seen, and the settings that select it. */
export interface View {
  tree: TreeEntry
  settings: Pick<PackSettings, 'hidden' | 'ignore' | 'subpath'>
}

/** Files that a desktop may have added since the CID was made. */
const strays = ['.DS_Store', 'Thumbs.db']

/** The distinct views of a tree that was scanned with its dot files, the plainest first. */
export function* viewsOf(whole: TreeEntry): Generator<View, void> {
  const visible = withoutDotFiles(whole)
  for (const base of visible === whole ? [whole] : [visible, whole]) {
    const hidden = base === visible ? {} : { hidden: true }
    const present = strays.filter((stray) => without(base, (name) => name === stray) !== base)
    const subsets: string[][] = [[]]
    for (const stray of present) subsets.push(...subsets.map((subset) => [...subset, stray]))
    for (const ignore of subsets) {
      const tree = without(base, (name) => ignore.includes(name))
      const settings = { ...hidden, ...(ignore.length > 0 && { ignore }) }
      yield { tree, settings }
      for (const [subpath, inner] of sharedPaths(tree)) yield { tree: inner, settings: { ...settings, subpath } }
    }
  }
}

export function withoutDotFiles(tree: TreeEntry): TreeEntry {
  return without(tree, (name) => name.startsWith('.'))
}

/** The tree less some names. What does not change is shared, so the tree itself comes back if it has none of them. */
function without(tree: TreeEntry, drops: (name: string) => boolean): TreeEntry {
  const copies = new Map<TreeEntry, TreeFolder>()
  for (const folder of foldersOf(tree).reverse()) {
    if (!folder.entries.some((entry) => drops(entry.name) || copies.has(entry))) continue
    const entries = folder.entries.filter(({ name }) => !drops(name)).map((entry) => copies.get(entry) ?? entry)
    copies.set(folder, { ...folder, entries })
  }
  return copies.get(tree) ?? tree
}

/** ipfs-car packs from the deepest folder that all files share, or, unwrapped, the only file. */
function sharedPaths(tree: TreeEntry): [string, TreeEntry][] {
  const withFiles = new Set<TreeEntry>()
  const hasFiles = (entry: TreeEntry): boolean => entry.kind === 'file' || withFiles.has(entry)
  for (const folder of foldersOf(tree).reverse()) if (folder.entries.some(hasFiles)) withFiles.add(folder)

  const chain: [string, TreeEntry][] = []
  for (let at = tree; at.kind === 'folder'; ) {
    const [only, another] = at.entries.filter(hasFiles)
    if (!only || another) break
    chain.push([chain.length > 0 ? `${chain.at(-1)?.[0]}/${only.name}` : only.name, only])
    at = only
  }
  return chain.slice(chain.at(-1)?.[1].kind === 'file' ? -2 : -1)
}

export interface Found {
  settings: PackSettings
  cid: CID
}

/** Tries settings against one CID, and remembers which. */
export class Search {
  readonly tried: PackSettings[] = []
  readonly #target: CID
  readonly #ignore: readonly string[]
  readonly #include: readonly string[]

  /** `ignore` is what the scan left out already. With `include`, it took in no other dot files. */
  constructor(target: CID, ignore: readonly string[] = [], include: readonly string[] = []) {
    this.#target = target
    this.#ignore = ignore
    this.#include = include
  }

  /** Tries each mix of the choices on each view, bare and wrapped. `extra` is what all of them have in common. */
  async run(
    views: Iterable<View>,
    choices: Choices,
    hasher: Hasher,
    extra: PackSettings = {},
  ): Promise<Found | undefined> {
    const isRaw = this.#target.code === rawCodec
    for (const view of views) {
      const { tree } = view
      for (const { layout, settings: layoutSettings } of candidatesFor(tree, choices)) {
        if (isRaw && (tree.kind !== 'file' || tree.size > layout.chunkSize)) continue
        const { wrap = true, ...common } = extra
        const bare = this.withIgnored({ ...layoutSettings, ...view.settings, ...common })
        const link = await hasher.linkTo(tree, layout)
        const found = this.#check(bare, link.cid)
        if (found) return found
        if (isRaw) continue
        const wrapper = newFolder('', [wrap === true ? link : { ...link, name: String(wrap) }])
        const wrapped = this.#check({ ...bare, wrap }, (await hasher.linkTo(wrapper, layout)).cid)
        if (wrapped) return wrapped
      }
    }
    return undefined
  }

  withIgnored(settings: PackSettings): PackSettings {
    // Globs are matched from the top of what is packed, so one with a slash in it loses the subpath.
    const top = settings.subpath === undefined ? '' : `${settings.subpath}/`
    const moved = (glob: string): string => {
      const anchored = glob.replace(/^\.?\//, '')
      return top && anchored.startsWith(top) ? `/${anchored.slice(top.length)}` : glob
    }
    const { hidden, ...others } = settings
    const taken = hidden && this.#include.length > 0 ? { ...others, include: this.#include.map(moved) } : settings
    if (this.#ignore.length === 0) return taken
    return { ...taken, ignore: [...this.#ignore.map(moved), ...(settings.ignore ?? [])] }
  }

  #check(settings: PackSettings, root: Uint8Array): Found | undefined {
    this.tried.push(settings)
    const cid = CID.decode(root)
    return sameRoot(cid, this.#target) ? { settings, cid } : undefined
  }
}
