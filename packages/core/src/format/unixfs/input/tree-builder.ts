import { CarpinError } from '../../../util/errors.ts'
import { newFolder, type TreeEntry, type TreeFolder } from '../write/tree.ts'

const maxPathLength = 4096

function refuse(path: string, why: string, hint?: string): CarpinError {
  return new CarpinError('invalid_input', `The entry ${JSON.stringify(path.slice(0, 200))} ${why}`, { hint })
}

/** The names in an entry's path. A slash at either end, a doubled slash and `.` add nothing. */
export function namesIn(path: string): string[] {
  if (path.length > maxPathLength) throw refuse(path, `has a path of over ${maxPathLength} characters`)
  if (/[\0\p{Surrogate}]/u.test(path)) throw refuse(path, 'has a NUL or a broken character in its path')
  const names = path.split('/').filter((name) => name !== '' && name !== '.')
  if (names.includes('..')) throw refuse(path, 'has ".." in its path', 'Give each path from the top of the folder.')
  return names
}

/** Gathers entries that come in any order into a tree, and refuses those that clash. */
export class TreeBuilder {
  readonly root = newFolder('')
  /** What each folder holds: a folder, or null for anything else. */
  readonly #contents = new Map<TreeFolder, Map<string, TreeFolder | null>>()

  /** Finds or makes a folder, and those above it. */
  folderAt(names: string[]): TreeFolder {
    let folder = this.root
    for (const [depth, name] of names.entries()) {
      const contents = this.#contentsOf(folder)
      let inner = contents.get(name)
      if (inner === null) throw refuse(names.slice(0, depth + 1).join('/'), 'is both a file and a folder')
      if (!inner) {
        inner = newFolder(name)
        contents.set(name, inner)
        folder.entries.push(inner)
      }
      folder = inner
    }
    return folder
  }

  /** Takes a path for something other than a folder, before its content is read. Gives the list to add it to. */
  claim(names: string[]): { name: string; siblings: TreeEntry[] } {
    const name = names.at(-1)
    if (name === undefined) throw refuse('', 'has no name', 'Give it a path such as "docs/a.txt".')
    const parent = this.folderAt(names.slice(0, -1))
    const contents = this.#contentsOf(parent)
    if (contents.has(name)) {
      throw refuse(names.join('/'), contents.get(name) ? 'is both a file and a folder' : 'is given twice')
    }
    contents.set(name, null)
    return { name, siblings: parent.entries }
  }

  #contentsOf(folder: TreeFolder): Map<string, TreeFolder | null> {
    const contents = this.#contents.get(folder) ?? new Map()
    this.#contents.set(folder, contents)
    return contents
  }
}
