import type { Context } from '../context.ts'
import type { Names } from '../names/names.ts'
import type { ArchiveOperations } from './types.ts'

export function archiveOperations(context: Context, names: Names): ArchiveOperations {
  return { pinArchive: async (options = {}) => (await import('./pin.ts')).pinArchive(context, names, options) }
}
