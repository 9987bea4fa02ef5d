import { createProvider } from '../providers/adapters/registry.ts'
import { checkCredentials } from '../providers/calls.ts'
import { withSignals } from '../util/abort.ts'
import { defaultHome } from '../util/default-home.ts'
import { CarpinError, toCarpinError } from '../util/errors.ts'
import type { Config } from './types.ts'

const patienceMs = 10_000

/** Checks a provider's credentials once. It opens no ledger, so it works while the rest of a home is being set up. */
export async function tryProvider(config: Config, name: string, given: AbortSignal | undefined): Promise<void> {
  const settings = config.providers?.[name]
  if (!settings) throw new CarpinError('not_found', `No provider is named ${name}`)
  const timeout = AbortSignal.timeout(patienceMs)
  try {
    const home = config.home ?? defaultHome()
    const provider = 'status' in settings ? settings : await createProvider(name, settings, { home })
    await withSignals([given, timeout], (signal) =>
      checkCredentials(provider, { signal, pace: async () => {}, retry: (step) => step() }),
    )
  } catch (error) {
    throw timeout.aborted ? new CarpinError('timeout', `${name} did not answer`) : toCarpinError(error, name)
  }
}
