import http from 'node:http';
import { Catalogue, koaApp } from './shared.js';

export function createServer() {
  const catalogue = new Catalogue({});
  return http.createServer(koaApp([], () => catalogue).callback());
}
