// The entry of the published package.
export * from '@carpin/core'
export * from '@carpin/server'
