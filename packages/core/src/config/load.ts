import { defaultHome } from './home.ts'
import type { Config, LoadConfigOptions } from './types.ts'

export async function loadConfig({ home, env = process.env }: LoadConfigOptions): Promise<Config> {
  const gateways = env.CARPIN_GATEWAYS ? { gateways: env.CARPIN_GATEWAYS.split(',') } : {}
  return { home: home ?? env.CARPIN_HOME ?? defaultHome(), ...gateways }
}
