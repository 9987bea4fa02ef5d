import type { PackSettings } from '../../format/unixfs/types.ts'
import { foldersOf, type TreeEntry, type TreeFolder } from '../../format/unixfs/write/tree.ts'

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
