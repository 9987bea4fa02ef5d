export type { NewToken, Reservation, Scope, Token, TokenOptions, Usage } from './tokens/types.ts'
export { scopes } from './tokens/types.ts'
