// Loaded on first use, by a `require` that a bundler can follow.
export = {
  bowser: () => require('bowser') as typeof import('bowser'),
  isbot: () => require('isbot') as { isbot: (userAgent: string) => boolean },
};
