// The queue of uploads, which goes on while another view is shown.
import { CarpinError, type Progress, type UploadOptions, upload } from '@carpin/core/web'
import type { Chosen } from './dropped.ts'
import { explain } from './format.ts'
import { refresh } from './polling.ts'
import { session } from './session.ts'
import { Shared } from './shared.ts'

export type UploadSettings = Pick<UploadOptions, 'name' | 'profile' | 'encryptTo' | 'passphrase'>

export interface Upload extends Chosen {
  key: number
  settings: UploadSettings
  state: 'waiting' | 'running' | 'failed' | 'done'
  stop: AbortController
  progress?: Progress | undefined
  error?: string
  pinId?: string
}

const stallMs = 120_000
const finishedKept = 3

export const uploads = new Shared<Upload[]>([])
let made = 0

export const isUnfinished = ({ state }: Upload): boolean => state === 'waiting' || state === 'running'

function update({ key }: Upload, changes: Partial<Upload>): void {
  uploads.set(uploads.value.map((one) => (one.key === key ? { ...one, ...changes } : one)))
}

export function dismiss({ key }: Upload): void {
  uploads.set(uploads.value.filter((one) => one.key !== key))
}

export function enqueue(chosen: Chosen, settings: UploadSettings): void {
  uploads.set([...uploads.value, { ...chosen, key: made++, settings, state: 'waiting', stop: new AbortController() }])
  startNext()
}

/** With no `encryption` it is sent as it was meant at first, so a retry never turns ciphertext into plaintext. */
export function retry(failed: Upload, encryption: UploadSettings | undefined): void {
  const settings = encryption ? { profile: failed.settings.profile, ...encryption } : failed.settings
  update(failed, { settings, state: 'waiting', stop: new AbortController(), progress: undefined })
  startNext()
}

export function cancel(unfinished: Upload): void {
  if (unfinished.state === 'waiting') update(unfinished, { state: 'failed', error: 'Cancelled.' })
  else unfinished.stop.abort(new Error('Cancelled.'))
}

function startNext(): void {
  if (uploads.value.some(({ state }) => state === 'running')) return
  const next = uploads.value.find(isUnfinished)
  if (next) void send(next).then(startNext)
  else refresh()
}

async function send(job: Upload): Promise<void> {
  const { signal } = job.stop
  let timer: ReturnType<typeof setTimeout> | undefined
  function onProgress(progress?: Progress): void {
    clearTimeout(timer)
    timer = setTimeout(() => job.stop.abort(new Error('Nothing has moved for two minutes.')), stallMs)
    update(job, { state: 'running', progress })
  }
  onProgress()
  try {
    const target = { server: new URL('.', location.href), token: session.value.secret, wait: false }
    const { id } = await upload(job.input, { ...job.settings, ...target, signal, onProgress })
    update(job, { state: 'done', pinId: id })
    for (const old of uploads.value.filter(({ state }) => state === 'done').slice(0, -finishedKept)) dismiss(old)
  } catch (thrown) {
    const error = (signal.aborted ? signal.reason : thrown) as Error
    update(job, {
      state: 'failed',
      error: explain(error.message, error instanceof CarpinError ? error.hint : undefined),
    })
  } finally {
    clearTimeout(timer)
  }
}

addEventListener('beforeunload', (event) => uploads.value.some(isUnfinished) && event.preventDefault())
