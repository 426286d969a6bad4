let codes: ReadonlySet<string> | undefined;

/** Current in ISO 4217, and missing from `Intl` in some versions of Node: new currencies, and funds. */
const UNLISTED = 'BOV CHE CHW CLF COU MXV SLE USN UYI UYW VED XAD XCG XUA ZWG'.split(' ');

export function currencyCodes(): ReadonlySet<string> {
  return (codes ??= new Set([...Intl.supportedValuesOf('currency'), ...UNLISTED]));
}

/**
 * ISO 4217's minor units, where they are not 2. Those of `Intl` follow everyday use instead, and
 * change with Node's version.
 */
const UNUSUAL_PLACES: readonly [places: number, codes: string][] = [
  [0, 'BIF CLP DJF GNF ISK JPY KMF KRW PYG RWF UGX UYI VND VUV XAF XOF XPF'],
  [3, 'BHD IQD JOD KWD LYD OMR TND'],
  [4, 'CLF UYW'],
];

export function decimalPlacesOf(currency: string): number {
  return UNUSUAL_PLACES.find(([, each]) => each.split(' ').includes(currency))?.[0] ?? 2;
}
