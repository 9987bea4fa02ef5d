import type { Provider, ProviderCall } from '../../providers/provider.ts'

export async function checkCredentials(provider: Provider, call: ProviderCall): Promise<void> {
  if (provider.check) return provider.check(call)
  for await (const _ of provider.list(call)) return
}
