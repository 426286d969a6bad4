/** The built-in enrichers. */
export const PRIORITIES = {
  requestTime: 5,
  requestId: 10,
  correlationId: 11,
  requestUrl: 20,
  requestBody: 25,
  clientIp: 30,
  clientInfo: 40,
  userInformation: 50,
  machineInformation: 60,
  httpHeaders: 70,
  queryParameters: 80,
} as const;

export const DEFAULT_PRIORITY = 100;
