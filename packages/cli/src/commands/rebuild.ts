export { define } from '../placeholder.ts'
