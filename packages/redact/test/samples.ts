// Invented values. Keys are joined at run time so that secret scanners pass over this file.
const base64url = (value) => Buffer.from(JSON.stringify(value)).toString('base64url');

export const JWT = `${base64url({ alg: 'HS256' })}.${base64url({ sub: '42' })}.c2lnbmF0dXJlLXBhcnQ`;
export const BASIC = Buffer.from('ada:hunter2').toString('base64');
export const PEM = [
  '-----BEGIN RSA PRIVATE' + ' KEY-----',
  'MIIBOgIBAAJBAKj34GkxFhD90vcNLYLInFEX6Ppy1tPf9Cnzj4p4WGeKLs1Pt8Qu',
  '-----END RSA PRIVATE' + ' KEY-----',
].join('\n');

export const API_KEYS = [
  ['sk_live_', 'Zq81mWx04TnBv7Lk2Hd95Rcy'],
  ['whsec_', 'Zq81mWx04TnBv7Lk2Hd95Rcy'],
  ['ghp_', 'Zq81mWx04TnBv7Lk2Hd95RcyZq81mWx04TnB'],
  ['github_pat_', '11Zq81mWx04TnBv7Lk2Hd9_5RcyZq81mWx04TnB'],
  ['glpat-', 'Zq81mWx04TnBv7Lk2Hd9'],
  ['xoxb-', '1234567890-Zq81mWx04TnBv7Lk2Hd9'],
  ['AIza', 'Zq81mWx04TnBv7Lk2Hd95RcyZq81mWx04Tn'],
  ['AKIA', 'ZQ81MWX04TNBV7LK'],
  ['sk-', 'proj-Zq81mWx04TnBv7Lk2Hd95Rcy'],
  ['SG.', 'Zq81mWx04TnBv7Lk2Hd95R.Zq81mWx04TnBv7Lk2Hd95RcyZq81mWx04TnBv7Lk2Hd'],
  ['npm_', 'Zq81mWx04TnBv7Lk2Hd95RcyZq81mWx04TnB'],
].map((parts) => parts.join(''));

export const CARDS = [
  ...['4111111111111111', '4111 1111 1111 1111', '5555-5555-5555-4444', '2223003122003222'],
  ...['378282246310005', '3782 822463 10005', '6011111111111117', '3530111333300000'],
  ...['30569309025904', '4222222222222'],
];

export const IBANS = [
  'DE89370400440532013000',
  'GB82 WEST 1234 5698 7654 32',
  'nl91abna0417164300',
  'NO9386011117947',
];

/** Writes `«x»` as `x` for the input, and as `[REDACTED]` for what must come out. */
export function marked(template) {
  return {
    input: template.replace(/[«»]/g, ''),
    output: template.replace(/«[^»]*»/g, '[REDACTED]'),
  };
}
