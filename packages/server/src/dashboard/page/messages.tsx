// What the page has to say, in sight however far it is scrolled. A dialog covers all that is outside it, so these are
// drawn inside one while it is open.
import type { VNode } from 'preact'
import { when } from './format.ts'
import { refresh, troubles } from './polling.ts'
import { Shared, useShared } from './shared.ts'

const message = new Shared<{ text: string; isError: boolean } | undefined>(undefined)
let timer: ReturnType<typeof setTimeout> | undefined

export function say(text: string): void {
  message.set({ text, isError: false })
  clearTimeout(timer)
  timer = setTimeout(() => message.set(undefined), 8000)
}

/** It stays until it is dismissed, or something else is said or done. */
export function complain(error: unknown): void {
  message.set({ text: error instanceof Error ? error.message : String(error), isError: true })
  clearTimeout(timer)
}

/** An old complaint would pass for the outcome of what is done next. */
export function withdrawComplaint(): void {
  if (message.value?.isError) message.set(undefined)
}

export function Toast(): VNode {
  const shown = useShared(message)
  return (
    <div class={shown?.isError ? 'toast bad' : 'toast'} role="status">
      {shown && <span>{shown.text}</span>}
      {shown?.isError && (
        <button type="button" onClick={() => message.set(undefined)}>
          OK
        </button>
      )}
    </div>
  )
}

export function Banner(): VNode | null {
  const trouble = Object.values(useShared(troubles)).find(Boolean)
  if (!trouble) return null
  const isSoon = trouble.retryAt - Date.now() < 60_000
  return (
    <p class="banner" role="alert">
      {trouble.message} What you see may be out of date. Trying again {isSoon ? 'shortly' : when(trouble.retryAt)}.{' '}
      {!trouble.isHeld && (
        <button type="button" class="link" onClick={refresh}>
          Try now
        </button>
      )}
    </p>
  )
}
