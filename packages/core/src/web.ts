// The public API of carpin/web, which has nothing of Node.

export type { ByteRange } from './format/car/types.ts'
export type { Content, PackEntries, PackEntry, Skipped } from './format/unixfs/input/types.ts'
export type { ExtractLimits, PackSettings, ProfileName, ShardRule } from './format/unixfs/types.ts'
export { CarpinError, type ErrorCode } from './util/errors.ts'
export type { CallOptions, Progress } from './util/progress.ts'
export type { Duration, Size } from './util/units.ts'
export { type GetOptions, get } from './web/get.ts'
export { computeCid, type PackedCar, type PackInput, type PackOptions, pack } from './web/pack.ts'
export type { ByteStream } from './web/streams.ts'
export { type UploadOptions, type UploadResult, upload } from './web/upload/upload.ts'
