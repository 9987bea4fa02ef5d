export type {
  PinByCidCall,
  Provider,
  ProviderCall,
  ProviderGateway,
  ProviderLimits,
  PutCall,
  ReadBlockCall,
  RemotePin,
} from './provider.ts'
export type { ProviderConfig } from './registry.ts'
