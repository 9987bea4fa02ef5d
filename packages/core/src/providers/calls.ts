import type { HomeContext } from '../ledger/context.ts'
import { type RetryOptions, retry } from '../net/retry.ts'
import { withSignals } from '../util/abort.ts'
import { CarpinError, toCarpinError } from '../util/errors.ts'
import { WaitNotices } from '../util/progress.ts'
import { formatDuration } from '../util/units.ts'
import type { Breaker } from './breaker.ts'
import { createPacer, type Pacer, silentWaitMs } from './pacer.ts'
import { policyFrom, type RetrySettings } from './policy.ts'
import type { Provider, ProviderCall } from './provider.ts'

interface RunOptions extends RetryOptions {
  /** Is told how the call ended. While it takes the provider to be down, the call fails at once. */
  breaker?: Breaker | undefined
}

/** The one way to call a provider: under its rate limit and the retry policy. */
export interface Calls {
  /** Runs `work`, and again after each retryable failure. */
  run<T>(name: string, work: (provider: Provider, call: ProviderCall) => Promise<T>, options?: RunOptions): Promise<T>
  /** For a stream, which cannot be run again from its start. */
  open(name: string, signal?: AbortSignal): { provider: Provider; call: ProviderCall }
  /** Waits out an outage for several rounds of attempts, and throws if it lasts longer. An abort ends it quietly. */
  awaitRecovery(name: string, signal: AbortSignal): Promise<void>
}

interface CallsContext extends Pick<HomeContext<RetrySettings>, 'ledger' | 'options' | 'closing' | 'notify'> {
  providers: ReadonlyMap<string, Provider>
}

export const givesBlocks = ({ readBlock, readCar, gateway }: Provider): boolean =>
  Boolean(readBlock ?? readCar ?? gateway)

export function findProvider(providers: ReadonlyMap<string, Provider>, name: string): Provider {
  const provider = providers.get(name)
  if (provider) return provider
  const names = [...providers.keys()].join(', ')
  throw new CarpinError('invalid_argument', `There is no provider named ${JSON.stringify(name)}`, {
    hint: names ? `The providers are: ${names}.` : 'Add one with "carpin provider add NAME".',
  })
}

export async function checkCredentials(provider: Provider, call: ProviderCall): Promise<void> {
  if (provider.check) return provider.check(call)
  for await (const _ of provider.list(call)) return
}

export function createProviderCalls(context: CallsContext): Calls {
  const { ledger, providers, closing } = context
  const policy = policyFrom(context.options)
  const notices = new WaitNotices(context.notify)
  const pacers = new Map<string, Pacer>()

  function pacerOf(name: string): Pacer {
    const pacer = pacers.get(name) ?? createPacer(ledger, name, findProvider(providers, name).limits?.rate, notices)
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
        if (error.retryAfterMs) await pacerOf(name).pause(error.retryAfterMs)
        if (options.onRetry) await options.onRetry(error, delayMs)
        else if (delayMs >= silentWaitMs) {
          notices.tell(
            `retry ${name}`,
            () => `Waiting ${formatDuration(delayMs)} to ask ${name} again: ${error.message}`,
          )
        }
      },
    })
  }

  const run: Calls['run'] = async (name, work, { breaker, ...options } = {}) => {
    const provider = findProvider(providers, name)
    const down = breaker?.whyDown(name)
    if (down) throw new CarpinError(down.code, `not asked again yet: ${down.message}`)
    return withSignals([closing, options.signal], async (signal) => {
      const attempt = async (): ReturnType<typeof work> => {
        // The first request is paced here, so that a provider which never calls `pace` is limited too.
        await pacerOf(name).pace(signal)
        return work(provider, callFor(name, signal, options, 1)).catch((error: unknown) => {
          throw toCarpinError(error, name)
        })
      }
      try {
        const result = await retrying(name, attempt, { ...options, signal })
        breaker?.succeeded(name)
        return result
      } catch (error) {
        if (error instanceof CarpinError && error.code !== 'unsupported' && !signal.aborted)
          breaker?.failed(name, error)
        throw error
      }
    })
  }

  return {
    run,
    open: (name, signal = closing) => ({ provider: findProvider(providers, name), call: callFor(name, signal, {}) }),
    async awaitRecovery(name, signal) {
      try {
        await run(name, checkCredentials, { signal, policy: { ...policy, attempts: policy.attempts * 4 } })
      } catch (thrown) {
        const error = toCarpinError(thrown)
        if (!signal.aborted && error.code !== 'unsupported') throw error
      }
    },
  }
}
