// A `static` provider as a host: its chain is files beside its blocks, and follows its own records of roots.
import type { RetryPolicy } from '../../net/retry.ts'
import type { ProviderCall } from '../../providers/provider.ts'
import { chainFolder, type FileHeaders, type StaticHost, staticHostOf } from '../../providers/static-host.ts'
import type { AnnouncedHost } from './run.ts'
import type { AnnounceContext } from './settings.ts'

/** A command that has done its work should not wait long on this, and what fails is tried again later. */
const policy: RetryPolicy = { attempts: 3, minDelayMs: 200, maxDelayMs: 1000 }
const changing: FileHeaders = { contentType: 'application/json', cacheControl: 'no-store' }
const lasting: FileHeaders = { contentType: 'application/json', cacheControl: 'public, max-age=29030400, immutable' }

const pathOf = (name: string): string => (name === 'state' ? 'ipni/state' : `${chainFolder}/${name}`)

export function openStaticHost(
  { calls, options }: AnnounceContext,
  name: string,
  others: string[],
  signal: AbortSignal,
): AnnouncedHost {
  const run = <T>(work: (host: StaticHost, call: ProviderCall) => Promise<T>): Promise<T> =>
    calls.run(name, (provider, call) => work(staticHostOf(provider) as StaticHost, call), { signal, policy })
  const { key } = (options.providers?.[name] ?? {}) as { key?: string }
  return {
    name,
    section: `providers.${name}`,
    key,
    isShared: true,
    others,
    files: {
      label: `ipni/ at ${name}`,
      read: (file) => run(({ files }, call) => files.read(pathOf(file), call)),
      write: (file, bytes) =>
        run(({ files }, call) => files.write(pathOf(file), bytes, file === 'state' ? changing : lasting, call)),
      remove: (file) => run(({ files }, call) => files.remove(pathOf(file), call)),
      swapHead: (old, bytes) => run(({ files }, call) => files.swap(pathOf('head'), { old, bytes }, changing, call)),
    },
    holdings: {
      roots: async () => ({ held: await run((host, call) => host.roots(call)) }),
      async *multihashes(root) {
        yield* (await run((host, call) => host.multihashes(root, call))) ?? []
      },
    },
  }
}
