/** The package's entry point also loads fetch, WebSocket, caches and mocks, which cost more than a request does. */
declare module 'undici/lib/dispatcher/pool.js' {
  import { Pool } from 'undici'
  export default Pool
}
