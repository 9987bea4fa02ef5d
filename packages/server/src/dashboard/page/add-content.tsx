import type { Progress } from '@carpin/core/web'
import type { VNode } from 'preact'
import { useLayoutEffect, useRef, useState } from 'preact/hooks'
import { request } from './api.ts'
import { type Chosen, chosenFile, chosenFolder, dropped } from './dropped.ts'
import { chosenEncryption, EncryptionFields } from './encryption.tsx'
import { count, size } from './format.ts'
import { complain, withdrawComplaint } from './messages.tsx'
import { Action, Aside, Form } from './parts.tsx'
import { showPin } from './place.ts'
import { change } from './polling.ts'
import type { Overview } from './replies.ts'
import { useShared } from './shared.ts'
import { cancel, dismiss, enqueue, isUnfinished, retry, type Upload, uploads } from './uploads.ts'

type Take = (chosen: Chosen[] | Promise<Chosen[]>) => void

function doing({ phase, bytes = 0, total }: Progress): string {
  const amount = total ? `${size(bytes)} of ${size(total)}` : size(bytes)
  return `${phase === 'send' ? 'Sending' : 'Packing'} ${amount}`
}

function statusOf({ state, progress, settings, hidden }: Upload): string {
  const isEncrypted = Boolean(settings.passphrase ?? settings.encryptTo)
  if (state === 'waiting') return 'Waiting'
  if (state === 'running') return progress ? doing(progress) : isEncrypted ? 'Encrypting' : 'Packing'
  const left = hidden > 0 ? ` Left ${count(hidden, 'dot file')} out.` : ''
  return `${isEncrypted ? 'Encrypted and uploaded.' : 'Uploaded.'}${left}`
}

function UploadRow({ upload }: { upload: Upload }): VNode {
  const { name, state, progress, error, pinId } = upload
  const share = progress?.total ? { max: progress.total, value: progress.bytes } : {}
  return (
    <li tabIndex={-1}>
      <div class="grow">
        <bdi>{name}</bdi>
        {state === 'failed' ? <p class="error">{error}</p> : <Aside>{statusOf(upload)}</Aside>}
        {state === 'running' && <progress aria-label={`Uploading ${name}`} {...share} />}
      </div>
      {isUnfinished(upload) && <Action work={() => cancel(upload)}>Cancel</Action>}
      {state === 'failed' && <Action work={() => retry(upload, chosenEncryption())}>Retry</Action>}
      {state === 'done' && <Action work={() => showPin(pinId)}>Show</Action>}
      {!isUnfinished(upload) && <Action work={() => dismiss(upload)}>Dismiss</Action>}
    </li>
  )
}

function Picker({ isFolder, take }: { isFolder?: boolean; take: Take }): VNode {
  const ref = useRef<HTMLInputElement>(null)
  function onChange(): void {
    const input = ref.current as HTMLInputElement
    const files = [...(input.files ?? [])]
    if (files.length > 0) take(isFolder ? [chosenFolder(files)] : files.map(chosenFile))
    input.value = ''
  }
  function choose(): void {
    // What is wrong with it is better said before the files are chosen.
    chosenEncryption()
    ref.current?.click()
  }
  return (
    <>
      <Action kind={isFolder ? undefined : 'primary'} work={choose}>
        {isFolder ? 'Choose a folder' : 'Choose files'}
      </Action>
      <input ref={ref} type="file" hidden multiple onChange={onChange} {...(isFolder && { webkitdirectory: true })} />
    </>
  )
}

/** The whole page takes a drop, since a near miss would otherwise open the file in its place. True while one hovers. */
function useDrops(take: Take): boolean {
  const [isOver, setOver] = useState(false)
  useLayoutEffect(() => {
    const listening = new AbortController()
    function onDrag(event: DragEvent): void {
      if (!event.dataTransfer?.types.includes('Files')) return
      event.preventDefault()
      setOver(event.type === 'dragover')
      if (event.type === 'drop') take(dropped(event.dataTransfer))
    }
    for (const type of ['dragover', 'dragleave', 'drop'] as const) addEventListener(type, onDrag, listening)
    return () => listening.abort()
  }, [take])
  return isOver
}

/** Of a bare CID, or a link to one in any of its forms. */
const cidIn = (text: string): string =>
  text.replace(/^https?:\/\/(\w+)\.ipfs\.[^/]+/, '$1').replace(/^(ipfs:\/\/|.*\/ipfs\/)|\/?([?#].*)?$/g, '')

async function pinByCid({ cid = '', name }: Record<string, string>, form: HTMLFormElement): Promise<void> {
  const json = { cid: cidIn(cid), name }
  const { requestid } = await change<{ requestid: string }>('POST', 'pins', { json })
  form.reset()
  showPin(requestid)
}

export function AddContent({ overview }: { overview: Overview | undefined }): VNode {
  const queue = useShared(uploads)
  const [isByCid, setByCid] = useState(false)
  async function take(chosen: Chosen[] | Promise<Chosen[]>): Promise<void> {
    withdrawComplaint()
    try {
      const all = await chosen
      const encryption = chosenEncryption()
      const { profile } = overview ?? (await request<Overview>('GET', 'dashboard/overview'))
      for (const one of all) enqueue(one, { profile, name: one.name, ...encryption })
    } catch (error) {
      complain(error)
    }
  }
  return (
    <section class={useDrops(take) ? 'drop over' : 'drop'} aria-label="Add content" tabIndex={-1}>
      <header>
        <div class="grow">
          <strong>Drop files or a folder</strong>
          <Aside>Packed in this page, then sent to every provider under one CID.</Aside>
        </div>
        <div class="buttons">
          <Picker take={take} />
          <Picker isFolder take={take} />
          <button type="button" aria-expanded={isByCid} onClick={() => setByCid(!isByCid)}>
            Pin a CID
          </button>
        </div>
      </header>
      <EncryptionFields />
      {isByCid && (
        <Form verb="Fetch and pin" work={pinByCid}>
          <label class="wide">
            CID to pin as it is, with no encryption
            <input name="cid" required placeholder="bafy… or Qm…" />
          </label>
          <label>
            Name
            <input name="name" maxLength={255} placeholder="None" />
          </label>
        </Form>
      )}
      {queue.length > 0 && (
        <ul class="uploads">
          {queue.map((upload) => (
            <UploadRow key={upload.key} upload={upload} />
          ))}
        </ul>
      )}
    </section>
  )
}
