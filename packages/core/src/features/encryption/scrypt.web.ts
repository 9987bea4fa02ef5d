// `#scrypt` anywhere but Node. It lets the page's other work run every few milliseconds.
export { scryptAsync as scrypt } from '@noble/hashes/scrypt.js'
