// The names of what is written beside the folders of the splits.

export const INVENTORY_EXTENSION = "ttv.jsonl";

/** The name of the inventory that lies beside a split's folder. */
export function inventoryName(stem: string, split: string): string {
  return `${stem}.${split}.${INVENTORY_EXTENSION}`;
}

/** The reverse of that, if the name is one. */
export function splitOfInventory(stem: string, name: string): string | undefined {
  const split = name.slice(stem.length + 1, -INVENTORY_EXTENSION.length - 1);
  return name === inventoryName(stem, split) ? split : undefined;
}

/** The stem goes before the name where somebody else's data.yaml is in the way. */
export function dataYamlNames(stem: string): [usual: string, other: string] {
  return ["data.yaml", `${stem}.data.yaml`];
}
