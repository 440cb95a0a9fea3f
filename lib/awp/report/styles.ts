import { html, type Markup } from './markup.ts'

/** System fonts only, since the page may load nothing. */
export const styles: Markup = html`<style>
  :root {
    color-scheme: light dark;
    --page: #f4f5f8; --card: #fff; --text: #171a23; --muted: #626a7c; --line: #e4e7ee; --accent: #4c56d6;
    --critical: #b4231c; --warning: #8a5200; --good: #14733f;
    --series-0: #5560e0; --series-1: #12a594; --series-2: #ec9a28; --series-3: #d9558d;
    --series-4: #3ba3e0; --series-5: #9660d8; --series-6: #7aa632; --series-7: #8b93a5;
  }
  @media screen and (prefers-color-scheme: dark) {
    :root {
      --page: #0e1016; --card: #171a23; --text: #e9ebf2; --muted: #99a1b4; --line: #292e3c; --accent: #949cff;
      --critical: #ff9189; --warning: #f2bb5c; --good: #62d493; --series-0: #7f88f7; --series-1: #2cc2b0;
    }
  }
  * { box-sizing: border-box; margin: 0; }
  body {
    max-width: 1120px; margin: auto; padding: 40px 24px; background: var(--page); color: var(--text);
    font: 15px/1.45 system-ui, -apple-system, "Segoe UI", Roboto, sans-serif; font-variant-numeric: tabular-nums;
    overflow-wrap: anywhere; -webkit-text-size-adjust: 100%;
  }
  body > header { margin: 0 4px 24px; }
  h1 { font-size: 30px; line-height: 1.25; letter-spacing: -.02em; }
  h2 { font-size: 17px; letter-spacing: -.01em; }
  time { white-space: nowrap; }
  b { font-weight: 600; }
  ul { padding: 0; list-style: none; }
  small { display: block; font-size: 12.5px; }
  code, .detail, .address { font: 12.5px/1.6 ui-monospace, Menlo, Consolas, monospace; }
  header p, footer, small, code, dt, dd, th, figure, .id, .empty, .note, .fraction, .zero, .token { color: var(--muted); }
  .brand { color: var(--accent); font-size: 13px; font-weight: 700; letter-spacing: .08em; text-transform: uppercase; }
  footer { margin: 20px 4px; font-size: 13px; }
  section { margin-top: 16px; padding: 20px 24px; border: 1px solid var(--line); border-radius: 14px; background: var(--card); }
  section > header { display: flex; flex-wrap: wrap; gap: 0 16px; align-items: baseline; justify-content: space-between; margin-bottom: 14px; }
  section > header p, .note { font-size: 13px; }
  .note { margin-top: 12px; }
  .clear h2 { color: var(--good); }
  .clear h2::before { content: "✓ "; }
  .critical { color: var(--critical); }
  .warning { color: var(--warning); }
  .badge {
    display: inline-block; padding: 2px 9px; border-radius: 99px; font-size: 12.5px; font-weight: 600; white-space: nowrap;
    background: color-mix(in srgb, currentColor 12%, transparent);
  }
  td .badge { margin: 1px 0; }
  .problems li { display: grid; grid-template-columns: 150px 1fr; gap: 6px 12px; place-items: start; padding: 10px 0; border-top: 1px solid var(--line); }
  .problems li:last-child { padding-bottom: 0; }
  .problems b { margin-right: 6px; }
  .problems code { user-select: all; }
  .tiles { display: grid; grid-template-columns: repeat(auto-fit, minmax(220px, 1fr)); gap: 16px; font-size: 13px; }
  .tiles .value { color: var(--text); font-size: 28px; font-weight: 650; letter-spacing: -.02em; }
  .value .fraction, .value small { display: inline-block; font-size: 14px; font-weight: 500; letter-spacing: 0; }
  .tokens { display: flex; flex-wrap: wrap; gap: 4px 24px; margin-top: 16px; padding-top: 14px; border-top: 1px solid var(--line); font-size: 14px; }
  .tokens li:first-child { color: var(--muted); }
  .split { display: flex; flex-wrap: wrap; gap: 16px 32px; align-items: start; }
  .split > figure { flex: 3 1 500px; }
  .split > .table { flex: 2 1 340px; }
  .multiples { display: grid; grid-template-columns: repeat(auto-fill, minmax(min(300px, 100%), 1fr)); gap: 16px; margin-top: 20px; }
  figcaption { margin-bottom: 6px; font-size: 13px; }
  .chart { display: block; width: 100%; height: auto; font-size: 11.5px; font-family: inherit; }
  .swatch { display: inline-block; width: 10px; height: 10px; margin-right: 7px; border-radius: 3px; }
  .table { min-width: 0; overflow-x: auto; }
  table { width: 100%; border-collapse: collapse; font-size: 14px; }
  th { font-size: 12.5px; font-weight: 500; white-space: nowrap; }
  th::first-letter, td::before { text-transform: uppercase; }
  th, td { padding: 7px 16px 7px 0; text-align: left; }
  th { padding-top: 0; }
  th:last-child, td:last-child { padding-right: 0; }
  td { border-top: 1px solid var(--line); }
  tfoot { font-weight: 600; }
  .number { text-align: right; overflow-wrap: normal; }
  #accounts td:not(:last-child) { white-space: nowrap; }
  #accounts th:last-child { width: 24%; }
  #accounts .number + :not(.number) { padding-left: 12px; }
  details { margin-top: 14px; }
  details[open] summary { margin-bottom: 12px; }
  summary, .more { color: var(--accent); font-size: 13.5px; cursor: pointer; }
  .more { display: flex; gap: 7px; align-items: center; padding-top: 8px; }
  .phone { display: none; }
  @media screen { .table:has(input:not(:checked)) .folded { display: none; } }
  @media print { .more { display: none; } section { break-inside: avoid; } }
  @media (max-width: 640px) {
    body { padding: 24px 12px; }
    section { margin-top: 12px; padding: 16px; }
    h1 { font-size: 25px; }
    .desk, .cards thead, .cards td:empty { display: none; }
    .phone, .cards, .cards tbody, .cards tfoot { display: block; }
    .problems li { grid-template-columns: 1fr; }
    .tiles { grid-template-columns: 1fr 1fr; }
    .tiles .value { font-size: 21px; }
    .value .fraction, .value small { font-size: 12px; }
    .cards tr { display: grid; grid-template-columns: repeat(3, minmax(0, 1fr)); gap: 6px 8px; padding: 12px 0; border-top: 1px solid var(--line); }
    .cards td, #accounts .cards td:nth-child(n) { padding: 0; border: 0; text-align: left; white-space: normal; overflow-wrap: anywhere; }
    .cards td:first-child, #accounts td:last-child { grid-column: 1 / -1; }
    .cards td:first-child small:not(.detail) { display: inline; margin-left: 8px; }
    .cards td::before { content: attr(data-label); display: block; color: var(--muted); font-size: 10.5px; font-weight: 400; letter-spacing: .04em; }
    .cards td:first-child::before, #accounts td:last-child::before { content: none; }
    #accounts td:first-child { grid-column: span 2; align-self: center; }
    #accounts td:nth-child(-n + 2) { order: -2; }
    #permissions td { grid-column: 1 / -1; }
    .detail { font-size: 11.5px; }
    #accounts td:last-child { order: -1; }
  }
</style>`
