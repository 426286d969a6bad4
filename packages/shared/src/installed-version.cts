// CommonJS, because `import.meta` is empty in an app's bundle.
import fs = require('node:fs');
import path = require('node:path');

/** The version of the package that `name` resolves to. A bundle has none to find. */
function installedVersion(name: string): string | undefined {
  try {
    // Few packages export their package.json, so it is looked for above their entry point.
    let folder = path.dirname(require.resolve(name));
    for (; folder !== path.dirname(folder); folder = path.dirname(folder)) {
      const file = path.join(folder, 'package.json');
      if (!fs.existsSync(file)) continue;
      const manifest = JSON.parse(fs.readFileSync(file, 'utf8')) as Record<string, string>;
      if (manifest.name === name) return manifest.version;
    }
  } catch {
    // Whoever loads the package reports that it is missing.
  }
  return undefined;
}

export = installedVersion;
