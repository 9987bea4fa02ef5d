import type { Context } from '../features/context.ts'
import { type RetryOptions, retry } from '../net/retry.ts'
import { withSignals } from '../util/abort.ts'
import { CarpinError, toCarpinError } from '../util/errors.ts'
import { createPacer, type Pacer } from './pacer.ts'
import { policyFrom } from './policy.ts'
import type { Provider, ProviderCall, ProviderCalls } from './provider.ts'

export interface Calls extends ProviderCalls {
  run<T>(name: string, work: (provider: Provider, call: ProviderCall) => Promise<T>, options?: RetryOptions): Promise<T>
}

export function findProvider(providers: ReadonlyMap<string, Provider>, name: string): Provider {
  const provider = providers.get(name)
  if (provider) return provider
  const names = [...providers.keys()].join(', ')
  throw new CarpinError('invalid_argument', `There is no provider named ${JSON.stringify(name)}`, {
    hint: names ? `The providers are: ${names}.` : 'Add one with "carpin provider add".',
  })
}

export function createProviderCalls(context: Pick<Context, 'ledger' | 'providers' | 'options' | 'closing'>): Calls {
  const { ledger, providers, closing } = context
  const policy = policyFrom(context.options)
  const pacers = new Map<string, Pacer>()

  function pacerOf(name: string): Pacer {
    const pacer = pacers.get(name) ?? createPacer(ledger.db, name, findProvider(providers, name).limits?.rate)
    pacers.set(name, pacer)
    return pacer
  }

  /** `waived` requests were paced already. */
  function callFor(name: string, signal: AbortSignal, options: RetryOptions, waived = 0): ProviderCall {
    return {
      signal,
      pace: async () => (waived-- > 0 ? undefined : pacerOf(name).pace(signal)),
      retry: (step) =>
        retrying(name, step, { ...options, signal }).catch((error: unknown) => {
          // Otherwise the loop around this step would spend the same attempts again.
          if (error instanceof CarpinError) spent.add(error)
          throw error
        }),
    }
  }
  const spent = new WeakSet<CarpinError>()

  function retrying<T>(name: string, work: () => Promise<T>, options: RetryOptions): Promise<T> {
    return retry(work, {
      policy,
      ...options,
      isFinal: (error) => spent.has(error) || options.isFinal?.(error) === true,
      async onRetry(error, delayMs) {
        if (error.retryAfterMs) await pacerOf(name).pauseUntil(Date.now() + error.retryAfterMs)
        await options.onRetry?.(error, delayMs)
      },
    })
  }

  return {
    open: (name, signal = closing) => ({ provider: findProvider(providers, name), call: callFor(name, signal, {}) }),
    async run(name, work, options = {}) {
      const provider = findProvider(providers, name)
      return withSignals([closing, options.signal], (signal) => {
        const attempt = async (): ReturnType<typeof work> => {
          // The first request is paced here, so that a provider which never calls `pace` is limited too.
          await pacerOf(name).pace(signal)
          return work(provider, callFor(name, signal, options, 1)).catch((error: unknown) => {
            throw toCarpinError(error, name)
          })
        }
        return retrying(name, attempt, { ...options, signal })
      })
    },
  }
}
