// Writes lantern.schema.json from the built settings. A test fails if the two differ.
import { writeFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { format, resolveConfig } from 'prettier';
import { jsonSchema } from '../dist/config/json-schema.js';

const filepath = fileURLToPath(new URL('../../../lantern.schema.json', import.meta.url));
const options = { ...(await resolveConfig(filepath)), filepath };
writeFileSync(filepath, await format(JSON.stringify(jsonSchema()), options));
