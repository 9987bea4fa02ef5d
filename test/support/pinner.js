import { createPinner } from '@carpin/core'
import { onTestFinished } from 'vitest'
import { temporaryFolder } from './files.js'

/** A pinner with no gateways and short waits, closed when the test ends. */
export async function openPinner({ retry, ...options } = {}) {
  const pinner = await createPinner({
    home: options.home ?? temporaryFolder(),
    gateways: [],
    makeKeys: true,
    retry: { attempts: 3, minDelay: 4, maxDelay: 20, ...retry },
    ...options,
  })
  onTestFinished(() => pinner.close())
  return pinner
}

export async function listOf(items) {
  const list = []
  for await (const item of items) list.push(item)
  return list
}

/** A promise with its `resolve`, for holding a step until the test lets it go. */
export function gate() {
  let open
  const promise = new Promise((resolve) => {
    open = resolve
  })
  return Object.assign(promise, { open })
}
