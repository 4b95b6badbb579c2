// What `ttv split -h` prints. It fits a screen of 80 columns and 24 lines; `--help` has everything.

export const SHORT_SPLIT_HELP: string = `Usage: ttv split [input...] --prop <spec> [options]

  -p, --prop <spec>       shares: 0.8,0.2 or 80/10/10 or train=0.9,test=rest
  -r, --rows <spec>       or exact counts: train=rest,test=1000
  --folds <k>             or k splits of equal size
  -s, --seed <n>          the same seed gives the same split
  --stratify <cols>       keep the class shares in every split
  --group <cols>          keep rows with the same key in one split
  --similar <col>         keep near-duplicate texts in one split
  --hash <cols>           keep each key's split as the data grows
  --time <cols>           train on the past, test on the future
  -o, --output-prefix <path>  DIR/ or DIR/STEM (default: beside the input)
  --shuffle               write each split's rows in random order
  -f, --force             replace an earlier result
  --dry-run               show the summary, and write nothing

Examples:
  ttv split data.csv -p 0.8,0.2 --seed 1 -o random/
  ttv split data.csv -p 80/10/10 --stratify label --group user -o users/
  ttv split data.csv -p 0.9,0.1 --time time -o future/

ttv split --help shows every flag.
`;

export function asksForShortHelp(args: string[]): boolean {
  const flags = args.slice(0, args.includes("--") ? args.indexOf("--") : undefined);
  return flags.includes("-h") && !flags.includes("--help");
}
