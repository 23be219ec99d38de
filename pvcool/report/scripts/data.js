// The results that the page carries; `pvcool/report/page.py` lays them out.

function nested(values, [length, ...inner]) {
  if (!inner.length) return values;
  const size = values.length / length;
  return Array.from({ length }, (_, i) => nested(values.subarray(i * size, (i + 1) * size), inner));
}

function unpacked(_key, value) {
  if (value?.packed_floats === undefined) return value;
  const text = atob(value.packed_floats);
  const bytes = new Uint8Array(text.length);
  for (let i = 0; i < text.length; i++) bytes[i] = text.charCodeAt(i);
  const Floats = value.size === 4 ? Float32Array : Float64Array;
  return nested(new Floats(bytes.buffer), value.shape);
}

export const data = JSON.parse(document.getElementById("data").textContent, unpacked);
export const { sites, variants, currency } = data;

/** What designs are ranked by. */
export const merit = currency === null ? "net_gain" : "npv";

export const variantColour = (variant) => data.groups[variants[variant].group].colour;

/** Such as "2 L/min", for each key that the variant's sweep varies. */
export const sweptValues = (variant) =>
  Object.entries(variants[variant].swept).map(([key, value]) =>
    `${typed(value)} ${data.swept_units[key] ?? ""}`.trim(),
  );

/** Within a sweep, the values alone tell the variants apart and fit beside a chart. */
export const briefName = (variant) =>
  `${variants[variant].family} ${sweptValues(variant).join(", ")}`.trim();

/** A swept value, which may be a list or a block. */
export const typed = (value) => (typeof value === "object" ? JSON.stringify(value) : String(value));

/** What the variants of one colour have in common. */
export const groupNoun = variants.every(({ family, group }) => family === data.groups[group].name)
  ? "sweep"
  : "kind of cooling";

/** The best variant at a site, which is the uncooled array where cooling does not pay. */
export const bestVariant = (site) => (sites.pays[site] ? sites.nearest[site] : 0);

/** A detailed site's designs as records, the uncooled array first. */
export function designsOf(site) {
  const columns = Object.entries(data.details[site].designs);
  return data.details[site].designs.variant.map((_, place) =>
    Object.fromEntries(columns.map(([name, values]) => [name, values[place]])),
  );
}
