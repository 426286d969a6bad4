export { prettyDestination, type PrettyDestinationOptions } from './view/destination.js';
