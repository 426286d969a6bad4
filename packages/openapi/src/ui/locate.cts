// CommonJS, because `import.meta` is empty in an app's bundle.

/** Resolved and never loaded: its entry point would run the whole of Swagger UI in Node. */
export = function locateSwaggerUi() {
  try {
    return { module: require.resolve('swagger-ui-dist/package.json') };
  } catch (error) {
    return { error };
  }
};
