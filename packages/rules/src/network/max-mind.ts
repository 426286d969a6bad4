import { readFileSync } from 'node:fs';
import type { AsnResponse, CountryResponse, Reader } from 'mmdb-lib';
import { setupError } from '../faults.js';
import libraries from '../libraries.cjs';
import { isV4, readAddress } from './address.js';
import type { IpInfo } from './ip-info.js';

type Entry = CountryResponse & Partial<AsnResponse>;

/**
 * Makes the provider `ipLookup` from databases in MaxMind's format (`.mmdb`), given as paths or as
 * bytes. They are read at once and kept in memory. Where two know the same fact, the first wins.
 *
 * @example
 * const providers = { ipLookup: maxMindLookup('GeoLite2-Country.mmdb', 'GeoLite2-ASN.mmdb') };
 * await checkRule('ip.country', address, ['ID'], { providers });
 */
export function maxMindLookup(
  ...files: (string | Uint8Array)[]
): (address: string) => IpInfo | undefined {
  if (files.length === 0) {
    throw setupError(
      'LANTERN_INVALID_OPTION',
      'maxMindLookup() needs a database. Pass the path or the bytes of an .mmdb file.',
    );
  }
  const databases = files.map(open);
  return function ipLookup(text) {
    const address = readAddress(text);
    if (address === undefined) return undefined;
    const facts = databases
      // An IPv4 database would take the first 32 bits of an IPv6 address for a whole one.
      .filter(({ metadata }) => isV4(address) || metadata.ipVersion === 6)
      .flatMap((database) => Object.entries(infoOf(database.get(address.toString()))))
      .filter(([, fact]) => fact !== undefined);
    return facts.length > 0 ? Object.fromEntries(facts.reverse()) : undefined;
  };
}

function open(file: string | Uint8Array, index: number): Reader<Entry> {
  const mmdb = libraries.maxMind();
  try {
    return new mmdb.Reader<Entry>(
      typeof file === 'string'
        ? readFileSync(file)
        : Buffer.from(file.buffer, file.byteOffset, file.byteLength),
    );
  } catch (cause) {
    const name = typeof file === 'string' ? `"${file}"` : `argument ${index + 1}`;
    throw setupError(
      'LANTERN_INVALID_OPTION',
      `maxMindLookup() cannot read ${name}. Pass the path or the bytes of an unpacked .mmdb file.`,
      { cause },
    );
  }
}

function infoOf(entry: Entry | null): IpInfo {
  return {
    country: entry?.country?.iso_code,
    // The Enterprise databases keep these two under `traits`.
    organization:
      entry?.autonomous_system_organization ?? entry?.traits?.autonomous_system_organization,
    asn: entry?.autonomous_system_number ?? entry?.traits?.autonomous_system_number,
  };
}
