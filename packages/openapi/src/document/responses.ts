import { STATUS_CODES } from 'node:http';
import type { DescribedReply } from '@koa-lantern/shared';
import type { RouteDescription } from '../describe-route.js';
import type { Route } from '../routes/find-routes.js';
import { publish, type Usage } from '../schema/publish.js';
import { memberExamples, sampleError } from './examples.js';
import { PROBLEM_DETAILS, problemExample } from './problem-details.js';
import { sampleFieldErrors } from './request.js';
import type { Workspace } from './workspace.js';

interface Reply extends Partial<DescribedReply>, Pick<Usage, 'validation'> {
  code?: string;
  /** The schema is from `describeRoute`, so only the app knows what its members mean. */
  hasAppSchema?: boolean;
}

export function responsesOf(
  route: Route,
  needsLogin: boolean,
  id: string,
  workspace: Workspace,
): Record<string, object> {
  const { descriptions } = route;
  const replies = repliesOf(descriptions);
  if (!Object.keys(replies).some((status) => Number(status) < 400)) {
    // With no content here, clients would expect no body, and accept only the type of the errors.
    replies[200] = { contentType: '*/*' };
  }
  const fieldErrors = sampleFieldErrors(route, id, workspace);
  if (fieldErrors) replies[400] ??= {};
  if (needsLogin) replies[401] ??= {};
  replies.default = { description: 'Any other error' };
  const shaper = descriptions.findLast(({ errors }) => errors);
  const errors = { ...(shaper?.errors ?? PROBLEM_DETAILS), validation: shaper?.validation };

  function responseOf(status: string, reply: Reply): object {
    const statusName = STATUS_CODES[status] ?? (status === 'default' ? 'Error' : status);
    const { description = statusName } = reply;
    const isCommon = !(Number(status) < 400) && !reply.schema && !reply.contentType;
    const { schema, contentType, validation } = isCommon ? errors : reply;
    if (schema === undefined && contentType === undefined) return { description };

    const hint = isCommon ? 'error reply' : `${id} reply`;
    const usage = { role: 'reply', validation, hint } as const;
    const published = schema && publish(schema, usage, workspace.schemas);
    const shown = status === 'default' ? 500 : Number(status);
    const error = shown < 400 ? undefined : sampleError(shown, reply, fieldErrors);
    const example = isCommon && !shaper ? problemExample(error!) : undefined;
    const isEnvelope = published && !example && !reply.hasAppSchema;
    const notes = isEnvelope ? memberExamples(published, shown, error) : undefined;

    const media = { schema: published, example };
    const response = { description, content: { [contentType ?? 'application/json']: media } };
    const make = (): object => (workspace.hold(hint, media, notes), response);
    if (!isCommon) return make();
    const name = `${(shaper && media.schema?.title) ?? ''} ${statusName}`;
    return workspace.responses.addOnce(name, JSON.stringify([response, notes]), make);
  }

  return Object.fromEntries(
    Object.entries(replies).map(([status, reply]) => [status, responseOf(status, reply)]),
  );
}

/** What the app says with `describeRoute` wins over what a handler says of itself. */
function repliesOf(descriptions: readonly RouteDescription[]): Record<string, Reply> {
  const sources = [
    ...descriptions.map(({ replies, validation }) => ({
      replies,
      validation,
      hasAppSchema: false,
    })),
    ...descriptions.map(({ notes, validation }) => ({
      replies: notes?.replies,
      validation,
      hasAppSchema: true,
    })),
  ];
  const merged: Record<string, Reply> = {};
  for (const { replies = {}, ...origin } of sources) {
    for (const [status, reply] of Object.entries<Reply>(replies)) {
      merged[status] = { ...merged[status], ...reply, ...(reply.schema && origin) };
    }
  }
  return merged;
}
