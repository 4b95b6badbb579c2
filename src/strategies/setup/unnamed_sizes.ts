// Sizes without names: two are train and test, and three are train, validation and test.
import { UsageError } from "../../errors.ts";
import { sum } from "../../text.ts";

const USUAL_NAMES: Record<number, string[] | undefined> = {
  2: ["train", "test"],
  3: ["train", "validation", "test"],
};

/** Any other spec is returned as it is. */
function withNames(spec: string, respell: (sizes: string[]) => string[]): string {
  const sizes = spec.split(/[,/:]/).map((size) => size.trim());
  const names = USUAL_NAMES[sizes.length];
  if (!names || !sizes.every((size) => /^(rest|[\d._]+%?)$/.test(size))) return spec;
  return respell(sizes).map((size, i) => `${names[i]}=${size}`).join();
}

/** Numbers above 1 are percentages, or tenths if they add up to 10. */
export function namedShares(spec: string): string {
  return withNames(spec, (sizes) => {
    const numbers = sizes.filter((size) => size !== "rest").map(Number);
    const total = Math.round(sum(numbers) * 1e9) / 1e9;
    const hasRest = numbers.length < sizes.length;
    if (!numbers.some((number) => number > 1)) return sizes;
    if (total === 10 && !hasRest) return numbers.map((number) => `${Number(`${number}e1`)}%`);
    if (total === 100 || (hasRest && total < 100)) {
      return sizes.map((size) => size === "rest" ? size : `${size}%`);
    }
    throw new UsageError(
      `--prop ${spec} does not add up to 100`,
      "write it like 80/10/10 or 0.8,0.2; --rows takes counts",
    );
  });
}

export function namedCounts(spec: string): string {
  return withNames(spec, (sizes) => sizes);
}
