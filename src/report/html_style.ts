/** Class colours are those of Okabe and Ito, which stay apart with the common kinds of colour blindness. */
export const STYLE: string = `
:root { color-scheme: light dark; --page: #fff; --ink: #1b1f24; --soft: #57606a; --line: #d8dee4; --track: #eef1f4;
  --good: #116329; --good-fill: #e2f6e7; --warn: #7a4d00; --warn-fill: #fff3cd; --bad: #a40e26; --bad-fill: #ffe7e5 }
@media (prefers-color-scheme: dark) { :root { --page: #12161c; --ink: #e6ebf1; --soft: #a2adba; --line: #343c46;
  --track: #232a33; --good: #7ee2a0; --good-fill: #13301f; --warn: #f2cc60; --warn-fill: #372c10; --bad: #ffa198;
  --bad-fill: #43191c } }
* { box-sizing: border-box }
body { margin: 0; background: var(--page); color: var(--ink); font: 15px/1.5 system-ui, sans-serif }
main { max-width: 58rem; margin: auto; padding: 1.25rem 1rem 3rem; overflow-wrap: anywhere }
header { padding: 1rem 1.25rem; border-radius: .6rem }
header p, h1 { margin: 0 }
header ul { margin: .5rem 0 0; padding-left: 1.1rem; color: var(--ink) }
h1 { font-size: 1.7rem; line-height: 1.25 }
h2 { font-size: 1.15rem; margin: 1.8rem 0 .7rem; border-bottom: 1px solid var(--line) }
h3 { font-size: .9rem; margin: .8rem 0 .3rem }
section p, .chart span, .examples span, .none { color: var(--soft) }
section p { margin: .4rem 0 }
.good { color: var(--good); background: var(--good-fill) }
.warn { color: var(--warn); background: var(--warn-fill) }
.bad { color: var(--bad); background: var(--bad-fill) }
.passed { color: var(--good) } .skipped { color: var(--warn) } .failed { color: var(--bad) }
.chart { display: grid; grid-template-columns: fit-content(25%) minmax(35%, 1fr) auto; gap: .4rem .8rem;
  align-items: center; font-variant-numeric: tabular-nums }
.chart b { grid-column: 1; min-width: 3rem }
.chart span { text-align: right }
.track:not(:has(+ span)) { grid-column: 2 / -1 }
time { display: inline-block }
.track { display: flex; height: 1.15rem; background: var(--track); border-radius: .2rem; overflow: hidden }
.track i + i { border-left: 1px solid var(--page) }
.period { min-width: 3px }
.key { display: inline-block; width: .7rem; height: .7rem; margin-right: .4rem; border-radius: .15rem }
.c0 { background: #2a85c4 } .c1 { background: #e69f00 } .c2 { background: #009e73 } .c3 { background: #cc79a7 }
.c4 { background: #56b4e9 } .c5 { background: #d55e00 } .c6 { background: #d9cc3a } .c7 { background: #7e6bc4 }
.rest { background: #8c959f }
.scroll { overflow-x: auto; max-width: 100% }
.grid { display: flex; flex-wrap: wrap; gap: 0 2rem }
table { border-collapse: collapse; margin-top: .6rem; font-variant-numeric: tabular-nums }
th, td { padding: .2rem .7rem; text-align: right; min-width: 4.2rem }
th { max-width: 12rem; overflow-wrap: break-word }
.names tr + tr th { font-weight: normal }
.names th:first-child { max-width: 36rem }
td { white-space: nowrap }
th:first-child { text-align: left; padding-left: 0 }
.matrix { margin: 0 }
.matrix td { height: 3rem }
.matrix td, .matrix tr:first-child th { text-align: center; border: 2px solid var(--page) }
small { display: block; line-height: 1.1 }
.columns { display: grid; grid-template-columns: repeat(auto-fit, minmax(min(17rem, 100%), 1fr)); gap: 0 1.5rem }
.examples { margin: 0; padding: 0; list-style: none; font-size: .9rem }
.examples code { margin-right: .3rem }
.examples li { padding: .3rem 0 .3rem .7rem; margin-bottom: .3rem; border-left: 3px solid var(--line) }
.wide, .pair b { grid-column: 1 / -1 }
.pair { display: grid; grid-template-columns: 1fr 1fr; gap: 0 1rem }
.pair span { display: block }
.pair img { display: block; width: 10rem; height: 10rem; object-fit: contain; object-position: left; margin: .3rem 0 }
.card { margin: .7rem 0; padding: .1rem 0 .1rem .9rem; border-left: 4px solid var(--warn) }
.card h3 { margin-top: 0; font-size: 1rem }
.card p { color: var(--ink) }
.card > ul:not(.examples) { margin: .2rem 0; padding-left: 1.1rem }
.rows th, .rows td { text-align: left; white-space: normal; min-width: 0; max-width: 26rem; font-size: .85rem; vertical-align: top;
  overflow-wrap: break-word; padding: .1rem .9rem .1rem 0; border-bottom: 1px solid var(--line) }
.rows { margin-bottom: .6rem }
figure { max-width: 28rem; margin: .8rem 0; font-size: .8rem; color: var(--soft) }
.bars { display: flex; align-items: end; gap: 2px; height: 4.5rem; border-bottom: 1px solid var(--soft) }
.bars i, .each span { flex: 1; text-align: center }
.each, .ends { display: flex; justify-content: space-between; gap: 2px }
section .command { padding: .6rem .8rem; border-radius: .4rem; background: var(--track); color: var(--ink); user-select: all }
mark { color: var(--warn); background: var(--warn-fill); font-weight: bold }
code { font: .88em ui-monospace, monospace; white-space: pre-wrap }
@media (max-width: 36rem) { .chart { grid-template-columns: fit-content(35%) minmax(0, 1fr); row-gap: .2rem }
  .chart span { grid-column: 2; font-size: .85rem; text-align: left }
  header { padding: .8rem } h1 { font-size: 1.4rem } }
`;
