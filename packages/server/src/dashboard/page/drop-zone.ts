import { upload } from './api.ts'
import { h } from './dom.ts'
import { chosenFolder, droppedUploads, fileUpload, type Upload } from './dropped.ts'
import { count } from './format.ts'
import { action, aside, refreshSoon, toast } from './parts.ts'

export function dropZone(profile: () => string | undefined): HTMLElement {
  const list = h('ul', { class: 'uploads', 'aria-live': 'polite' })
  let queue = Promise.resolve()
  let unfinished = 0

  function enqueue({ name, folder, form, hidden }: Upload): void {
    const bar = h('progress', { max: 1, value: 0, 'aria-label': `Uploading ${name}` })
    const row = h('li', {}, h('span', { class: 'name' }, name), bar)
    list.append(row)
    unfinished++
    queue = queue.then(async () => {
      try {
        await upload(form, { name, folder, wait: false, profile: profile() }, (share) => {
          bar.value = share
        })
        row.remove()
        if (hidden > 0) toast(`Left ${count(hidden, 'dot file')} out of ${name}.`)
      } catch (error) {
        bar.replaceWith(
          h('span', { class: 'error' }, (error as Error).message),
          action('Dismiss', 'dismiss', () => row.remove()),
        )
      }
      unfinished--
      refreshSoon()
    })
  }

  function picker(label: string, folder: boolean): HTMLElement[] {
    const onchange = (): void => {
      const files = [...(input.files ?? [])]
      if (files.length > 0) (folder ? [chosenFolder(files)] : files.map(fileUpload)).forEach(enqueue)
      input.value = ''
    }
    const input = h('input', { type: 'file', hidden: true, multiple: true, webkitdirectory: folder, onchange })
    return [action(label, label, () => input.click(), folder ? '' : 'primary'), input]
  }

  const zone = h(
    'section',
    { class: 'drop', 'aria-label': 'Add content' },
    h(
      'div',
      {},
      h('strong', {}, 'Drop files or a folder'),
      aside('Packed once, then sent to every provider under one CID.'),
    ),
    h('div', { class: 'buttons' }, ...picker('Choose files', false), ...picker('Choose a folder', true)),
    list,
  )
  // The whole page takes a drop, since a near miss would otherwise open the file in its place.
  const hover = (event: DragEvent, isOver: boolean): void => {
    if (!zone.isConnected || !event.dataTransfer?.types.includes('Files')) return
    event.preventDefault()
    zone.classList.toggle('over', isOver)
  }
  addEventListener('dragover', (event) => hover(event, true))
  addEventListener('dragleave', (event) => hover(event, false))
  addEventListener('drop', (event) => {
    hover(event, false)
    if (!event.defaultPrevented || !event.dataTransfer) return
    droppedUploads(event.dataTransfer).then(
      (uploads) => uploads.forEach(enqueue),
      (error: Error) => toast(`Cannot read what was dropped: ${error.message}`),
    )
  })
  addEventListener('beforeunload', (event) => unfinished > 0 && event.preventDefault())
  return zone
}
