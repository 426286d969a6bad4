/** A path, or the name of an RPC method, that is about signing in. Its words are parted by spaces. */
export const SIGNING_IN =
  /\b(?:(?:log|sign) ?(?:in|on|up)|o?auth|authn|authenticat\w+|authori[sz]e|oidc|openid|sso|saml|t?otp|mfa|2 ?fa|two factor|passw\w+|passphrase|walletpassphrase|passcode|pin|sessions?|token|verify|verification|register|activate|unlock|recover|recovery|magic link)\b/;

/** The words before the token in a link that lets its holder in. */
export const LINK_WORDS = [
  ...['reset', 'invit', 'verif', 'confirm', 'activat', 'magic', 'recover', 'unsubscribe'],
  ...['password', 'login', 'signin', 'hook'],
];

/** The keys of an RPC call that hold its arguments. */
export const RPC_ARGUMENTS = new Set(['params', 'args', 'arguments']);
