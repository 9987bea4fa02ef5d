export type { Copy, CopyState, Pin, PinFilter, PinState, Wait } from './pin.ts'
export type { UnpinResult } from './pins.ts'
export type {
  HistoryPoint,
  PinOptions,
  ProviderCheck,
  ProviderInfo,
  RootStatus,
  Totals,
  UnpinOptions,
} from './types.ts'
