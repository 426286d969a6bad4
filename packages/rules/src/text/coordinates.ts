import { compareDecimals, readDecimal } from '../decimal.js';
import type { Wording } from '../rule.js';

export const LATITUDE: Wording = {
  en: '{field} must be a latitude from -90 to 90.',
  id: '{field} harus berupa garis lintang antara -90 dan 90.',
};
export const LONGITUDE: Wording = {
  en: '{field} must be a longitude from -180 to 180.',
  id: '{field} harus berupa garis bujur antara -180 dan 180.',
};

export const isLatitude = withinDegrees(90n);
export const isLongitude = withinDegrees(180n);

function withinDegrees(limit: bigint): (value: unknown) => boolean {
  const min = { coefficient: -limit, places: 0 };
  const max = { coefficient: limit, places: 0 };
  return (value) => {
    const degrees = readDecimal(value);
    if (degrees === undefined) return false;
    return compareDecimals(degrees, min) >= 0 && compareDecimals(degrees, max) <= 0;
  };
}
