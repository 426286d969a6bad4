/** For the rules that reach the network. */
export interface NetworkOptions {
  /** Default: 3000. */
  timeoutMs?: number;
}
