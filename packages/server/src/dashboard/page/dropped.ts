// Turns what was dropped or chosen into content to upload: each file by itself, and each folder whole.
import type { PackEntry } from '@carpin/core/web'

export interface Chosen {
  name: string
  input: File | { entries: PackEntry[] }
  /** Dot files that were left out, as `carpin pin` leaves them out: they are where secrets live. */
  hidden: number
}

const isHidden = (name: string): boolean => name.startsWith('.')

export const chosenFile = (file: File): Chosen => ({ name: file.name, input: file, hidden: 0 })

/** From a folder picker, which gives each file's path, starting with the folder's name. */
export function chosenFolder(files: File[]): Chosen {
  const [name = ''] = files[0]?.webkitRelativePath.split('/') ?? []
  const entries = files
    .map((content) => ({ path: content.webkitRelativePath.slice(name.length + 1), content }))
    .filter(({ path }) => !path.split('/').some(isHidden))
  return { name, input: { entries }, hidden: files.length - entries.length }
}

export function dropped({ items }: DataTransfer): Promise<Chosen[]> {
  // The items can be read only while the event lasts.
  const found = [...items].map((item) => ({ entry: item.webkitGetAsEntry(), file: item.getAsFile() }))
  return Promise.all(
    found.flatMap(({ entry, file }): Chosen | Promise<Chosen> | [] => {
      if (entry?.isDirectory) return droppedFolder(entry as FileSystemDirectoryEntry)
      return file ? chosenFile(file) : []
    }),
  )
}

async function droppedFolder(top: FileSystemDirectoryEntry): Promise<Chosen> {
  const entries: PackEntry[] = []
  let hidden = 0
  const add = async (folder: FileSystemDirectoryEntry, prefix: string): Promise<void> => {
    const reader = folder.createReader()
    const next = (): Promise<FileSystemEntry[]> => new Promise((resolve, reject) => reader.readEntries(resolve, reject))
    for (let batch = await next(); batch.length > 0; batch = await next()) {
      for (const entry of batch) {
        const path = prefix + entry.name
        if (isHidden(entry.name)) hidden++
        else if (entry.isFile) {
          const content = await new Promise<File>((resolve, reject) =>
            (entry as FileSystemFileEntry).file(resolve, reject),
          )
          entries.push({ path, content })
        } else {
          entries.push({ path })
          await add(entry as FileSystemDirectoryEntry, `${path}/`)
        }
      }
    }
  }
  await add(top, '')
  return { name: top.name, input: { entries }, hidden }
}
