export type { Block, BlockSource, ByteRange, Car } from './types.ts'
