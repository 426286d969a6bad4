// How each block of the manual is called, by its page and its number there. `run` gets the block's
// variables, and as `shown` the JSON that follows it. `before` prepares the app. A block with no trial
// is run too, and fails if it mounts something or has a function that was never called.
import { API_AND_DATA_TRIALS } from './apis-and-data.js';
import { DEPLOY_TRIALS } from './guides-deploy.js';
import { GUIDE_TRIALS } from './guides.js';
import { REQUEST_PATH_TRIALS } from './request-path.js';

export const TRIALS = {
  ...GUIDE_TRIALS,
  ...DEPLOY_TRIALS,
  ...REQUEST_PATH_TRIALS,
  ...API_AND_DATA_TRIALS,
};
