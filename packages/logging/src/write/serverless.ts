const VARIABLES = [
  ...['AWS_LAMBDA_FUNCTION_NAME', 'NETLIFY', 'VERCEL'],
  ...['K_SERVICE', 'FUNCTION_TARGET'], // Google Cloud Run and Cloud Functions
  'FUNCTIONS_WORKER_RUNTIME', // Azure Functions
];

/** The platform may freeze the process as soon as it has a reply, so no line may wait. */
export const IS_SERVERLESS = VARIABLES.some((name) => process.env[name]);
