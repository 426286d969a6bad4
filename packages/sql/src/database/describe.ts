import type { Connection, PoolClient } from 'pg';

/** Asks the server for the type id of each parameter. The statement does not run. */
export function describe(client: PoolClient, text: string): Promise<number[]> {
  return new Promise((resolve, reject) => {
    let types: number[] = [];
    let stopListening = (): void => {};
    const note = ({ dataTypeIDs }: { dataTypeIDs: number[] }): void => void (types = dataTypeIDs);
    // What pg calls on a submitted query. It wraps `callback` to keep the URL's `query_timeout`.
    const request = {
      submit(connection: Connection): void {
        connection.on('parameterDescription', note);
        stopListening = () => void connection.off('parameterDescription', note);
        connection.stream.cork();
        connection.parse({ name: '', text, types: [] }, true);
        connection.describe({ type: 'S', name: '' }, true);
        connection.sync();
        connection.stream.uncork();
      },
      callback(error?: Error): void {
        stopListening();
        if (error) reject(error);
        else resolve(types);
      },
      handleRowDescription: (): void => {},
      handleError: (error: Error): void => request.callback(error),
      handleReadyForQuery: (): void => request.callback(),
    };
    client.query(request);
  });
}
