// Turns what was dropped or chosen into uploads: one for each file, and one for each folder.

export interface Upload {
  name: string
  folder: boolean
  form: FormData
  /** Dot files that were left out, as `carpin pin` leaves them out: they are where secrets live. */
  hidden: number
}

const isHidden = (name: string): boolean => name.startsWith('.')

export function fileUpload(file: File): Upload {
  const form = new FormData()
  form.append('file', file, file.name)
  return { name: file.name, folder: false, form, hidden: 0 }
}

/** From a folder picker, which gives each file's path, starting with the folder's name. */
export function chosenFolder(files: File[]): Upload {
  const upload: Upload = { name: '', folder: true, form: new FormData(), hidden: 0 }
  for (const file of files) {
    const [name = '', ...path] = file.webkitRelativePath.split('/')
    upload.name = name
    if (path.some(isHidden)) upload.hidden++
    else upload.form.append('file', file, path.join('/'))
  }
  return upload
}

export function droppedUploads({ items }: DataTransfer): Promise<Upload[]> {
  // The items can be read only while the event lasts.
  const found = [...items].map((item) => ({ entry: item.webkitGetAsEntry(), file: item.getAsFile() }))
  return Promise.all(
    found.flatMap(({ entry, file }): Upload | Promise<Upload> | [] => {
      if (entry?.isDirectory) return droppedFolder(entry as FileSystemDirectoryEntry)
      return file ? fileUpload(file) : []
    }),
  )
}

async function droppedFolder(top: FileSystemDirectoryEntry): Promise<Upload> {
  const upload: Upload = { name: top.name, folder: true, form: new FormData(), hidden: 0 }
  const add = async (folder: FileSystemDirectoryEntry, prefix: string): Promise<void> => {
    const reader = folder.createReader()
    const next = (): Promise<FileSystemEntry[]> => new Promise((resolve, reject) => reader.readEntries(resolve, reject))
    for (let batch = await next(); batch.length > 0; batch = await next()) {
      for (const entry of batch) {
        const path = prefix + entry.name
        if (isHidden(entry.name)) upload.hidden++
        else if (entry.isFile) {
          const file = await new Promise<File>((resolve, reject) =>
            (entry as FileSystemFileEntry).file(resolve, reject),
          )
          upload.form.append('file', file, path)
        } else {
          upload.form.append('file', new Blob([], { type: 'application/x-directory' }), path)
          await add(entry as FileSystemDirectoryEntry, `${path}/`)
        }
      }
    }
  }
  await add(top, '')
  return upload
}
