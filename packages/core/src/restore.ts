import { resolve } from 'node:path'
import { loadBackup } from './features/backup/backup.ts'
import type { RestoreOptions, RestoreResult } from './features/backup/types.ts'
import type { PinnerOptions } from './options.ts'
import { openPinner } from './pinner.ts'
import { defaultHome } from './util/default-home.ts'

export async function restore(file: string, options: PinnerOptions & RestoreOptions): Promise<RestoreResult> {
  const { force, signal, onProgress, ...settings } = options
  const home = resolve(settings.home ?? defaultHome())
  const counts = await loadBackup({ home, databaseUrl: settings.databaseUrl }, file, { force, signal })
  // The store has moved on since the backup, and what it gained must not be taken for garbage.
  const pinner = await openPinner(settings)
  const rebuilt = await pinner.rebuild({ storeOnly: true, signal, onProgress }).finally(() => pinner.close())
  return { ...counts, ...rebuilt }
}
