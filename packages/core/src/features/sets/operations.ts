import { CarpinError } from '../../util/errors.ts'
import type { Context } from '../context.ts'
import type { Names } from '../names/names.ts'
import { setsChore } from './chore.ts'
import type { SetsSettings } from './settings.ts'
import type { SetsOperations } from './types.ts'

export type { SetsOperations }

export function setsOperations(context: Context<SetsSettings>): SetsOperations {
  let loaded: Promise<Names> | undefined
  const names = (): Promise<Names> => {
    loaded ??= import('../names/names.ts').then(({ Names }) => new Names(context))
    return loaded
  }

  const operations: SetsOperations = {
    sync: async (set, options = {}) => (await import('./sync.ts')).sync(context, await names(), set, options),
    resolveName: async (name, options) => (await names()).resolve(name, options),
    pinArchive: async (options = {}) => (await import('../archive/pin.ts')).pinArchive(context, await names(), options),
    setBootstrap: (name, multiaddrs, options) =>
      context.calls.run(
        name,
        async (provider, call) => {
          if (provider.setBootstrap) return provider.setBootstrap(multiaddrs, call)
          throw new CarpinError('unsupported', `${name} has no bootstrap list`, {
            hint: 'Only a kubo provider has one.',
          })
        },
        options,
      ),
  }
  if (Object.keys(context.options.sets ?? {}).length > 0) context.chores.add(setsChore(context, operations.sync))
  return operations
}
