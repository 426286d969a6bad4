export const STYLE = `
:root { color-scheme: light dark; --paper: #fff; --panel: #f5f6f8; --ink: #1b2028; --dim: #5f6875;
  --rule: #e1e4e9; --good: #1a7f4b; --plain: #3568c4; --warn: #a15c00; --bad: #c62f35;
  --mono: ui-monospace, SFMono-Regular, Menlo, Consolas, "DejaVu Sans Mono", monospace; }
@media (prefers-color-scheme: dark) {
  :root { --paper: #14171c; --panel: #1d2128; --ink: #e4e7ec; --dim: #9aa3b0; --rule: #2d333c;
    --good: #4cc38a; --plain: #7aa7f7; --warn: #e9a93e; --bad: #ff7b80; }
}
* { box-sizing: border-box; }
body { margin: 0 auto; padding: 28px 24px; max-width: 1600px; background: var(--paper);
  color: var(--ink); font: 14px/1.5 system-ui, sans-serif; }
h1 { margin: 0; font-size: 21px; overflow-wrap: anywhere; }
h1 .result { font-size: 14px; vertical-align: 3px; }
header p { margin: 4px 0 0; color: var(--dim); overflow-wrap: anywhere; }
header .shortfall { margin-top: 12px; padding: 6px 12px; border-left: 3px solid var(--warn);
  background: var(--panel); color: var(--ink); }
main { margin-top: 20px; }
.good { --tone: var(--good); } .plain { --tone: var(--plain); }
.warn { --tone: var(--warn); } .bad { --tone: var(--bad); }
.head, .step > summary { display: grid; grid-template-columns: minmax(0, 1fr) 96px 60px 60px 28%;
  column-gap: 14px; padding: 0 8px; }
.head { position: sticky; top: 0; z-index: 1; padding-block: 6px; background: var(--paper);
  border-bottom: 1px solid var(--dim); color: var(--dim); font-size: 12px; }
.axis { display: flex; justify-content: space-between; }
.step { border-bottom: 1px solid var(--rule); }
.step > summary { list-style: none; }
.step > summary::-webkit-details-marker { display: none; }
.step > summary > span { padding-block: 6px; }
summary { cursor: pointer; }
.step > summary:hover, .step[open] { background: var(--panel); }
.step > summary > .what { padding-left: calc(var(--depth) * 18px + 16px); position: relative;
  overflow-wrap: anywhere; background: repeating-linear-gradient(to right, transparent 0 4px,
  var(--rule) 4px 5px, transparent 5px 18px) 0 0 / calc(var(--depth) * 18px) 100% no-repeat; }
.what::before { content: ""; position: absolute; top: 12px; left: calc(var(--depth) * 18px + 2px);
  border: 4px solid transparent; border-left: 6px solid var(--dim); border-right: 0; }
.step[open] > summary .what::before { rotate: 90deg; }
.label { font-weight: 600; } .line .label { font-weight: 400; }
.result { padding: 0 7px; border: 1px solid; border-radius: 9px; color: var(--tone);
  font-size: 12px; font-weight: 600; white-space: nowrap; }
.note, .service, .offset { color: var(--dim); } .note { font-size: 12px; }
.service { overflow: hidden; text-overflow: ellipsis; white-space: nowrap; }
.error { display: block; color: var(--bad); font-size: 13px; }
.number { text-align: right; font-variant-numeric: tabular-nums; }
.track { position: relative; border-inline: 1px solid var(--rule); background: var(--pauses, none); }
.bar { position: absolute; top: 11px; left: min(var(--from), 100% - 3px); width: var(--width);
  min-width: 3px; height: 12px; border-radius: 3px; background: var(--tone); }
.call .bar { border: 1.5px solid var(--tone); background: color-mix(in srgb, var(--tone) 22%, transparent); }
.job .bar { top: 15px; height: 4px; }
.line .bar { top: 13px; width: 8px; height: 8px; margin-left: -4px; border-radius: 50%; }
.more { padding: 2px 16px 12px calc(var(--depth) * 18px + 24px); font-size: 13px; }
.more summary { padding: 3px 0; width: fit-content; font-weight: 600; }
.more .note { font-weight: 400; }
dl { display: grid; grid-template-columns: fit-content(30%) minmax(0, 1fr); gap: 0 16px; }
dl, pre { margin: 2px 0 8px; font: 12px/1.6 var(--mono); overflow-wrap: anywhere; }
dt { color: var(--dim); } dd { margin: 0; }
pre, .more details dl { padding: 8px 12px; max-height: 480px; overflow: auto; white-space: pre-wrap;
  border: 1px solid var(--rule); border-radius: 6px; background: var(--paper); }
@media (max-width: 800px) {
  body { padding: 16px 8px; }
  .head, .step > summary { grid-template-columns: minmax(0, 1fr) 56px 25%; column-gap: 8px; }
  .service, .offset { display: none; }
}
`;
