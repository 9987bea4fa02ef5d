import { mkdirSync } from 'node:fs'
import { join, resolve } from 'node:path'
import { CarpinError, toCarpinError } from '../util/errors.ts'
import type { Backend } from './backend.ts'
import { folderBackend } from './folder-backend.ts'
import type { StoreConfig } from './settings.ts'

/** Gives the files of the store that `config` names, and the local folder for its staging and temporary files. */
export async function openBackend(
  home: string,
  config: StoreConfig | undefined,
  closing: AbortSignal,
): Promise<{ backend: Backend; folder: string }> {
  const { url = join(home, 'store') } = config ?? {}
  const inBucket = url.startsWith('s3://')
  if (!inBucket && /^[a-z][a-z0-9+.-]+:\/\//i.test(url)) {
    throw new CarpinError('invalid_config', 'store.url is neither a folder nor an s3://bucket/prefix URL')
  }
  const folder = inBucket ? join(home, 'store') : resolve(url)
  try {
    mkdirSync(folder, { recursive: true, mode: 0o700 })
  } catch (error) {
    throw toCarpinError(error, `Cannot open the store ${folder}`)
  }
  if (!inBucket) return { backend: folderBackend(folder), folder }
  return { backend: (await import('./s3-backend.ts')).s3Backend(url, config ?? {}, closing), folder }
}
