// The entry of carpin/web.
export * from '@carpin/core/web'
