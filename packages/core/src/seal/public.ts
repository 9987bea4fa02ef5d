export type EncryptOptions = Record<never, never>
