#!/usr/bin/env node
import '@koa-lantern/cli/main';
