// What is to be packed, whatever it came from. It holds names and sizes, and says where the content is.

/** A file's bytes on disk, from `start`. */
export interface OnDisk {
  path: string
  start: number
  /** As first seen, to notice a change. Undefined for a spool, which holds many files and is ours alone. */
  mtimeMs: number | undefined
  /** With the size and `mtimeMs`, these tell whether it is the file that was read before. */
  ctimeMs?: number | undefined
  inode?: number | undefined
}

/** A file's bytes in the caller's hands, which can be read in parts and more than once. */
export interface Lent {
  content: Blob | Uint8Array
}

/** A file's bytes that come only once, in order. */
export interface SizedStream {
  size: number
  chunks: AsyncIterable<Uint8Array>
}

export type FileBytes = OnDisk | Lent | SizedStream | Uint8Array

interface Named {
  name: string
  /** Its mode and time as UnixFS fields, where they are kept. */
  metadata: Uint8Array | undefined
}

export interface TreeFile extends Named {
  kind: 'file'
  size: number
  source: FileBytes
}

export interface TreeFolder extends Named {
  kind: 'folder'
  entries: TreeEntry[]
}

export interface TreeSymlink extends Named {
  kind: 'symlink'
  target: Uint8Array
}

/** A DAG that exists already. */
export interface TreeLink {
  kind: 'link'
  name: string
  cid: Uint8Array
  /** The bytes in all of its blocks. */
  dagSize: number
}

export type TreeEntry = TreeFile | TreeFolder | TreeSymlink | TreeLink

export function newFolder(name: string, entries: TreeEntry[] = []): TreeFolder {
  return { kind: 'folder', name, metadata: undefined, entries }
}

/** Every folder, each before those inside it. */
export function foldersOf(root: TreeEntry): TreeFolder[] {
  const folders = root.kind === 'folder' ? [root] : []
  for (const folder of folders) for (const entry of folder.entries) if (entry.kind === 'folder') folders.push(entry)
  return folders
}
